// Finds and reads the files of a face.
import type { Code } from '../common/diagnostic.ts'
import type { WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Location, Origin } from '../io/locate.ts'
import type { Context } from './context.ts'
import { relative } from 'node:path'
import { groupBy, once } from '../common/collections.ts'
import { styleKey } from '../common/faces.ts'
import { MAX_FONT_BYTES } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { isLocked } from '../io/lock.ts'
import { intersect, sizeOf, subtract, unite } from '../common/ranges.ts'
import { COMMON_CHARACTERS } from '../fit/alphabets.ts'
import { readFontFile, tooLarge } from '../io/files.ts'
import { candidatePaths, INLINED, isRemote, locate, pathOfUrl } from '../io/locate.ts'
import { isOffline, statusOf } from '../io/network-problem.ts'
import { fontFileWith } from '../io/source-files.ts'

/** One of a face's sources. */
export type FontInput = ({ bytes: Uint8Array } | { problem: Problem }) & {
  /** What a warning calls it. */
  name: string
  /** Looks for the file that a bundler has inlined, which is worth it only for a warning. */
  findName?: () => string | undefined
  /** Why there are no bytes. */
  code?: Code
  /** Which font of a collection the URL's fragment picks. */
  member?: string
  isRemote?: boolean
  /** This machine could not get it, which says nothing of visitors. */
  isOutOfReach?: boolean
  /** There is no network, or none may be used, which is not worth a message. */
  isOffline?: boolean
}

export interface FaceInputs {
  face: WebFace
  /** In the order to try them, each read on first use. */
  inputs: (() => Promise<FontInput>)[]
}

export interface InputContext extends Context {
  origin: Origin
  /** Collects what the result depends on. */
  read: { files: Set<string>; isFromBundler?: boolean }
}

// A range wider than this is no promise that the file has the characters.
const LARGEST_SUBSET = 2000
// What a face in a script has for a URL that is worked out at run time.
const RUN_TIME_URL = 'script:'

/** Leaves out the files that hold nothing we fit, such as most of a CJK family's hundred. */
export function facesWorthReading(faces: WebFace[], more: Range[] = []): WebFace[] {
  const worthwhile = new Set<WebFace>()
  for (const subsets of groupBy(faces, styleKey).values()) {
    let wanted = unite([...COMMON_CHARACTERS, ...more])
    for (const face of subsets.toReversed()) {
      if (intersect(wanted, face.characters).length > 0) worthwhile.add(face)
      if (sizeOf(face.characters) <= LARGEST_SUBSET) wanted = subtract(wanted, face.characters)
    }
  }
  return faces.filter(face => worthwhile.has(face))
}

export function nameOf(location: Location, { project }: Context): string {
  if ('file' in location) return relative(project.root, location.file)
  return 'remote' in location ? location.remote : location.name
}

async function download(url: string, { options, lock, download: get }: Context): Promise<Buffer> {
  const ofFile = url.replace(/#.*/, '')
  if (options.remote === false && !isLocked(ofFile, lock)) {
    const remedy = 'Keep a copy in the project and point `resolvePath` at it.'
    throw new Problem('`remote: false` forbids downloading it', remedy)
  }
  const { guardAgainstDamage, unpack } = await import('../metrics/sfnt/container.ts')
  const check = (bytes: Buffer): unknown => guardAgainstDamage(() => unpack(bytes))
  return (await get(ofFile, { check })).bytes
}

export async function bytesAt(
  location: Location,
  context: Omit<InputContext, 'origin'>,
): Promise<Uint8Array> {
  if ('remote' in location) return download(location.remote, context)
  if ('file' in location) {
    context.read.files.add(location.file)
    return readFontFile(location.file)
  }
  context.read.isFromBundler = true
  if (location.bytes.length > MAX_FONT_BYTES) throw tooLarge()
  return location.bytes
}

async function readInput(url: string, context: InputContext): Promise<FontInput> {
  const { origin, project, options, read } = context
  const written = (await origin.restoreUrl?.(url)) ?? url
  const member = /^(?!data:)[^#]*#(.+)/i.exec(written)?.[1]
  let name = written
  let code: Code = url === RUN_TIME_URL ? 'computed-url' : 'font-not-found'
  let isDownload = false
  try {
    if (url === RUN_TIME_URL) {
      name = relative(project.root, origin.file)
      const remedy = 'Name the file in the `external` option, as { family, src }.'
      throw new Problem('a script works out the URL of its file', remedy)
    }
    const location = await locate(url, origin, project, options.resolvePath)
    if (!location) {
      // So that a dev server notices when the file appears.
      read.files.add(candidatePaths(written, origin.file, project)[0])
      const remedy = 'Correct the URL, or say where the file is with the `resolvePath` option.'
      throw new Problem('the file was not found', remedy)
    }
    name = nameOf(location, context)
    isDownload = 'remote' in location
    code = isDownload ? 'download-failed' : 'font-unreadable'
    const bytes = await bytesAt(location, context)
    const findName = name === INLINED ? () => fontFileWith(bytes, project) : undefined
    return { bytes, name, findName, member, isRemote: isDownload }
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    const isOutOfReach = isDownload && ![404, 410].includes(statusOf(error)!)
    const hasNoNetwork = options.remote === false || isOffline(error)
    return { name, code, problem: error, isOutOfReach, isOffline: hasNoNetwork }
  }
}

function isObsolete(url: string): boolean {
  return !url.startsWith('data:') && /\.(?:eot|svgz?)$/i.test(pathOfUrl(url))
}

export function inputsOf({ urls }: WebFace, context: InputContext): FaceInputs['inputs'] {
  const rankOf = (url: string): number => 2 * Number(isObsolete(url)) + Number(isRemote(url))
  const inOrder = urls.toSorted((a, b) => rankOf(a) - rankOf(b))
  return inOrder.map(url => once(() => readInput(url, context)))
}
