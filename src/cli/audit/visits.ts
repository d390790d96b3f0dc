// From what the command is given, a URL, a folder or a page, to the pages to visit.
import { existsSync } from 'node:fs'
import { dirname, relative, sep } from 'node:path'
import { isFile, listFiles } from '../../io/files.ts'
import { UsageError } from '../exit.ts'
import { isPageFile, serveFolder } from './folder-server.ts'

export interface Visit {
  /** As the report names it. */
  page: string
  url: string
}

const SKIPPED_FOLDER = /^\.|^node_modules$/
const INDEX_PAGE = /(?<=^|[\\/])index\.html$/

function pagesIn(target: string): string[] {
  if (!existsSync(target)) {
    const remedy = 'Build the site first, or give a URL that begins with http.'
    throw new UsageError(`There is no folder ${target}. ${remedy}`)
  }
  const isEntered = (_: string, name: string): boolean => !SKIPPED_FOLDER.test(name)
  const files = isFile(target) ? [target] : listFiles(target, isEntered)
  const pages = files.filter(isPageFile)
  if (pages.length === 0) {
    const remedy = 'For a site that needs a server, start it and give its URL.'
    throw new UsageError(`There are no HTML pages in ${target}. ${remedy}`)
  }
  return pages
}

const isUrl = (target: string): boolean => /^https?:\/\//i.test(target) && URL.canParse(target)

/** A folder gets a server, whose `close` is added to `closers`. */
export async function visitsFor(
  target: string,
  base: string,
  closers: (() => unknown)[],
): Promise<Visit[]> {
  if (isUrl(target)) return [{ page: target, url: target }]
  const pages = pagesIn(target)
  const folder = isFile(target) ? dirname(target) : target
  const server = await serveFolder(folder, base)
  closers.push(server.close)
  return pages.map(file => {
    const segments = relative(folder, file).replace(INDEX_PAGE, '').split(sep)
    return {
      page: base + segments.join('/'),
      url: server.url + segments.map(encodeURIComponent).join('/'),
    }
  })
}

/**
 * Gives a function from a visit to the same page in the earlier build, which is the one with the
 * same path. Where each side is one page, those two are compared whatever their paths.
 */
export async function earlierBuildAt(
  target: string,
  visits: Visit[],
  base: string,
  closers: (() => unknown)[],
): Promise<(visit: Visit) => string> {
  const [{ url: first }] = await visitsFor(target, base, closers)
  const namesPage = isUrl(target) ? new URL(target).pathname !== '/' : isFile(target)
  if (namesPage && visits.length === 1) return () => first
  const { origin } = new URL(first)
  return ({ url }) => {
    const { pathname, search, hash } = new URL(url)
    return origin + pathname + search + hash
  }
}

/** Then the pages nearest to it, so that a limit on their number leaves out the deepest. */
export function homeFirst(visits: Visit[]): Visit[] {
  const depthOf = ({ url }: Visit): number =>
    new URL(url).pathname.split('/').filter(Boolean).length
  return visits.toSorted((a, b) => depthOf(a) - depthOf(b))
}
