// What `optimize` does to a finished page, once its stylesheets are known: preloads and hints.
import type { LoadedSheet } from '../../../optimize/host-stylesheet.ts'
import type { PageFaces } from '../../../optimize/page-faces.ts'
import type { LoadedFace } from '../../../optimize/rewrite-faces.ts'
import type { ParsedDocument } from '../../documents/document.ts'
import type { Outline } from '../outline.ts'
import type { StandInFile } from '../stand-ins.ts'
import type { Workspace } from '../workspace.ts'
import type { OptimizedDocument, OptimizedEarlier } from './types.ts'
import { groupBy } from '../../../common/collections.ts'
import { familyKey } from '../../../common/faces.ts'
import { overrideNameFor } from '../../../families/names.ts'
import { readPageFaces } from '../../../optimize/page-faces.ts'
import { mediaConditions } from '../../../scan/css/links.ts'
import { pageOf } from '../../documents/document.ts'
import { sheetFinder, urlFromPage } from '../../documents/linked-sheets.ts'
import { nameOfStandIn } from '../stand-ins.ts'
import { needlessHints } from './hints.ts'
import { choosePreloads, faceKeyOf } from './preloads.ts'

export interface PagesContext extends OptimizedEarlier {
  outline: Outline
  workspace: Workspace
  byDocument: Map<string, OptimizedDocument>
  /** There is none if nothing is to be preloaded. */
  budget?: number
  preloadedByOption: string[]
  /** Those that each page preloads, by its ID. The needless ones are taken out. */
  standIns: Map<string, StandInFile[]>
}

// Only WebKit has this query. Chromium draws the cut, and Firefox uses no preloaded stand-in.
const IN_WEBKIT = '(-webkit-transform-2d)'

/** With the faces' URLs as the page would write them. There is no `href` for a script's styles. */
function fromPage(
  loaded: LoadedSheet,
  href: string | undefined,
  conditions: string[],
): LoadedSheet {
  const faces = loaded.faces.map(({ face, file, ...rest }): LoadedFace => {
    const urls = face.urls.map(url => urlFromPage(url, href ?? ''))
    if (typeof file?.at !== 'string') return { ...rest, face: { ...face, urls }, file }
    const moved = href === undefined ? undefined : { ...file, at: urlFromPage(file.at, href) }
    return { ...rest, face: { ...face, urls }, file: moved }
  })
  return { ...loaded, faces, conditions: [...conditions, ...loaded.conditions] }
}

/** Gives a function from a page to its stylesheets, in the order of the cascade. */
function stylesheetsFinder(
  context: PagesContext,
): (page: ParsedDocument) => Promise<LoadedSheet[]> {
  const { outline, byDocument, stylesheets } = context
  const earlier = new Map(stylesheets.map(({ parsed, sheets }) => [parsed, sheets]))
  const inScripts = stylesheets.filter(({ parsed }) => parsed.document.isEarly)
  const findLinked = sheetFinder(
    [...outline.documents, ...earlier.keys()].filter(({ document }) => !document.isEarly),
  )

  return async parsed => {
    const { links } = await pageOf(parsed)
    const { id, text } = parsed.document
    const linked = (await findLinked(parsed)).flatMap(({ parsed: each, href }) => {
      const link = links.find(each => each.href === href)
      const sheets = earlier.get(each) ?? byDocument.get(each.document.id)?.sheets ?? []
      if (link && !link.isPlain) return []
      return sheets.map(sheet => fromPage(sheet, href, mediaConditions(link?.media)))
    })
    const carried = /<script\b/i.test(text) ? inScripts.flatMap(({ sheets }) => sheets) : []
    const own = byDocument
      .get(id)!
      .sheets.map(sheet => ({ ...sheet, faces: sheet.faces.map(each => ({ ...each })) }))
    const isInPage = ({ sheet }: LoadedSheet): boolean =>
      parsed.parts.some(part => part.sheet === sheet)
    return [
      ...own.filter(each => !isInPage(each)),
      ...linked,
      ...own.filter(isInPage),
      ...carried.map(sheet => fromPage(sheet, undefined, [])),
    ]
  }
}

/** A stand-in does nothing for a face that is preloaded itself, or that the page does not draw. */
function sortStandIns(
  parsed: ParsedDocument,
  faces: LoadedFace[],
  { drawn, preloaded }: Pick<PageFaces, 'drawn'> & { preloaded: Set<LoadedFace> },
  { standIns, standInFaces, workspace, byDocument }: PagesContext,
): void {
  const { id } = parsed.document
  const byKey = groupBy(faces, ({ face }) =>
    faceKeyOf(overrideNameFor(face.family, workspace.options) ?? '', face),
  )
  const needed = [...groupBy(standIns.get(id) ?? [], nameOfStandIn)].flatMap(([name, [file]]) => {
    const keys = standInFaces.filter(([each]) => each === name).map(([, key]) => key)
    const fonts = keys.flatMap(key => (byKey.has(key) ? [byKey.get(key)!] : []))
    const isWaitedFor = (font: LoadedFace[]): boolean =>
      !font.some(face => preloaded.has(face)) && font.some(face => drawn?.has(face) ?? true)
    if (fonts.length === 0 || fonts.some(isWaitedFor)) return [file]
    if (fonts.flat().some(face => face.cutsNames && preloaded.has(face))) {
      byDocument.get(id)!.preloads.push({ file, type: 'font/woff2', media: IN_WEBKIT })
    }
    return []
  })
  standIns.set(id, needed)
}

export async function optimizePages(pages: ParsedDocument[], context: PagesContext): Promise<void> {
  const { outline, workspace, byDocument, budget, preloadedByOption, familiesInScripts } = context
  const { ledger } = workspace
  const sheetsOf = stylesheetsFinder(context)
  const isWebFont = (family: string): boolean => outline.styles.families.has(familyKey(family))
  const namedInCss = new Set(outline.uses.filter(use => use.inCss).map(({ key }) => key))

  function familyInScripts(candidates: string[]): string | undefined {
    const open = candidates.map(familyKey).filter(key => !namedInCss.has(key))
    // A component library sets its default font in code that is not the site's own.
    return (
      familiesInScripts.find(key => open.includes(key)) ??
      (candidates.length === 1 ? open[0] : undefined)
    )
  }

  for (const parsed of pages) {
    const { id, text } = parsed.document
    const own = byDocument.get(id)!
    const sheets = await sheetsOf(parsed)
    const faces = sheets.flatMap(sheet => sheet.faces)
    const isRead = budget !== undefined && faces.some(({ file }) => file)
    const used = isRead
      ? readPageFaces(text, { sheets, isWebFont, familyInScripts })
      : { firstScreen: [] }
    const choice = choosePreloads(parsed.page!, { ...used, faces, preloadedByOption }, budget ?? 0)
    own.preloads = choice.preloads
    own.movedPreloads = choice.movedPreloads
    ledger.preloads.set(id, choice.hashes)
    sortStandIns(parsed, faces, { ...used, ...choice }, context)

    const hints = needlessHints(parsed, own, ledger.hosts, new Set(context.hostsInUse))
    own.removedLinks = hints.filter(hint => !own.movedPreloads.some(({ link }) => link === hint))
  }
}
