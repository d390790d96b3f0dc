// Everything that the plan needs to know about a site: its outline, with each font fitted.
import type { Context } from '../families/context.ts'
import type { Families } from '../scan/css/styles.ts'
import type { Scanned } from './document.ts'
import type { BuildFacts } from './facts.ts'
import type { Finding } from './finding.ts'
import type { Survey } from './one-by-one.ts'
import type { Outline, Rest, Use } from './outline.ts'
import type { PlacedFamily } from './place-rules.ts'
import type { Hosted, SelfHosted } from './self-hosted.ts'
import type { SiteStandIns } from './stand-ins.ts'
import type { Source } from './source.ts'
import { groupBy, once } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { byFamilyKey } from '../scan/css/styles.ts'
import { familyTexts, passagesOf } from './family-text.ts'
import { findHomes, isOutOfReach } from './homes.ts'
import { byFileName } from './linked-sheets.ts'
import { outlineOf, withFamilies } from './outline.ts'
import { placeFamilies } from './place-rules.ts'
import { iconWordsOf, placeStandIns, standInChooser, standInsByStylesheet } from './stand-ins.ts'

/** What the steps of one build share, until files change and it starts again. */
export interface Workspace extends Context {
  facts: BuildFacts
  source: Source
  selfHosted: SelfHosted
  survey?: Promise<Survey>
}

/**
 * - `whole`: the documents are all that the site ships.
 * - `part`: there are others, of which only `Rest` tells.
 * - `finished`: they are the bundler's output, whose modules have been edited already.
 */
export type Scope = 'whole' | 'part' | 'finished'

export interface Site extends Outline, Pick<Rest, 'overrides' | 'spent' | 'passages'> {
  options: Context['options']
  facts: BuildFacts
  scope: Scope
  families: PlacedFamily[]
  hosted: Hosted
  /** The keys of the families that were looked at, and have no override. */
  unfitted: Set<string>
  /** By a document's ID, so that planning one costs what that one costs. */
  byDocument: Map<string, { scanned: Scanned; uses: Use[]; families: PlacedFamily[] }>
  stylesheetsByName: Map<string, Scanned[]>
  standIns: SiteStandIns
  /** What came up while it was edited. */
  findings: Finding[]
}

function sortByDocument({ documents, uses }: Outline, all: PlacedFamily[]): Site['byDocument'] {
  const usesIn = groupBy(uses, ({ document }) => document)
  const placed = all.flatMap(family => family.places.map(({ document }) => ({ document, family })))
  const placedIn = groupBy(placed, ({ document }) => document)
  return new Map(
    documents.map(scanned => {
      const { document } = scanned
      const families = [...new Set(placedIn.get(document)?.map(({ family }) => family))]
      return [document.id, { scanned, families, uses: usesIn.get(document) ?? [] }]
    }),
  )
}

export async function resolveSite(
  documents: Scanned[],
  rest: Rest,
  scope: Scope,
  workspace: Workspace,
): Promise<Site> {
  const { options, facts, source, selfHosted } = workspace
  const readsTemplates = scope !== 'finished' && !facts.isAlone && !facts.builtFiles
  const readTemplates = readsTemplates ? source.linkedByTemplates : undefined
  const outline = await outlineOf(documents, rest, workspace, readTemplates)

  const homes = findHomes(outline, rest)
  const hosted = await selfHosted.place(outline, homes, scope)
  const hostedNames = hosted.families.map(({ served }) => served.name)
  const styles = withFamilies(outline.styles, hostedNames)

  const used = new Set([...outline.uses.map(({ key }) => key), ...rest.namedOutOfReach])
  const isPartial = scope === 'part'
  const isNamed = (family: string): boolean =>
    isPartial || used.size === 0 || used.has(familyKey(family))
  const spent = new Map([...hosted.spent, ...rest.spent])
  const wanted = outline.declared.filter(
    ({ id, family }) => !rest.done.has(id) && !rest.done.has(familyKey(family)),
  )
  const context = { ...workspace, documents, styles, homes, isNamed, isPartial, spent }
  const wantsStandIn = standInChooser(outline, isPartial, workspace)
  const iconWords = once(() => iconWordsOf(outline, workspace))
  const passages = rest.passages ?? (await passagesOf(outline, workspace))
  const textIn = familyTexts(outline.declared, passages ?? [], workspace.memory)
  const families = await placeFamilies(wanted, { ...context, wantsStandIn, textIn, iconWords })

  const fits = [...families, ...hosted.families.map(({ served }) => served.fitted)]
  const namesOf = (hasOverride: boolean): string[] =>
    fits.filter(fit => fit.hasOverride === hasOverride).map(({ declared }) => declared.family)
  const overrides: Families = new Map([...rest.overrides, ...byFamilyKey(namesOf(true))])
  const unfitted = new Set(namesOf(false).map(familyKey))
  const byDocument = sortByDocument(outline, families)
  const stylesheetsByName = byFileName(documents)
  const found = {
    styles,
    families,
    hosted,
    overrides,
    unfitted,
    spent,
    byDocument,
    stylesheetsByName,
  }
  const standIns = await placeStandIns(outline, families, rest, workspace)
  return { ...outline, ...found, standIns, passages, options, facts, scope, findings: [] }
}

/** The site, as another document or build of it sees it. */
export function restOf(site: Site): Partial<Rest> {
  const { styles, families, uses, overrides, spent, passages } = site
  const moved = families.filter(({ declared, places }) => !places.includes(declared.place!))
  return {
    styles: [styles],
    homeless: moved.map(({ declared }) => ({ ...declared, place: undefined, onlyIfNamed: true })),
    namedOutOfReach: new Set(uses.filter(isOutOfReach).map(({ key }) => key)),
    overrides,
    spent,
    passages,
  }
}

/** The same, once its stylesheets have been edited. Its pages are edited when they are finished. */
export function restOfEdited(site: Site): Partial<Rest> {
  const written = site.families.filter(({ places }) =>
    places.every(({ document }) => document.kind === 'css'),
  )
  const failed = site.families.filter(({ failures }) => failures.length > 0)
  const done = new Set([
    ...written.map(({ declared }) => declared.id),
    ...failed.map(({ declared }) => familyKey(declared.family)),
  ])
  return { ...restOf(site), done, standIns: standInsByStylesheet(site.families) }
}
