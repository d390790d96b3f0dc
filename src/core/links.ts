// Finds the fonts that documents load through stylesheets on other hosts.
import type { Position } from '../common/diagnostic.ts'
import type { Context } from '../families/context.ts'
import type { Link } from '../scan/css/stylesheet.ts'
import type { Page, PageLink } from '../scan/html/page.ts'
import type { Declared } from './declarations.ts'
import type { Document, Scanned } from './document.ts'
import type { Place } from './places.ts'
import { once } from '../common/collections.ts'
import { isRemote } from '../io/locate.ts'
import { parseFontServiceUrl } from '../scan/css/font-service.ts'
import { findLinksInScriptElement, mediaConditions } from '../scan/css/links.ts'
import { canHoldRules, positionIn } from './document.ts'
import { topOf } from './places.ts'

export interface Linked {
  declared: Declared[]
  /** The stylesheets whose fonts are not known. */
  unread: { url: string; cause?: string; position: Position }[]
}

interface LinkInDocument extends Link {
  document: Document
  position: Position
  place?: Place
}

/** Its `<link>` elements, and the links that its scripts will add. */
function linksInPage({ links, preloads, scripts }: Page): PageLink[] {
  const written = new Set(links.map(({ href }) => href))
  const fromScripts = scripts.flatMap(({ code, src, start, end }) =>
    findLinksInScriptElement(code, src).map(({ url }) => ({ start, end, href: url })),
  )
  const fromServices = preloads.filter(({ href }) => parseFontServiceUrl(href))
  const added = new Map([...fromScripts, ...fromServices].map(link => [link.href, link]))
  return [...links, ...[...added.values()].filter(({ href }) => !written.has(href))]
}

function linksOf({ document, parts, page }: Scanned): LinkInDocument[] {
  const tops = parts.map(part => (canHoldRules(document, part) ? topOf(document, part) : undefined))
  const imports = parts.flatMap(({ sheet, offset }, index) =>
    sheet.imports.map(({ url, conditions, start }) => ({
      url,
      conditions,
      position: positionIn(document, offset + start),
      place: tops[index],
    })),
  )
  const elements = (page ? linksInPage(page) : []).map(({ href, media, start, end }) => ({
    url: href,
    conditions: mediaConditions(media),
    position: positionIn(document, start),
    place: document.readOnly ? undefined : { document, at: end, nonces: page!.nonces },
  }))
  const given = (document.links ?? []).map(({ url, conditions, at = 0 }) => ({
    url,
    conditions,
    position: { file: document.origin.file, offset: at },
    place: tops[0],
  }))
  return [...imports, ...elements, ...given].map(link => ({ ...link, document }))
}

export async function declaredByLinks(documents: Scanned[], context: Context): Promise<Linked> {
  const absolute = documents.flatMap(linksOf).filter(({ url }) => isRemote(url.trim()))
  // Site generators link to the site's own files by their full URLs.
  const own = await Promise.all(absolute.map(({ url, document }) => document.origin.locate?.(url)))
  const remote = absolute.filter((_, index) => !own[index])
  const linked: Linked = { declared: [], unread: [] }
  if (remote.length === 0) return linked

  const { readLinkedFonts } = await import('../families/linked-fonts.ts')
  // A link that a thousand pages have is read once.
  const answers = new Map(remote.map(({ url }) => [url, once(() => readLinkedFonts(url, context))]))
  await Promise.all([...answers.values()].map(read => read()))

  for (const { url, document, position, place, conditions: outer } of remote) {
    const { families, unread } = await answers.get(url)!()
    linked.unread.push(...unread.map(each => ({ ...each, position })))
    for (const [index, family] of families.entries()) {
      const conditions = [...outer, ...family.conditions]
      const id = [url, index, ...conditions].join(' ')
      const origin = { file: position.file }
      linked.declared.push({ ...family, id, conditions, document, origin, position, place })
    }
  }
  return linked
}
