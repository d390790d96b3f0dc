// The one pass that every host runs: from a site's documents to the insertions for each.
import type { Insertion } from '../common/insertions.ts'
import type { Warning } from '../common/warning.ts'
import type { Families, Site } from '../scan/css/site.ts'
import type { Context } from './context.ts'
import type { Document, Part, ReadDocument } from './documents.ts'
import type { Homes, PartMention } from './homes.ts'
import type { Knowledge } from './knowledge.ts'
import type { PlacedFamily } from './fit-placement.ts'
import type { Declared, Placement } from './placements.ts'
import type { RulesInSlot } from './slots.ts'
import { relative } from 'node:path'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { warningAt } from '../common/warning.ts'
import { isNamedForSymbols } from '../scan/css/family-names.ts'
import { findMentions } from '../scan/css/mentions.ts'
import { byFamilyKey, describeSite, joinSites } from '../scan/css/site.ts'
import { positionIn, readDocument } from './documents.ts'
import { findHomes } from './homes.ts'
import { isIgnored, overrideNameFor } from './override-name.ts'
import { placeFamilies, rulesInSlots } from './place-rules.ts'
import { declaredIn, externalPlacements, nextFontFamilies } from './placements.ts'
import { insertionsFor } from './slots.ts'
import { editStacks } from './stack-edits.ts'

/** The fonts that the site serves through us, whose rules are written already. */
export interface Served {
  families: string[]
  fitted: string[]
  rules: RulesInSlot[]
}

export interface PassSettings {
  known: Knowledge
  /**
   * Which names get an override though no faces for it are in sight: those that `known` declares,
   * or any that may be a web font's. It is for hosts that show one file at a time.
   */
  assumes?: 'declared' | 'any'
  /** The server's templates. They are read only if a stack names a font that nothing declares. */
  readTemplates?: () => Promise<Declared>
  serve?: (undeclared: PartMention[], homes: Homes) => Promise<Served>
}

export interface SitePass extends Knowledge {
  insertions: Map<Document, Insertion[]>
  families: PlacedFamily[]
  mentions: PartMention[]
  /** Stylesheets on other hosts, whose fonts are not known. */
  unread: string[]
  /** About documents that could not be read. */
  warnings: Warning[]
  /** What a watcher should watch. */
  files: string[]
}

const NOTHING_SERVED: Served = { families: [], fitted: [], rules: [] }

function withFamilies(site: Site, names: string[]): Site {
  return { ...site, families: new Map([...site.families, ...byFamilyKey(names)]) }
}

function webFamiliesOf({ sheet }: Part): string[] {
  const faces = sheet.faces.map(({ face }) => face)
  return faces.filter(({ urls }) => urls.length > 0).map(({ family }) => family)
}

function unreadableWarnings(documents: ReadDocument[], { project }: Context): Warning[] {
  return documents.flatMap(({ document, problem }) => {
    if (!problem || document.kind === 'script') return []
    const name = relative(project.root, document.origin.file)
    const message = `Left ${name} as it is: ${problem.message}. ${problem.remedy}`
    return [warningAt(positionIn(document), message)]
  })
}

/** A font that the documents declare themselves needs no help from the options or the source. */
function fromElsewhere(candidates: Placement[], own: Placement[], named: Set<string>): Placement[] {
  const declared = new Set(own.map(({ family }) => familyKey(family)))
  return candidates.filter(({ family, onlyIfNamed }) => {
    const key = familyKey(family)
    return !declared.has(key) && (!onlyIfNamed || named.has(key))
  })
}

function overrideChooser(
  { site, fitted, families }: Pick<SitePass, 'site' | 'fitted' | 'families'>,
  { assumes }: PassSettings,
  { options }: Context,
): (mention: PartMention) => string | undefined {
  const icons = families.filter(({ isIcons }) => isIcons)
  const iconKeys = new Set(icons.map(({ placement }) => familyKey(placement.family)))
  const fromNextFont = new Map<Part, Set<string>>()

  function isAssumed({ key, name, mayBeWebFont }: PartMention): boolean {
    if (!assumes || iconKeys.has(key) || isNamedForSymbols(name)) return false
    return site.families.has(key) || (assumes === 'any' && mayBeWebFont)
  }

  return mention => {
    const { key, name, part } = mention
    if (!fitted.has(key) && !isAssumed(mention)) return undefined
    const leftAlone = remember(fromNextFont, part, () => nextFontFamilies(part.sheet))
    if (leftAlone.has(key) || isIgnored(name, options)) return undefined
    return overrideNameFor(fitted.get(key) ?? site.families.get(key) ?? name, options)
  }
}

/** Rules in a page are left out, since a host may show a page again once it is finished. */
function settledBy(families: PlacedFamily[]): Set<string> {
  const inStylesheets = families.filter(({ slots }) =>
    slots.every(slot => slot.document.kind === 'css'),
  )
  const failed = families.filter(({ failures, isIcons }) => failures.length > 0 || isIcons)
  return new Set([
    ...inStylesheets.map(({ placement }) => placement.id),
    ...failed.map(({ placement }) => familyKey(placement.family)),
  ])
}

/** Another build of the same site must give these the same homes. */
function housedElsewhere(families: PlacedFamily[]): Placement[] {
  const moved = families.filter(({ placement, slots }) => !slots.includes(placement.slot!))
  return moved.map(({ placement }) => ({ ...placement, slot: undefined, onlyIfNamed: true }))
}

export async function runPass(
  given: Document[],
  settings: PassSettings,
  context: Context,
): Promise<SitePass> {
  const { known } = settings
  const documents = await Promise.all(given.map(readDocument))
  const parts = documents.flatMap(document => document.parts)
  const { placements, unread } = await declaredIn(documents, context)
  const offered = [...known.homeless, ...externalPlacements(context)]

  const names = [...placements, ...offered].map(({ family }) => family)
  const sheets = parts.map(({ sheet }) => sheet)
  const inSight = describeSite(sheets, [...names, ...parts.flatMap(webFamiliesOf)])
  let site = joinSites([known.site, inSight])
  const mentions = parts.flatMap(part =>
    findMentions(part.sheet, site).map(mention => ({ ...mention, part })),
  )
  const mentioned = new Set(mentions.map(({ key }) => key))
  const undeclared = (): PartMention[] =>
    mentions.filter(({ key, mayBeWebFont }) => mayBeWebFont && !site.families.has(key))
  placements.push(...fromElsewhere(offered, placements, mentioned))

  if (settings.readTemplates && undeclared().length > 0) {
    const templates = await settings.readTemplates()
    const isNeeded = (key: string): boolean => mentioned.has(key) && !site.families.has(key)
    const needed = templates.placements.filter(({ family }) => isNeeded(familyKey(family)))
    placements.push(...needed)
    unread.push(...templates.unread)
    site = withFamilies(
      site,
      needed.map(({ family }) => family),
    )
  }

  const homes = findHomes(documents, mentions)
  const served = (await settings.serve?.(undeclared(), homes)) ?? NOTHING_SERVED
  site = withFamilies(site, served.families)

  const files = new Set<string>()
  const isSettled = ({ id, family }: Placement): boolean =>
    known.settled.has(id) || known.settled.has(familyKey(family))
  const seesNoStacks = settings.assumes !== undefined || mentions.length === 0
  const isNamed = (family: string): boolean => seesNoStacks || mentioned.has(familyKey(family))
  const unsettled = placements.filter(placement => !isSettled(placement))
  const families = await placeFamilies(unsettled, documents, homes, {
    ...context,
    site,
    files,
    isNamed,
  })

  const withOverride = families.filter(({ hasOverride }) => hasOverride)
  const fittedNames = [...withOverride.map(({ placement }) => placement.family), ...served.fitted]
  const fitted: Families = new Map([...known.fitted, ...byFamilyKey(fittedNames)])
  const overrideFor = overrideChooser({ site, fitted, families }, settings, context)
  const { insertions, named } = editStacks(mentions, site, overrideFor)

  const rules = [...served.rules, ...rulesInSlots(families)]
  for (const [document, placed] of groupBy(rules, ({ slot }) => slot.document)) {
    remember(insertions, document, () => []).unshift(...insertionsFor(placed, context.options))
  }

  return {
    site,
    fitted,
    named: new Set([...known.named, ...named]),
    homeless: housedElsewhere(families),
    settled: new Set([...known.settled, ...settledBy(families)]),
    insertions,
    families,
    mentions,
    unread,
    warnings: unreadableWarnings(documents, context),
    files: [...files].sort(),
  }
}
