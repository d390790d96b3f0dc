// Fits every declared family, and decides where its rules go.
import type { WebFace } from '../../common/faces.ts'
import type { BudgetContext } from '../../families/copy-budget.ts'
import type { Failure } from '../../families/family-result.ts'
import type { FittedFamily } from '../../families/fit-declared.ts'
import type { Document, ParsedDocument } from '../documents/document.ts'
import type { BuildProject } from '../documents/project.ts'
import type { FamilyDeclaration } from './declarations.ts'
import type { PlaceFinder } from './find-places.ts'
import type { Place } from './places.ts'
import { groupBy, once, remember } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { withCopies } from '../../families/copy-budget.ts'
import { fitDeclared } from '../../families/fit-declared.ts'
import { OWN_STYLESHEET } from '../../io/assets.ts'
import { facesIn } from '../documents/document.ts'
import { stylesheetsNamedIn } from '../documents/linked-sheets.ts'

export interface PlacedFamily extends FittedFamily<FamilyDeclaration> {
  places: Place[]
}

export interface PlaceContext extends BudgetContext {
  project: BuildProject
  documents: ParsedDocument[]
  stylesheetsByName: Map<string, ParsedDocument[]>
  finder: PlaceFinder
  /** Some document that is out of sight may yet hold a family's rules. */
  isPartial: boolean
}

const NO_PLACE: Failure = {
  code: 'no-stylesheet',
  name: 'no place for its rules',
  cause: 'the build has no stylesheet or page to hold its fallback faces',
  remedy: 'Import any stylesheet from the entry point, even an empty one.',
}

/** The IDs of links that every page has. Their faces can go in stylesheets, which are cached. */
function sharedByAllPages(all: FamilyDeclaration[], documents: ParsedDocument[]): Set<string> {
  const pages = documents.filter(({ document }) => document.kind === 'html')
  const inPages = all.filter(({ place }) => place?.nonces)
  const shared = [...groupBy(inPages, ({ id }) => id)].filter(([, same]) => {
    return new Set(same.map(({ document }) => document)).size === pages.length
  })
  return new Set(shared.map(([id]) => id))
}

/**
 * Gives the faces that may be a family's override already: the author's, or an earlier edit's. In a
 * built site, the plugin may have put them in another stylesheet than we would choose.
 */
function existingFaceFinder(
  context: PlaceContext,
): (declared: FamilyDeclaration, places: Place[]) => WebFace[] {
  const { documents, stylesheetsByName, project } = context
  const isOurs = ({ document }: ParsedDocument): boolean =>
    OWN_STYLESHEET.test(document.origin.file)
  const byDocument = new Map(
    documents.map(each => [each.document, isOurs(each) ? [] : facesIn(each)]),
  )
  const withoutTheirFamily = (faces: WebFace[]): WebFace[] =>
    faces.filter(face => !faces.some(({ family }) => `${family} override` === face.family))
  const inBuiltSheets = once(() => {
    const faces = [...stylesheetsByName.values()].flat().map(facesIn).flatMap(withoutTheirFamily)
    return faces.filter(({ family }) => family.endsWith(' override'))
  })

  function facesNear(document: Document): WebFace[] {
    const own = byDocument.get(document) ?? []
    if (!project.builtFiles || document.kind === 'script') return own
    if (document.kind === 'css') return [...own, ...inBuiltSheets()]
    return [...own, ...stylesheetsNamedIn(document.text, stylesheetsByName).flatMap(facesIn)]
  }

  return ({ document }, places) => {
    if (places.length === 0) return [...byDocument.values()].flat()
    const holders = new Set(places.map(place => place.document))
    const beside = document && !holders.has(document) ? (byDocument.get(document) ?? []) : []
    return [...beside, ...[...holders].flatMap(facesNear)]
  }
}

export async function placeFamilies(
  all: FamilyDeclaration[],
  context: PlaceContext,
): Promise<PlacedFamily[]> {
  const { documents, finder, options, isPartial } = context
  const findExisting = existingFaceFinder(context)
  const shared = options.inlineRules ? new Set() : sharedByAllPages(all, documents)
  const besideDeclaration = new Set(all.filter(({ place }) => place).map(({ id }) => id))
  // A link that a thousand pages have is fitted once.
  const fits = new Map<string, Promise<FittedFamily>>()

  async function placeOne(declared: FamilyDeclaration, places: Place[]): Promise<PlacedFamily> {
    const existing = findExisting(declared, places)
    const fit = (): Promise<FittedFamily> => fitDeclared(declared, existing, context)
    const fitted = await (existing.length > 0 ? fit() : remember(fits, declared.id, fit))
    const lacksPlace = places.length === 0 && fitted.rules !== '' && !isPartial
    const failure = lacksPlace ? { failures: [NO_PLACE], hasOverride: false } : {}
    return { ...fitted, declared, places, ...failure }
  }

  async function placesFor({ id, place, family }: FamilyDeclaration): Promise<Place[]> {
    if (place && !shared.has(id)) return [place]
    const places = await finder.everywhere(familyKey(family))
    const isCached = ({ document }: Place): boolean => document.kind === 'css' && !document.isEarly
    return !place || (places.length > 0 && places.every(isCached)) ? places : [place]
  }

  const placed: Promise<PlacedFamily>[] = []
  const movedToStylesheets = new Set<string>()
  for (const declared of all.filter(({ id, place }) => place ?? !besideDeclaration.has(id))) {
    if (movedToStylesheets.has(declared.id)) continue
    const places = await placesFor(declared)
    if (declared.place && places[0] !== declared.place) movedToStylesheets.add(declared.id)
    placed.push(placeOne(declared, places))
  }
  return withCopies(await Promise.all(placed), context)
}
