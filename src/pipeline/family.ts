import type { Category, OverrideFace, WebFace } from '../common/faces.ts'
import type { FitSettings } from '../fit/fit-family.ts'
import type { Cache } from '../sources/cache.ts'
import type { InputContext } from './font-inputs.ts'
import { digest, keyFor } from '../sources/cache.ts'
import { facesWorthReading, inputsOf } from './font-inputs.ts'
import { printable } from '../common/warning.ts'

export type MetricsSource = 'file' | 'database' | 'download'

export interface Failure {
  name: string
  cause: string
  remedy: string
}

export interface FamilyResult {
  faces: OverrideFace[]
  sources: MetricsSource[]
  failures: Failure[]
  category?: Category
  isIcons?: boolean
}

export interface FamilyContext extends InputContext {
  settings: FitSettings
  remote: boolean
  cache: Cache
}

const MAX_NAMED_FILES = 4

/** One message for a family, however many of its files failed. */
export function describeFailures(family: string, failures: Failure[]): string {
  const lines = [...new Set(failures.map(({ name, cause }) => `${name}: ${cause}`))]
  const more = lines.length > MAX_NAMED_FILES ? `; and ${lines.length - MAX_NAMED_FILES} more` : ''
  const remedies = [...new Set(failures.map(({ remedy }) => remedy))]
  return printable(
    `Cannot fit "${family}" (${lines.slice(0, MAX_NAMED_FILES).join('; ')}${more}). ${remedies.join(' ')}`,
  )
}

/** The override faces for one family's web faces. With a warm cache, the font reader and the tables are never loaded. */
export async function fitFamily(faces: WebFace[], context: FamilyContext): Promise<FamilyResult> {
  const { settings, remote, cache, origin } = context
  const family = facesWorthReading(faces).map(face => ({ face, inputs: inputsOf(face, context) }))
  if (family.length === 0) {
    const [url = 'no file'] = faces[0].urls
    const failures = (await import('./measure-family.ts')).outOfReach(
      faces,
      url.startsWith('data:') ? 'a data: URL' : ((await origin.restoreUrl?.(url)) ?? url),
    )
    return { faces: [], sources: [], failures, isIcons: failures.length === 0 }
  }

  const firstChoices = await Promise.all(family.map(({ inputs }) => inputs[0]?.()))
  const contents = firstChoices.map(
    input => input && 'bytes' in input && [digest(input.bytes), input.member],
  )
  const key = keyFor(
    family.map(({ face }) => ({ ...face, urls: [] })),
    contents,
    settings,
  )
  const kept = contents.every(Boolean) && cache.read(key)
  if (kept) return JSON.parse(kept.bytes.toString()) as FamilyResult

  // The key covers only each face's first source, so a result that drew on any other is not kept.
  let keyed = contents.every(Boolean)
  const watched = family.map(({ face, inputs }) => ({
    face,
    inputs: inputs.map((read, index) => () => {
      keyed &&= index === 0
      return read()
    }),
  }))
  const result = await (
    await import('./measure-family.ts')
  ).measureFamily(watched, settings, remote, cache)
  if (keyed && result.failures.length === 0 && result.sources.join() === 'file')
    cache.write(key, Buffer.from(JSON.stringify(result)))
  return result
}
