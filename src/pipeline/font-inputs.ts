import type { WebFace } from '../common/faces.ts'
import type { Options } from '../options/types.ts'
import type { Range } from '../common/ranges.ts'
import type { Origin, Project } from '../sources/locate.ts'
import { relative } from 'node:path'
import { groupBy } from '../common/collections.ts'
import { COMMON_CHARACTERS } from '../fit/alphabets.ts'
import { MAX_FONT_BYTES } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { intersect, sizeOf, subtract } from '../common/ranges.ts'
import { readFontFile, tooLarge } from '../sources/files.ts'
import { candidatePaths, locate, pathOfUrl } from '../sources/locate.ts'

/** One of a face's sources. `name` is what a warning calls it. */
export type FontInput = { name: string; member?: string } & (
  { bytes: Uint8Array } | { remote: string } | { problem: Problem }
)

export interface InputContext {
  origin: Origin
  project: Project
  resolvePath: Options['resolvePath']
  /** Collects the files that the result depends on. */
  files: Set<string>
}

// A range wider than this is no promise that the file has the characters.
const LARGEST_SUBSET = 2000

/** Leaves out the files that hold nothing we fit, such as most of a CJK family's hundred. */
export function facesWorthReading(faces: WebFace[]): WebFace[] {
  const worthwhile = new Set<WebFace>()
  for (const subsets of groupBy(
    faces,
    ({ weight, style, stretch }) => `${weight}/${style}/${stretch}`,
  ).values()) {
    let wanted: Range[] = COMMON_CHARACTERS
    for (const face of subsets.toReversed()) {
      if (intersect(wanted, face.characters).length > 0) worthwhile.add(face)
      if (sizeOf(face.characters) <= LARGEST_SUBSET) wanted = subtract(wanted, face.characters)
    }
  }
  return faces.filter(face => worthwhile.has(face))
}

async function readInput(
  url: string,
  { origin, project, resolvePath, files }: InputContext,
): Promise<FontInput> {
  const written = (await origin.restoreUrl?.(url)) ?? url
  const member = /^(?!data:)[^#]*#(.+)/i.exec(written)?.[1]
  let name = written
  try {
    const location = await locate(url, origin, project, resolvePath)
    if (!location) {
      // So that a dev server notices when the file appears.
      files.add(candidatePaths(written, origin.file, project)[0])
      throw new Problem(
        'the file was not found',
        'Correct the URL, or say where the file is with the `resolvePath` option.',
      )
    }
    if ('remote' in location) return { name: location.remote, member, remote: location.remote }
    if ('bytes' in location) {
      name = location.name
      if (location.bytes.length > MAX_FONT_BYTES) throw tooLarge()
      return { name, member, bytes: location.bytes }
    }
    name = relative(project.root, location.file)
    files.add(location.file)
    return { name, member, bytes: readFontFile(location.file) }
  } catch (error) {
    if (error instanceof Problem) return { name, problem: error }
    throw error
  }
}

/** A face's sources in the order to try them, each read on first use. */
export function inputsOf(face: WebFace, context: InputContext): (() => Promise<FontInput>)[] {
  const isObsolete = (url: string): number =>
    Number(!url.startsWith('data:') && /\.(?:eot|svgz?)$/i.test(pathOfUrl(url)))
  return face.urls
    .toSorted((a, b) => isObsolete(a) - isObsolete(b))
    .map(url => {
      let input: Promise<FontInput> | undefined
      return () => (input ??= readInput(url, context))
    })
}
