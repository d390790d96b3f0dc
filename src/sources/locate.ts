import type { Options } from '../options/types.ts'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { unescapeBuffer } from 'node:querystring'
import { fileURLToPath } from 'node:url'
import { messageOf, Problem } from '../common/problem.ts'
import { ancestorsOf } from './cache.ts'
import { isFile } from './files.ts'

declare module 'node:querystring' {
  function unescapeBuffer(text: string): Buffer
}

/** Where a font's bytes are. A host that already holds them gives them, with the best name it has. */
export type Location = { file: string } | { name: string; bytes: Uint8Array } | { remote: string }

/** What a host knows about one stylesheet. */
export interface Origin {
  file: string
  /** Asks the bundler, which knows aliases and its own placeholders. */
  locate?: (url: string) => Location | undefined | Promise<Location | undefined>
  /** Gives back the URL that the author wrote, where the bundler has put a placeholder. */
  restoreUrl?: (url: string) => string | undefined | Promise<string | undefined>
}

export interface Project {
  root: string
  publicFolders?: string[]
  /** Build output, which must not be taken for source. */
  outputFolders?: string[]
}

export function pathOfUrl(url: string): string {
  return unescapeBuffer(url.replace(/[?#][^]*/, '')).toString()
}

export function isRemote(url: string): boolean {
  return /^(?:https?:)?\/\//i.test(url)
}

export function findInPackages(path: string, from: string): string | undefined {
  return ancestorsOf(from)
    .map(folder => join(folder, 'node_modules', path.replace(/^~/, '')))
    .find(isFile)
}

/** The places where a URL's file may be, likeliest first. */
export function candidatePaths(
  url: string,
  stylesheet: string,
  { root, publicFolders = [] }: Project,
): string[] {
  const path = pathOfUrl(url)
  const served = [...publicFolders, join(root, 'public'), join(root, 'static'), root].map(folder =>
    join(folder, path),
  )
  return path.startsWith('/') ? [...served, path] : [resolve(dirname(stylesheet), path), ...served]
}

function decodeDataUrl(url: string): Location {
  const comma = url.indexOf(',')
  const payload = url.slice(comma + 1)
  const bytes = /;\s*base64$/i.test(url.slice(0, comma))
    ? Buffer.from(payload.includes('%') ? pathOfUrl(payload) : payload, 'base64')
    : unescapeBuffer(payload)
  return { name: 'a data: URL', bytes }
}

function locateByConvention(
  url: string,
  stylesheet: string,
  project: Project,
): Location | undefined {
  if (isRemote(url)) return { remote: url.startsWith('//') ? `https:${url}` : url }
  const paths = /^file:\/\/\//i.test(url)
    ? [fileURLToPath(url)]
    : candidatePaths(url, stylesheet, project)
  const file = paths.find(isFile) ?? findInPackages(pathOfUrl(url), dirname(stylesheet))
  return file ? { file } : undefined
}

async function askUser(
  resolvePath: NonNullable<Options['resolvePath']>,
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
  return isAbsolute(answer) && isFile(answer)
    ? { file: answer }
    : locateByConvention(answer, join(project.root, 'index.css'), project)
}

export async function locate(
  url: string,
  origin: Origin,
  project: Project,
  resolvePath: Options['resolvePath'],
): Promise<Location | undefined> {
  if (/^data:/i.test(url)) return decodeDataUrl(url)
  const written = (await origin.restoreUrl?.(url)) ?? url
  const chosen = resolvePath && (await askUser(resolvePath, written, project))
  if (chosen && !('remote' in chosen)) return chosen
  const found = (await origin.locate?.(url)) ?? locateByConvention(written, origin.file, project)
  return found && !('remote' in found) ? found : (chosen ?? found)
}
