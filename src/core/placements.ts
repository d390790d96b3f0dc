// Finds the fonts that documents declare, and where the override faces of each belong.
import type { WebFace } from '../common/faces.ts'
import type { Position } from '../common/warning.ts'
import type { Link, Stylesheet } from '../scan/css/stylesheet.ts'
import type { Page, PageLink } from '../scan/html/page.ts'
import type { ExternalFont, Options } from '../options/types.ts'
import type { Origin } from '../io/locate.ts'
import type { Context } from './context.ts'
import type { Document, Part, ReadDocument } from './documents.ts'
import type { Failure } from './family-result.ts'
import type { Slot } from './slots.ts'
import { join } from 'node:path'
import { groupBy, once } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { parseFontServiceUrl } from '../scan/css/font-service.ts'
import { findLinksInScriptElement, mediaConditions } from '../scan/css/links.ts'
import { isRemote } from '../io/locate.ts'
import { canHoldRules, positionIn } from './documents.ts'
import { topOf } from './slots.ts'

/** One family, as one place declares it. */
export interface Placement {
  family: string
  /** The same for the same declaration, wherever it is met. */
  id: string
  faces: () => Promise<WebFace[] | Failure>
  conditions: string[]
  /** What its URLs start from. */
  origin: Origin
  /** Where a warning points. */
  position: Position
  /** Beside the declaration, so that the overrides apply whenever it does. */
  slot?: Slot
  /** For the report. */
  note?: string
  /** It stands inside an at-rule. */
  isNested?: boolean
  /** It costs nothing until a stack names it. */
  onlyIfNamed?: boolean
}

export interface Declared {
  placements: Placement[]
  /** Stylesheets on other hosts, whose fonts are not known. */
  unread: string[]
}

export interface LinkInDocument extends Link {
  origin: Origin
  position: Position
  slot?: Slot
}

const NEXT_FONT_NAME = /^__.+_[\da-f]{6}$/
const NEXT_FONT_URL = /(?:\/_next\/static|\.\.)\/media\/[^/]+-s(?:\.p)?(?:\.[^./]+)?\.\w+$/

/** next/font brings its own fallback, and its own names for it. Gives the families' keys. */
export function nextFontFamilies(sheet: Stylesheet): Set<string> {
  const faces = sheet.faces.map(({ face }) => face)
  const names = new Set(faces.map(face => face.family))
  const isFromNext = ({ family, urls }: WebFace): boolean =>
    NEXT_FONT_NAME.test(family) ||
    names.has(`${family} Fallback`) ||
    urls.some(url => NEXT_FONT_URL.test(url))
  return new Set(faces.filter(isFromNext).map(face => familyKey(face.family)))
}

/** Override faces follow the family's last rule in the same block. */
export function ownPlacements(part: Part): Placement[] {
  const { document, sheet, offset } = part
  const leftAlone = nextFontFamilies(sheet)
  const webRules = sheet.faces.filter(
    ({ face }) => face.urls.length > 0 && !leftAlone.has(familyKey(face.family)),
  )
  const blocks = [...groupBy(webRules, rule => rule.parent).values()]
  const families = blocks.flatMap(rules => [
    ...groupBy(rules, ({ face }) => familyKey(face.family)).values(),
  ])
  return families.map(rules => {
    const [{ face, start, parent }] = rules
    return {
      family: face.family,
      id: `${document.origin.file} ${start}`,
      faces: async () => rules.map(rule => rule.face),
      conditions: [],
      origin: document.origin,
      position: positionIn(document, offset + start),
      slot: canHoldRules(part) ? { document, at: offset + rules.at(-1)!.end } : undefined,
      isNested: parent !== undefined,
    }
  })
}

/** Its `<link>` elements, and the links that its scripts will add. */
function linksInPage({ links, preloads, scripts }: Page): PageLink[] {
  const written = new Set(links.map(({ href }) => href))
  const fromScripts = scripts.flatMap(({ code, src, ...place }) =>
    findLinksInScriptElement(code, src).map(({ url }) => ({ ...place, href: url })),
  )
  const fromServices = preloads.filter(({ href }) => parseFontServiceUrl(href))
  const added = new Map([...fromScripts, ...fromServices].map(link => [link.href, link]))
  return [...links, ...[...added.values()].filter(({ href }) => !written.has(href))]
}

export function linksOf({ document, parts, page }: ReadDocument): LinkInDocument[] {
  const imports = parts.flatMap(part =>
    part.sheet.imports.map(({ url, conditions, start }) => ({
      url,
      conditions,
      position: positionIn(document, part.offset + start),
      slot: canHoldRules(part) ? topOf(part) : undefined,
    })),
  )
  const elements = (page ? linksInPage(page) : []).map(({ href, media, nonce, start, end }) => ({
    url: href,
    conditions: mediaConditions(media),
    position: positionIn(document, start),
    slot: document.readOnly ? undefined : { document, at: end, isInMarkup: true, nonce },
  }))
  const top = parts[0] && canHoldRules(parts[0]) ? topOf(parts[0]) : undefined
  const given = (document.links ?? []).map(link => ({
    ...link,
    position: positionIn(document),
    slot: top,
  }))
  return [...imports, ...elements, ...given].map(link => ({ ...link, origin: document.origin }))
}

export async function linkedPlacements(
  links: LinkInDocument[],
  context: Context,
): Promise<Declared> {
  const absolute = links.filter(({ url }) => isRemote(url.trim()))
  // Site generators link to the site's own files by their full URLs.
  const own = await Promise.all(absolute.map(({ url, origin }) => origin.locate?.(url)))
  const remote = absolute.filter((_, index) => !own[index])
  if (remote.length === 0) return { placements: [], unread: [] }
  const { readLinkedFonts } = await import('./linked-fonts.ts')
  // A link that a thousand pages have is read once.
  const answers = new Map(remote.map(({ url }) => [url, once(() => readLinkedFonts(url, context))]))
  await Promise.all([...answers.values()].map(read => read()))

  const declared: Declared = { placements: [], unread: [] }
  for (const { url, position, slot, conditions: outer } of remote) {
    const { families, unread } = await answers.get(url)!()
    declared.unread.push(...unread)
    for (const [index, linked] of families.entries()) {
      const conditions = [...outer, ...linked.conditions]
      const id = [url, index, ...conditions].join(' ')
      const origin = { file: position.file }
      declared.placements.push({ ...linked, id, conditions, origin, position, slot })
    }
  }
  return declared
}

export async function declaredIn(documents: ReadDocument[], context: Context): Promise<Declared> {
  const linked = await linkedPlacements(documents.flatMap(linksOf), context)
  const own = documents.flatMap(({ parts }) => parts).flatMap(ownPlacements)
  return { ...linked, placements: [...linked.placements, ...own] }
}

export function externalFontsOf({ external = [] }: Options): ExternalFont[] {
  return external.map(entry => (typeof entry === 'string' ? { family: entry } : entry))
}

export function externalPlacements({ options, project }: Context): Placement[] {
  const document: Document = {
    kind: 'css',
    text: '',
    origin: { file: join(project.root, 'index.css') },
  }
  const families = groupBy(externalFontsOf(options), ({ family }) => familyKey(family))
  return [...families].map(([key, entries]) => ({
    family: entries[0].family,
    id: `external ${key}`,
    async faces() {
      const { externalFaces } = await import('./external-fonts.ts')
      return (await Promise.all(entries.map(externalFaces))).flat()
    },
    conditions: [],
    origin: document.origin,
    position: positionIn(document),
    onlyIfNamed: true,
  }))
}
