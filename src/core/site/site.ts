// Everything that the plan needs to know about a site: its outline, with each font fitted.
import type { Options } from '../../options/types.ts'
import type { ParsedDocument } from '../documents/document.ts'
import type { BuildProject } from '../documents/project.ts'
import type { FamilyDeclaration } from './declarations.ts'
import type { Elsewhere, Scope } from './elsewhere.ts'
import type { FirstScreens } from './first-screen.ts'
import type { RemoteSheet } from './links.ts'
import type { OptimizedDocument, OptimizedSite } from './optimize/types.ts'
import type { Outline, Use } from './outline.ts'
import type { PlacedFamily } from './place-rules.ts'
import type { SelfHostedFonts } from './self-hosted.ts'
import type { StandInFile } from './stand-ins.ts'
import type { Workspace } from './workspace.ts'
import { once } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { overrideNameFor, wantsScript } from '../../families/names.ts'
import { OWN_STYLESHEET } from '../../io/assets.ts'
import { byFamilyKey } from '../../scan/css/styles.ts'
import { facesIn, pageOf } from '../documents/document.ts'
import { byFileName } from '../documents/linked-sheets.ts'
import { familyTexts, needsText } from './family-text.ts'
import { placeFinderFor } from './find-places.ts'
import { isOutsideCss, outlineOf, withFamilies } from './outline.ts'
import { placeFamilies } from './place-rules.ts'
import { placeSelfHosted } from './self-hosted.ts'
import { iconWordsOf, standInChooser, standInsByDocument, standInsOfPages } from './stand-ins.ts'

/** Of the document that stands for a framework's head. */
export const HEAD_ID = 'head'

/** What concerns one document, so that planning it costs only what that document does. */
export interface DocumentInSite {
  parsed: ParsedDocument
  uses: Use[]
  families: PlacedFamily[]
  remoteSheets: RemoteSheet[]
  /** For a page: the stand-ins that it is to preload. */
  standIns: StandInFile[]
  optimized?: OptimizedDocument
}

export interface Site extends Outline, Pick<Elsewhere, 'overrides' | 'spent' | 'passages'> {
  options: Options
  project: BuildProject
  scope: Scope
  families: PlacedFamily[]
  selfHosted: SelfHostedFonts
  /** The keys of the families that were looked at, and have no override. */
  unfitted: Set<string>
  /** The keys of the overrides that are stand-ins. */
  standInKeys: Set<string>
  /** By the document's ID. */
  byDocument: Map<string, DocumentInSite>
  /** They are read on first use. */
  firstScreens: () => Promise<FirstScreens>
  stylesheetsByName: Map<string, ParsedDocument[]>
  optimized?: OptimizedSite
}

function sortByDocument(
  { documents, uses, remoteSheets }: Outline,
  all: PlacedFamily[],
  standIns: Map<string, StandInFile[]>,
  optimized: OptimizedSite | undefined,
): Site['byDocument'] {
  const byDocument: Site['byDocument'] = new Map()
  for (const parsed of documents) {
    const { id } = parsed.document
    const own = { uses: [], families: [], remoteSheets: [], standIns: standIns.get(id) ?? [] }
    byDocument.set(id, { parsed, ...own, optimized: optimized?.byDocument.get(id) })
  }
  for (const use of uses) byDocument.get(use.document.id)!.uses.push(use)
  for (const sheet of remoteSheets) byDocument.get(sheet.document.id)!.remoteSheets.push(sheet)
  for (const family of all) {
    const holders = new Set(family.places.map(({ document }) => document.id))
    for (const id of holders) byDocument.get(id)?.families.push(family)
  }
  return byDocument
}

function standInKeysOf({ documents }: Outline, all: PlacedFamily[], options: Options): Set<string> {
  const planned = all.filter(({ standIns }) => standIns?.length)
  const written = documents.flatMap(facesIn).filter(({ standInUrl }) => standInUrl)
  const names = planned.map(({ declared }) => overrideNameFor(declared.family, options)!)
  return new Set([...names, ...written.map(({ family }) => family)].map(familyKey))
}

export async function resolveSite(
  documents: ParsedDocument[],
  elsewhere: Elsewhere,
  scope: Scope,
  workspace: Workspace,
): Promise<Site> {
  const { options, project } = workspace
  const readsTemplates = scope !== 'edited' && !project.isAlone && !project.builtFiles
  const readTemplates = readsTemplates ? workspace.linkedByTemplates : undefined
  const outline = await outlineOf(documents, elsewhere, workspace, readTemplates)
  const stylesheetsByName = byFileName(documents)

  const finder = placeFinderFor(outline, elsewhere)
  const selfHosted = await placeSelfHosted(outline, finder, scope, workspace)
  const served = selfHosted.families.map(each => each.served)
  const servedNames = served.map(({ name }) => name)
  const styles = withFamilies(outline.styles, servedNames)

  const used = new Set([...outline.uses.map(({ key }) => key), ...elsewhere.usedOutsideCss])
  const isPartial = scope === 'part'
  const spent = new Map([...selfHosted.spent, ...elsewhere.spent])
  const firstScreens = once(async () => {
    const { readFirstScreens } = await import('./first-screen.ts')
    return readFirstScreens(outline, project)
  })
  const isAllFitted = documents.length > 0 && documents.every(({ document }) => document.isFitted)
  const readsText = !isAllFitted && !elsewhere.passages && needsText(outline, options)
  const passages = readsText ? await (await firstScreens()).ofSite() : elsewhere.passages
  const isDone = ({ id, family, origin, document }: FamilyDeclaration): boolean =>
    isAllFitted ||
    Boolean(document?.isFitted) ||
    elsewhere.done.has(id) ||
    elsewhere.done.has(familyKey(family)) ||
    // A stylesheet that `optimize` has self-hosted was fitted as the link that it was.
    (scope === 'edited' && OWN_STYLESHEET.test(origin.file))
  const wanted = outline.declared.filter(declared => !isDone(declared))
  const families = await placeFamilies(wanted, {
    ...workspace,
    ...{ documents, stylesheetsByName, styles, finder, isPartial, spent },
    isNamed: family => isPartial || used.size === 0 || used.has(familyKey(family)),
    wantsStandIn: standInChooser(outline, isPartial, workspace),
    iconWords: once(() => iconWordsOf(outline, workspace)),
    textIn: familyTexts(outline.declared, passages ?? [], workspace.memory),
  })

  const planned = new Map([...elsewhere.standIns, ...standInsByDocument(families)])
  const standIns = await standInsOfPages(documents, planned, workspace)
  // These add to the head of a page that has nothing about fonts in it.
  const isFinal = !isPartial || documents.every(({ document }) => document.standsAlone)
  const optimizes = Boolean(options.optimize && project.optimizes) && isFinal
  const editsEveryPage = wantsScript(options) || served.length > 0 || optimizes
  const pages = documents.filter(({ document }) => editsEveryPage && document.kind === 'html')
  await Promise.all(pages.map(pageOf))
  const soFar = { outline, scope, families, selfHosted, standIns, earlier: elsewhere.optimized }
  const optimized =
    optimizes && documents.some(({ document }) => document.id !== HEAD_ID)
      ? await (await import('./optimize/index.ts')).optimizeSite(soFar, workspace)
      : undefined

  const fits = [...families, ...served.map(({ fitted }) => fitted)]
  const namesOf = (hasOverride: boolean): string[] =>
    fits.filter(fit => fit.hasOverride === hasOverride).map(({ declared }) => declared.family)
  return {
    ...outline,
    options,
    project,
    scope,
    styles,
    families,
    selfHosted,
    spent,
    passages,
    firstScreens,
    stylesheetsByName,
    optimized,
    overrides: new Map([...elsewhere.overrides, ...byFamilyKey(namesOf(true))]),
    unfitted: new Set(namesOf(false).map(familyKey)),
    standInKeys: standInKeysOf(outline, families, options),
    byDocument: sortByDocument(outline, families, standIns, optimized),
  }
}

/** What a later step or another build needs to know of this site's documents. */
export function knownFrom(site: Site): Partial<Elsewhere> {
  const { styles, families, uses, overrides, spent, passages } = site
  const moved = families.filter(({ declared, places }) => !places.includes(declared.place!))
  return {
    styles: [styles],
    unplaced: moved.map(({ declared }) => ({ ...declared, place: undefined, onlyIfNamed: true })),
    usedOutsideCss: new Set(uses.filter(isOutsideCss).map(({ key }) => key)),
    overrides,
    spent,
    passages,
  }
}

/** The same, once its stylesheets have been edited. Its pages are edited in the output. */
export function knownAfterEditing(site: Site): Partial<Elsewhere> {
  const written = site.families.filter(({ places }) =>
    places.every(({ document }) => document.kind === 'css'),
  )
  const failed = site.families.filter(({ failures }) => failures.length > 0)
  // In a page such a family has another ID.
  const inPages = written.filter(({ declared }) => declared.document?.isInPages)
  const done = new Set([
    ...written.map(({ declared }) => declared.id),
    ...[...failed, ...inPages].map(({ declared }) => familyKey(declared.family)),
  ])
  const optimized = site.optimized ? [site.optimized.forLater] : []
  return { ...knownFrom(site), done, optimized, standIns: standInsByDocument(written) }
}
