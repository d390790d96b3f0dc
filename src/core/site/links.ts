// Finds the fonts that documents load through stylesheets on other hosts.
import type { Position } from '../../common/diagnostic.ts'
import type { Context } from '../../families/context.ts'
import type { RepeatStacks } from '../../scan/css/repeat-stacks.ts'
import type { Link, Stylesheet } from '../../scan/css/stylesheet.ts'
import type { Page, PageLink } from '../../scan/html/page.ts'
import type { FamilyDeclaration } from './declarations.ts'
import type { Document, ParsedDocument } from '../documents/document.ts'
import type { Place } from './places.ts'
import { OWN_STYLESHEET } from '../../io/assets.ts'
import { isRemote } from '../../io/locate.ts'
import { parseFontServiceUrl } from '../../scan/css/font-service.ts'
import { findLinksInScriptElement, mediaConditions } from '../../scan/css/links.ts'
import { canHoldRules, positionIn } from '../documents/document.ts'
import { topOf } from './places.ts'

/** A stylesheet on another host, and the document that loads it. */
export interface RemoteSheet extends Link {
  document: Document
  sheet: Stylesheet
  /** Its rules with stacks, to be repeated with overrides after its `<link>` or `@import`. */
  repeat?: { place: Place; stacks: () => RepeatStacks }
}

export interface Linked {
  declared: FamilyDeclaration[]
  /** The stylesheets whose fonts are not known. */
  unread: { url: string; cause?: string; position: Position }[]
  remoteSheets: RemoteSheet[]
}

interface LinkInDocument extends Link {
  document: Document
  position: Position
  place?: Place
  /** Where it ends, if what is put there is sure to come next in the cascade. */
  after?: Place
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

function linksOf({ document, parts, page }: ParsedDocument): LinkInDocument[] {
  const links: LinkInDocument[] = []
  const tops = parts.map(part => (canHoldRules(document, part) ? topOf(document, part) : undefined))
  for (const [index, { sheet, offset }] of parts.entries()) {
    const place = tops[index]
    for (const [at, { url, conditions, start, end, isLayered }] of sheet.imports.entries()) {
      const isFollowedByOurs = OWN_STYLESHEET.test(sheet.imports[at + 1]?.url)
      const canFollow = place && !isLayered && !isFollowedByOurs && !document.isEarly
      const after = canFollow ? { document, at: offset + end } : undefined
      const position = positionIn(document, offset + start)
      links.push({ url, conditions, document, position, place, after })
    }
  }
  for (const { href: url, media, start, end, isPlain } of page ? linksInPage(page) : []) {
    const place = document.readOnly ? undefined : { document, at: end, nonces: page!.nonces }
    const after = isPlain ? place : undefined
    const position = positionIn(document, start)
    links.push({ url, conditions: mediaConditions(media), document, position, place, after })
  }
  for (const { url, conditions, at = 0 } of document.links ?? []) {
    const position = { file: document.origin.file, offset: at }
    links.push({ url, conditions, document, position, place: tops[0] })
  }
  return links
}

export async function declaredByLinks(
  documents: ParsedDocument[],
  context: Context,
): Promise<Linked> {
  const absolute = documents.flatMap(linksOf).filter(({ url }) => isRemote(url.trim()))
  // Site generators link to the site's own files by their full URLs.
  const own = await Promise.all(absolute.map(({ url, document }) => document.origin.locate?.(url)))
  const remote = absolute.filter((_, index) => !own[index])
  const linked: Linked = { declared: [], unread: [], remoteSheets: [] }
  if (remote.length === 0) return linked

  const { readLinkedFonts } = await import('../../families/linked-fonts.ts')
  // A link that a thousand pages have is read once.
  const urls = [...new Set(remote.map(({ url }) => url))]
  const answers = await Promise.all(urls.map(url => readLinkedFonts(url, context)))

  for (const { url, document, position, place, after, conditions: outer } of remote) {
    const { families, unread, sheet, repeatStacks } = answers[urls.indexOf(url)]
    const repeat = after && repeatStacks && { place: after, stacks: repeatStacks }
    if (sheet) linked.remoteSheets.push({ url, document, sheet, repeat, conditions: outer })
    linked.unread.push(...unread.map(each => ({ ...each, position })))
    for (const [index, family] of families.entries()) {
      const conditions = [...outer, ...family.conditions]
      const id = [url, index, ...conditions].join(' ')
      const origin = { file: position.file }
      const here = { document, origin, position, place, linkUrl: url }
      linked.declared.push({ ...family, id, conditions, ...here })
    }
  }
  return linked
}
