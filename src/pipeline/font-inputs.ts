// Finds and reads the files of a face.
import type { WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Location, Origin } from '../sources/locate.ts'
import type { Context } from './context.ts'
import { relative } from 'node:path'
import { groupBy, once } from '../common/collections.ts'
import { styleKey } from '../common/faces.ts'
import { MAX_FONT_BYTES } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { intersect, sizeOf, subtract } from '../common/ranges.ts'
import { COMMON_CHARACTERS } from '../fit/alphabets.ts'
import { readFontFile, tooLarge } from '../sources/files.ts'
import { candidatePaths, locate, pathOfUrl } from '../sources/locate.ts'

type Content = { bytes: Uint8Array } | { remote: string } | { problem: Problem }

/** One of a face's sources. `name` is what a warning calls it. */
export type FontInput = { name: string; member?: string } & Content

export interface FaceInputs {
  face: WebFace
  /** In the order to try them, each read on first use. */
  inputs: (() => Promise<FontInput>)[]
}

export interface InputContext extends Context {
  origin: Origin
  /** Collects the files that the result depends on. */
  files: Set<string>
}

// A range wider than this is no promise that the file has the characters.
const LARGEST_SUBSET = 2000
// What a face in a script has for a URL that is worked out at run time.
const RUN_TIME_URL = 'script:'

/** Leaves out the files that hold nothing we fit, such as most of a CJK family's hundred. */
export function facesWorthReading(faces: WebFace[]): WebFace[] {
  const worthwhile = new Set<WebFace>()
  for (const subsets of groupBy(faces, styleKey).values()) {
    let wanted: Range[] = COMMON_CHARACTERS
    for (const face of subsets.toReversed()) {
      if (intersect(wanted, face.characters).length > 0) worthwhile.add(face)
      if (sizeOf(face.characters) <= LARGEST_SUBSET) wanted = subtract(wanted, face.characters)
    }
  }
  return faces.filter(face => worthwhile.has(face))
}

function nameOf(location: Location, { project }: Context): string {
  if ('file' in location) return relative(project.root, location.file)
  return 'remote' in location ? location.remote : location.name
}

function contentAt(location: Location, files: Set<string>): Content {
  if ('remote' in location) return location
  if ('file' in location) {
    files.add(location.file)
    return { bytes: readFontFile(location.file) }
  }
  if (location.bytes.length > MAX_FONT_BYTES) throw tooLarge()
  return { bytes: location.bytes }
}

async function readInput(url: string, context: InputContext): Promise<FontInput> {
  const { origin, project, options, files } = context
  const written = (await origin.restoreUrl?.(url)) ?? url
  const member = /^(?!data:)[^#]*#(.+)/i.exec(written)?.[1]
  let name = written
  try {
    if (url === RUN_TIME_URL) {
      name = relative(project.root, origin.file)
      throw new Problem(
        'a script works out the URL of its file',
        'Name the file in the `external` option, as { family, src }.',
      )
    }
    const location = await locate(url, origin, project, options.resolvePath)
    if (!location) {
      // So that a dev server notices when the file appears.
      files.add(candidatePaths(written, origin.file, project)[0])
      throw new Problem(
        'the file was not found',
        'Correct the URL, or say where the file is with the `resolvePath` option.',
      )
    }
    name = nameOf(location, context)
    return { ...contentAt(location, files), name, member }
  } catch (error) {
    if (error instanceof Problem) return { name, problem: error }
    throw error
  }
}

function isObsolete(url: string): boolean {
  return !url.startsWith('data:') && /\.(?:eot|svgz?)$/i.test(pathOfUrl(url))
}

export function inputsOf({ urls }: WebFace, context: InputContext): FaceInputs['inputs'] {
  const inOrder = [...urls.filter(url => !isObsolete(url)), ...urls.filter(isObsolete)]
  return inOrder.map(url => once(() => readInput(url, context)))
}
