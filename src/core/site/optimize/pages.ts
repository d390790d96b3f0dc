// What `optimize` does to a finished page, once its stylesheets are known: preloads and hints.
import type { LoadedSheet } from '../../../optimize/host-stylesheet.ts'
import type { ParsedDocument } from '../../documents/document.ts'
import type { Outline } from '../outline.ts'
import type { StandInFile } from '../stand-ins.ts'
import type { Workspace } from '../workspace.ts'
import type { SiteInSight } from './preloads.ts'
import type { OptimizedDocument } from './types.ts'
import { readPageFaces } from '../../../optimize/page-faces.ts'
import { mediaConditions } from '../../../scan/css/links.ts'
import { pageOf } from '../../documents/document.ts'
import { sheetFinder } from '../../documents/linked-sheets.ts'
import { needlessHints } from './hints.ts'
import { choosePreloads, fontChooser, fromPage, sortStandIns } from './preloads.ts'

export interface PagesContext extends SiteInSight {
  outline: Outline
  workspace: Workspace
  byDocument: Map<string, OptimizedDocument>
  /** There is none if nothing is to be preloaded. */
  budget?: number
  preloadedByOption: string[]
  /** Those that each page preloads, by its ID. The needless ones are taken out. */
  standIns: Map<string, StandInFile[]>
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
    const own = byDocument.get(id)!.sheets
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

export async function optimizePages(pages: ParsedDocument[], context: PagesContext): Promise<void> {
  const { workspace, byDocument, budget, preloadedByOption, standIns } = context
  const { ledger, options } = workspace
  const sheetsOf = stylesheetsFinder(context)
  const chooser = fontChooser(context)

  for (const parsed of pages) {
    const { id, text, readOnly } = parsed.document
    const own = byDocument.get(id)!
    const sheets = await sheetsOf(parsed)
    const faces = sheets.flatMap(sheet => sheet.faces)
    const isRead = budget !== undefined && faces.some(({ file }) => file)
    const used = isRead ? readPageFaces(text, { sheets, ...chooser }) : { firstScreen: [] }
    const fonts = { ...used, faces, preloadedByOption }
    const choice = choosePreloads(parsed.page!.linkElements, fonts, budget ?? 0)
    const sorted = sortStandIns(
      standIns.get(id) ?? [],
      faces,
      { ...used, ...choice },
      context,
      options,
    )
    standIns.set(id, sorted.needed)
    own.preloads = [...choice.preloads, ...sorted.inWebKit]
    ledger.preloads.set(id, choice.hashes)
    if (readOnly) continue

    own.movedPreloads = choice.movedPreloads
    const hints = needlessHints(parsed, own, ledger.hosts, new Set(context.hostsInUse))
    own.removedLinks = hints.filter(hint => !own.movedPreloads.some(({ link }) => link === hint))
  }
}
