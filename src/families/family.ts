// The override faces for one family's web faces. With a warm cache, no font reader is loaded.
import type { WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { FitSettings } from '../fit/fit-family.ts'
import type { Origin } from '../io/locate.ts'
import type { FamilyResult } from './family-result.ts'
import type { FaceInputs, InputContext } from './font-inputs.ts'
import { digest, keyFor } from '../io/cache.ts'
import { stampOf } from '../io/files.ts'
import { INLINED } from '../io/locate.ts'
import { facesWorthReading, inputsOf } from './font-inputs.ts'

interface FamilyContext extends InputContext {
  settings: FitSettings
}

/** For a family none of whose files has a character that we fit. */
async function withNothingToRead(faces: WebFace[], origin: Origin): Promise<FamilyResult> {
  const { inOtherWritingSystems } = await import('./measure-family.ts')
  const [url = 'no file'] = faces[0].urls
  const name = url.startsWith('data:') ? INLINED : ((await origin.restoreUrl?.(url)) ?? url)
  const failures = inOtherWritingSystems(faces, name)
  return { faces: [], sources: [], failures, isIcons: failures.length === 0 }
}

/** It covers each face's first source. There is none if one of those is not at hand. */
async function cacheKeyFor(
  family: FaceInputs[],
  settings: FitSettings,
): Promise<string | undefined> {
  const firstChoices = await Promise.all(family.map(({ inputs }) => inputs[0]?.()))
  const contents = firstChoices.map(
    input => input && 'bytes' in input && [digest(input.bytes), input.member, input.isRemote],
  )
  const descriptors = family.map(({ face }) => ({ ...face, urls: [] }))
  return contents.every(Boolean) ? keyFor(descriptors, contents, settings) : undefined
}

async function fitFaces(
  family: FaceInputs[],
  { settings, cache, fitsByContent }: FamilyContext,
): Promise<FamilyResult> {
  const key = await cacheKeyFor(family, settings)

  async function measure(): Promise<FamilyResult> {
    const kept = key && cache.read(key)
    if (kept) return JSON.parse(kept.bytes.toString())
    const { measureFamily } = await import('./measure-family.ts')
    const result = await measureFamily(family, settings)
    if (key && result.isReusable) cache.write(key, Buffer.from(JSON.stringify(result)))
    return result
  }

  // A thousand stylesheets may declare the same face, and all ask before the first has its answer.
  const earlier = key && fitsByContent.get(key)
  if (earlier && (await earlier).isReusable) return earlier
  const result = measure()
  if (key) fitsByContent.set(key, result)
  return result
}

async function readAndFit(faces: WebFace[], context: FamilyContext): Promise<FamilyResult> {
  const inputsFor = (wanted?: Range[]): FaceInputs[] =>
    facesWorthReading(faces, wanted).map(face => ({ face, inputs: inputsOf(face, context) }))
  const family = inputsFor()
  if (family.length === 0) return withNothingToRead(faces, context.origin)

  const result = await fitFaces(family, context)
  const wider = result.wanted?.length ? inputsFor(result.wanted) : family
  return wider.length > family.length ? fitFaces(wider, context) : result
}

/** A rebuild reads no font again unless its file has changed. */
export async function fitFamily(
  faces: WebFace[],
  given: Omit<FamilyContext, 'read'>,
): Promise<FamilyResult & { files: string[] }> {
  const { origin, settings, memory } = given
  const key = digest(JSON.stringify([origin.file, faces, settings]))
  const kept = memory.fits.get(key)
  if (kept && kept.result.files.map(stampOf).join() === kept.stamps) return kept.result

  const read: FamilyContext['read'] = { files: new Set() }
  const result = { ...(await readAndFit(faces, { ...given, read })), files: [...read.files].sort() }
  if (result.failures.length === 0 && !read.isFromBundler) {
    memory.fits.set(key, { result, stamps: result.files.map(stampOf).join() })
  }
  return result
}
