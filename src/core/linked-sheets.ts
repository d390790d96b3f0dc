// Finds which of a site's own stylesheets a page loads.
import type { Page } from '../scan/html/page.ts'
import type { Scanned } from './document.ts'
import type { Site } from './site.ts'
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

const PINNED_LINK = /<link\b[^<>]*\sintegrity\b[^<>]*>/gi

/** A URL in the stylesheet at `href`, as the page would write it. */
export function urlFromPage(url: string, href: string): string {
  if (isRemote(url)) return url
  const [, host = '', path] = /^((?:https?:)?\/\/[^/]*)?([^?#]*)/i.exec(href)!
  return host + (url.startsWith('/') ? url : posix.join(posix.dirname(path), url))
}

export function sheetFinder(documents: Scanned[]): SheetFinder {
  const pathOf = ({ document }: Scanned): string => pathOfUrl(document.id)
  const byName = byFileName(documents)
  const byPath = new Map(
    [...byName.values()]
      .flat()
      .reverse()
      .map(each => [pathOf(each), each]),
  )

  function sheetAt(href: string, page: Scanned): Scanned | undefined {
    const path = pathOfUrl(href)
    const exact = byPath.get(posix.join(posix.dirname(pathOf(page)), path))
    if (exact) return exact
    // Every page may have a style.css, so the path from the top is tried before each namesake is.
    const fromTop = path.startsWith('/') ? byPath.get(path.slice(1)) : undefined
    const namesakes = fromTop ? [fromTop] : (byName.get(posix.basename(path)) ?? [])
    const meant = namesakes.filter(each => pathMeans(path, pathOf(each)))
    return minBy(meant, each => Math.abs(pathOf(each).length - path.length))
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
export function pinsOwnStylesheet(pages: Scanned[], documents: Scanned[]): boolean {
  const links = pages.flatMap(({ document }) => document.text.match(PINNED_LINK) ?? [])
  const pinned = new Set(links.join().match(/[^\s"'=/]+\.css/g))
  return documents.some(
    ({ document: { kind, id } }) => kind === 'css' && pinned.has(posix.basename(pathOfUrl(id))),
  )
}

/** Those whose file's name stands anywhere in a page. */
export function stylesheetsNamedIn(html: string, { stylesheetsByName }: Site): Scanned[] {
  const names = new Set(html.match(/[^\s"'`=/\\(]+\.css/g))
  return [...names].flatMap(name => stylesheetsByName.get(pathOfUrl(name)) ?? [])
}

export function byFileName(documents: Scanned[]): Map<string, Scanned[]> {
  const stylesheets = documents.filter(({ document }) => document.kind === 'css')
  return groupBy(stylesheets, ({ document }) => posix.basename(pathOfUrl(document.id)))
}
