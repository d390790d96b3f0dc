// Finds which of a site's own stylesheets a page loads.
import type { ParsedDocument } from './document.ts'
import { posix } from 'node:path'
import { groupBy, minBy } from '../../common/collections.ts'
import { isRemote, pathOfUrl } from '../../io/locate.ts'
import { pageOf } from './document.ts'
import { pathMeans } from './public-files.ts'

/** In the order in which their rules apply. Each `href` is as the page would write it. */
type SheetFinder = (page: ParsedDocument) => Promise<LinkedSheet[]>
type LinkedSheet = { parsed: ParsedDocument; href: string }

const PINNED_LINK = /<link\b[^<>]*\sintegrity\b[^<>]*>/gi

/** A URL in the stylesheet at `href`, as the page would write it. */
export function urlFromPage(url: string, href: string): string {
  if (isRemote(url)) return url
  const [, host = '', path] = /^((?:https?:)?\/\/[^/]*)?([^?#]*)/i.exec(href)!
  return host + (url.startsWith('/') ? url : posix.join(posix.dirname(path), url))
}

export function sheetFinder(documents: ParsedDocument[]): SheetFinder {
  const pathOf = ({ document }: ParsedDocument): string => pathOfUrl(document.id)
  const byName = byFileName(documents)
  const stylesheets = documents.filter(({ document }) => document.kind === 'css')
  const byPath = new Map(stylesheets.toReversed().map(each => [pathOf(each), each]))

  function sheetAt(href: string, page: ParsedDocument): ParsedDocument | undefined {
    const path = pathOfUrl(href)
    const exact = byPath.get(posix.join(posix.dirname(pathOf(page)), path))
    if (exact) return exact
    // Every page may have a style.css, so the path from the top is tried before each namesake is.
    const fromTop = path.startsWith('/') ? byPath.get(path.slice(1)) : undefined
    const namesakes = fromTop ? [fromTop] : (byName.get(posix.basename(path)) ?? [])
    const meant = namesakes.filter(each => pathMeans(path, pathOf(each)))
    return minBy(meant, each => Math.abs(pathOf(each).length - path.length))
  }

  return async page => {
    const { links } = await pageOf(page)
    const found: LinkedSheet[] = []
    const seen = new Set<ParsedDocument>()
    const importsOf = ({ parts }: ParsedDocument): string[] =>
      parts.flatMap(({ sheet }) => sheet.imports.map(({ url }) => url))

    async function follow(href: string): Promise<void> {
      const parsed = sheetAt(href, page)
      if (!parsed || seen.has(parsed)) return
      if (isRemote(href) && !(await page.document.origin.locate?.(href))) return
      seen.add(parsed)
      for (const url of importsOf(parsed)) await follow(urlFromPage(url, href))
      found.push({ parsed, href })
    }
    for (const href of [...links.map(link => link.href), ...importsOf(page)]) await follow(href)
    return found
  }
}

/**
 * Whether a page has an `integrity` hash of one of the site's stylesheets. If that file changed
 * with the pages' words, a visitor's cached copy would fail the next deployment's check.
 */
export function pinsOwnStylesheet(pages: ParsedDocument[], documents: ParsedDocument[]): boolean {
  const links = pages.flatMap(({ document }) => document.text.match(PINNED_LINK) ?? [])
  const pinned = new Set(links.join().match(/[^\s"'=/]+\.css/g))
  return documents.some(
    ({ document: { kind, id } }) => kind === 'css' && pinned.has(posix.basename(pathOfUrl(id))),
  )
}

/** Those whose file's name stands anywhere in a page. */
export function stylesheetsNamedIn(
  html: string,
  byName: Map<string, ParsedDocument[]>,
): ParsedDocument[] {
  const names = new Set(html.match(/[^\s"'`=/\\(]+\.css/g))
  return [...names].flatMap(name => byName.get(pathOfUrl(name)) ?? [])
}

export function byFileName(documents: ParsedDocument[]): Map<string, ParsedDocument[]> {
  const stylesheets = documents.filter(({ document }) => document.kind === 'css')
  return groupBy(stylesheets, ({ document }) => posix.basename(pathOfUrl(document.id)))
}
