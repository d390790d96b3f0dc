// Fits every declared family, and decides where its rules go.
import type { WebFace } from '../common/faces.ts'
import type { BudgetContext } from '../families/copy-budget.ts'
import type { Failure } from '../families/family-result.ts'
import type { FittedFamily } from '../families/fit-declared.ts'
import type { Declared } from './declarations.ts'
import type { Document, Scanned } from './document.ts'
import type { Homes } from './homes.ts'
import type { Place } from './places.ts'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { withCopies } from '../families/copy-budget.ts'
import { fitDeclared } from '../families/fit-declared.ts'
import { OWN_STYLESHEET } from '../io/assets.ts'

export interface PlacedFamily extends FittedFamily<Declared> {
  places: Place[]
}

export interface PlaceContext extends BudgetContext {
  documents: Scanned[]
  homes: Homes
  /** Some document that is out of sight may yet hold a family's rules. */
  isPartial: boolean
}

const NO_HOME: Failure = {
  code: 'no-stylesheet',
  name: 'no place for its rules',
  cause: 'the build has no stylesheet or page to hold its fallback faces',
  remedy: 'Import any stylesheet from the entry point, even an empty one.',
}

/** A link that every page has can be served from the stylesheets, which are cached between them. */
function sharedByAllPages(all: Declared[], documents: Scanned[]): Set<string> {
  const pages = documents.filter(({ document }) => document.kind === 'html')
  const inPages = all.filter(({ place }) => place?.nonces)
  const shared = [...groupBy(inPages, ({ id }) => id)].filter(([, same]) => {
    return new Set(same.map(({ document }) => document)).size === pages.length
  })
  return new Set(shared.map(([id]) => id))
}

async function choosePlaces(declared: Declared, homes: Homes, isShared: boolean): Promise<Place[]> {
  const { place, family } = declared
  if (place && !isShared) return [place]
  const places = await homes.everywhere(familyKey(family))
  if (!place) return places
  const isCached = ({ document }: Place): boolean => document.kind === 'css' && !document.isEarly
  return places.length > 0 && places.every(isCached) ? places : [place]
}

function facesOf({ document, parts }: Scanned): WebFace[] {
  if (OWN_STYLESHEET.test(document.origin.file)) return []
  return parts.flatMap(({ sheet }) => sheet.faces.map(rule => rule.face))
}

export async function placeFamilies(
  all: Declared[],
  context: PlaceContext,
): Promise<PlacedFamily[]> {
  const { documents, homes, options, isPartial } = context
  const facesIn = new Map(documents.map(each => [each.document, facesOf(each)]))
  const shared = options.inlineRules ? new Set() : sharedByAllPages(all, documents)
  const besideDeclaration = new Set(all.filter(({ place }) => place).map(({ id }) => id))
  // A link that a thousand pages have is fitted once.
  const fits = new Map<string, Promise<FittedFamily<Declared>>>()

  /** The faces that may be its override's already, from the author or from an earlier edit. */
  function facesNear({ document }: Declared, places: Place[]): WebFace[] {
    const near: (Document | undefined)[] =
      places.length > 0 ? [document, ...places.map(place => place.document)] : [...facesIn.keys()]
    return [...new Set(near)].flatMap(each => (each && facesIn.get(each)) ?? [])
  }

  async function placeOne(declared: Declared, places: Place[]): Promise<PlacedFamily> {
    const existing = facesNear(declared, places)
    const fit = (): Promise<FittedFamily<Declared>> => fitDeclared(declared, existing, context)
    const fitted = await (existing.length > 0 ? fit() : remember(fits, declared.id, fit))
    const isHomeless = places.length === 0 && fitted.rules !== '' && !isPartial
    const failure = isHomeless ? { failures: [NO_HOME], hasOverride: false } : {}
    return { ...fitted, declared, places, ...failure }
  }

  const placed: Promise<PlacedFamily>[] = []
  const inStylesheets = new Set<string>()
  for (const declared of all.filter(({ id, place }) => place ?? !besideDeclaration.has(id))) {
    if (inStylesheets.has(declared.id)) continue
    const places = await choosePlaces(declared, homes, shared.has(declared.id))
    if (declared.place && places[0] !== declared.place) inStylesheets.add(declared.id)
    placed.push(placeOne(declared, places))
  }
  return withCopies(await Promise.all(placed), context)
}
