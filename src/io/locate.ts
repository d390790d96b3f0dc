import { dirname, isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { messageOf, Problem } from '../common/problem.ts'
import { ancestorsOf, isFile } from './files.ts'

/** Where a font's bytes are. A host that already holds them gives them, with its best name. */
export type Location = { file: string } | { name: string; bytes: Uint8Array } | { remote: string }

type Awaitable<Value> = Value | Promise<Value>

export type ResolvePath = (url: string) => Awaitable<string | URL | undefined>

/** What a host knows about one stylesheet. */
export interface Origin {
  file: string
  /** Asks the bundler, which knows aliases and its own placeholders. */
  locate?: (url: string) => Awaitable<Location | undefined>
  /** Gives back the URL that the author wrote, where the bundler has put a placeholder. */
  restoreUrl?: (url: string) => Awaitable<string | undefined>
}

export interface Project {
  root: string
  publicFolders?: string[]
  /** Build output, which must not be taken for source. */
  outputFolders?: string[]
  /** If it is not the usual one. */
  cacheFolder?: string
  /** Whether it carries out `optimize`: not in dev. It is left out where no build could. */
  optimizes?: boolean
  /** Nothing but the cache may be written. */
  isDryRun?: boolean
}

/** By its author, or by the bundler. */
export const INLINED = 'the font that is inlined there'

const ESCAPES = /(?:%[\da-f]{2})+/gi
// Angular gives a URL from a Sass partial as the partial's folder, this, and the URL.
const ANGULAR_SEPARATOR = '||file:'

function unescapedBytes(escapes: string): Buffer {
  return Buffer.from(escapes.replaceAll('%', ''), 'hex')
}

export function pathOfUrl(url: string): string {
  const path = url.replace(/[?#][^]*/, '')
  return path.replace(ESCAPES, escapes => unescapedBytes(escapes).toString())
}

export function isRemote(url: string): boolean {
  return /^(?:https?:)?\/\//i.test(url)
}

export function withScheme(url: string): string {
  return url.startsWith('//') ? `https:${url}` : url
}

export function hostOf(url: string): string | undefined {
  return isRemote(url.trim()) ? URL.parse(withScheme(url.trim()))?.host : undefined
}

export function findInPackages(path: string, from: string): string | undefined {
  const inPackage = path.replace(/^~/, '')
  return ancestorsOf(from)
    .map(folder => join(folder, 'node_modules', inPackage))
    .find(isFile)
}

/** The folders whose files may be served as they are: the host's, then the usual two. */
export function servedFolders({ root, publicFolders = [] }: Project): string[] {
  return [...new Set([...publicFolders, join(root, 'public'), join(root, 'static')])]
}

/** The places where a URL's file may be, likeliest first. */
export function candidatePaths(url: string, stylesheet: string, project: Project): string[] {
  const path = pathOfUrl(url).replace(ANGULAR_SEPARATOR, '/')
  const served = [...servedFolders(project), project.root].map(folder => join(folder, path))
  if (url.startsWith('/')) return [...served, path]
  return [join(resolve(dirname(stylesheet)), path), ...served]
}

function decodeDataUrl(url: string): Location {
  const comma = url.indexOf(',')
  const isBase64 = /;\s*base64$/i.test(url.slice(0, comma))
  const payload = url
    .slice(comma + 1)
    .replace(ESCAPES, escapes => unescapedBytes(escapes).toString('latin1'))
  return { name: INLINED, bytes: Buffer.from(payload, isBase64 ? 'base64' : 'latin1') }
}

export function pathOfFileUrl(url: string): string {
  try {
    return fileURLToPath(url)
  } catch (error) {
    throw new Problem(`it is no path of this system (${messageOf(error)})`, 'Correct the URL.')
  }
}

function locateByConvention(
  url: string,
  stylesheet: string,
  project: Project,
): Location | undefined {
  if (isRemote(url)) return { remote: withScheme(url) }
  const isFileUrl = /^file:\/\/\//i.test(url)
  const paths = isFileUrl ? [pathOfFileUrl(url)] : candidatePaths(url, stylesheet, project)
  const file = paths.find(isFile) ?? findInPackages(pathOfUrl(url), dirname(stylesheet))
  return file ? { file } : undefined
}

async function askUser(
  resolvePath: ResolvePath,
  url: string,
  project: Project,
): Promise<Location | undefined> {
  let answer: string
  try {
    answer = String((await resolvePath(url)) ?? url)
  } catch (error) {
    throw new Problem(
      `\`resolvePath\` threw "${messageOf(error)}"`,
      'Make it return nothing for URLs that it does not know.',
    )
  }
  if (answer === url) return undefined
  if (isAbsolute(answer) && isFile(answer)) return { file: answer }
  return locateByConvention(answer, join(project.root, 'index.css'), project)
}

export async function locate(
  url: string,
  origin: Origin,
  project: Project,
  resolvePath: ResolvePath | undefined,
): Promise<Location | undefined> {
  if (/^data:/i.test(url)) return decodeDataUrl(url)
  const written = (await origin.restoreUrl?.(url)) ?? url
  const chosen = resolvePath && (await askUser(resolvePath, written, project))
  if (chosen && !('remote' in chosen)) return chosen

  const found = (await origin.locate?.(url)) ?? locateByConvention(written, origin.file, project)
  return found && !('remote' in found) ? found : (chosen ?? found)
}

/** An `Origin.locate` that asks a bundler's resolver. */
export function locateWith(
  resolveFile: (path: string) => Promise<string | false | undefined>,
): (url: string) => Promise<{ file: string } | undefined> {
  return async url => {
    const isPath = !isRemote(url) && !/^data:/i.test(url)
    const file = isPath && (await resolveFile(pathOfUrl(url)))
    return file && isFile(file) ? { file } : undefined
  }
}
