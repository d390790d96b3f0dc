// Finds which of a site's own stylesheets a page loads.
import type { Page } from '../scan/html/page.ts'
import type { Scanned } from './document.ts'
import { posix } from 'node:path'
import { groupBy, minBy } from '../common/collections.ts'
import { isRemote, pathOfUrl } from '../io/locate.ts'
import { pathMeans } from './public-files.ts'

export interface LinkedSheet {
  scanned: Scanned
  /** As the page would write it. */
  href: string
}

/** In the order in which their rules apply. */
export type SheetFinder = (scanned: Scanned, page: Page) => Promise<LinkedSheet[]>

/** A URL in the stylesheet at `href`, as the page would write it. */
export function urlFromPage(url: string, href: string): string {
  if (isRemote(url)) return url
  const [, host = '', path] = /^((?:https?:)?\/\/[^/]*)?([^?#]*)/i.exec(href)!
  return host + (url.startsWith('/') ? url : posix.join(posix.dirname(path), url))
}

export function sheetFinder(documents: Scanned[]): SheetFinder {
  const pathOf = ({ document }: Scanned): string => pathOfUrl(document.id)
  const stylesheets = documents.filter(({ document }) => document.kind === 'css')
  const byName = groupBy(stylesheets, scanned => posix.basename(pathOf(scanned)))

  function sheetAt(href: string, page: Scanned): Scanned | undefined {
    const path = pathOfUrl(href)
    const namesakes = byName.get(posix.basename(path)) ?? []
    const beside = posix.join(posix.dirname(pathOf(page)), path)
    const meant = namesakes.filter(each => pathMeans(path, pathOf(each)))
    const nearest = minBy(meant, each => Math.abs(pathOf(each).length - path.length))
    return namesakes.find(each => pathOf(each) === beside) ?? nearest
  }

  return async (page, { links }) => {
    const found: LinkedSheet[] = []
    const seen = new Set<Scanned>()
    const importsOf = ({ parts }: Scanned): string[] =>
      parts.flatMap(({ sheet }) => sheet.imports.map(({ url }) => url))

    async function follow(href: string): Promise<void> {
      const scanned = sheetAt(href, page)
      if (!scanned || seen.has(scanned)) return
      if (isRemote(href) && !(await page.document.origin.locate?.(href))) return
      seen.add(scanned)
      for (const url of importsOf(scanned)) await follow(urlFromPage(url, href))
      found.push({ scanned, href })
    }
    for (const href of [...links.map(link => link.href), ...importsOf(page)]) await follow(href)
    return found
  }
}

/**
 * Such a file keeps its name. If it changed with the pages' words, a visitor's cached copy would
 * fail the next deployment's check, and the page would lose its styles.
 */
export function pinsOwnStylesheet({ document }: Scanned, documents: Scanned[]): boolean {
  const pinned = document.text.match(/<link\b[^<>]*\sintegrity\b[^<>]*>/gi)?.join() ?? ''
  const isPinned = ({ document: { kind, id } }: Scanned): boolean =>
    kind === 'css' && pinned.includes(posix.basename(pathOfUrl(id)))
  return pinned !== '' && documents.some(isPinned)
}
