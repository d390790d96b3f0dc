// Fits every declared family, and decides where its rules go.
import type { WebFace } from '../common/faces.ts'
import type { Document, ReadDocument } from './documents.ts'
import type { FitContext, FittedPlacement, PlacedFamily } from './fit-placement.ts'
import type { Homes } from './homes.ts'
import type { Placement } from './placements.ts'
import type { RulesInSlot, Slot } from './slots.ts'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { OWN_STYLESHEET } from '../io/assets.ts'
import { fitPlacement } from './fit-placement.ts'
import { withCopies } from './copy-budget.ts'

const NO_HOME = {
  cause: 'the build has no stylesheet or page to hold its fallback faces',
  remedy: 'Import any stylesheet from the entry point, even an empty one.',
}

/** A link that every page has can be served from the stylesheets, which are cached between them. */
function sharedByAllPages(placements: Placement[], documents: ReadDocument[]): Set<string> {
  const pages = documents.filter(({ document }) => document.kind === 'html')
  const inPages = placements.filter(({ slot }) => slot?.isInMarkup)
  const shared = [...groupBy(inPages, ({ id }) => id)].filter(([, same]) => {
    return new Set(same.map(({ slot }) => slot!.document)).size === pages.length
  })
  return new Set(shared.map(([id]) => id))
}

async function chooseSlots(placement: Placement, homes: Homes, isShared: boolean): Promise<Slot[]> {
  const { slot, family } = placement
  if (slot && !isShared) return [slot]
  const slots = await homes.everywhere(familyKey(family))
  if (!slot) return slots
  const inStylesheets = slots.length > 0 && slots.every(({ document }) => document.kind === 'css')
  return inStylesheets ? slots : [slot]
}

export async function placeFamilies(
  placements: Placement[],
  documents: ReadDocument[],
  homes: Homes,
  context: FitContext,
): Promise<PlacedFamily[]> {
  const facesByDocument = new Map<Document, WebFace[]>(
    documents.map(({ document, parts }) => {
      const faces = parts.flatMap(({ sheet }) => sheet.faces.map(rule => rule.face))
      return [document, OWN_STYLESHEET.test(document.origin.file) ? [] : faces]
    }),
  )
  const shared = context.options.inlineRules ? new Set() : sharedByAllPages(placements, documents)
  const besideDeclaration = new Set(placements.filter(({ slot }) => slot).map(({ id }) => id))
  // A link that a thousand pages have is fitted once.
  const fits = new Map<string, Promise<FittedPlacement>>()

  async function place(placement: Placement): Promise<PlacedFamily> {
    const slots = await chooseSlots(placement, homes, shared.has(placement.id))
    const existing = slots.flatMap(({ document }) => facesByDocument.get(document) ?? [])
    const fit = (): Promise<FittedPlacement> => fitPlacement(placement, existing, context)
    const fitted = await (existing.length > 0 ? fit() : remember(fits, placement.id, fit))
    if (slots.length > 0 || !fitted.rules) return { ...fitted, placement, slots }
    const failures = [{ ...NO_HOME, name: placement.position.file }]
    return { ...fitted, slots, failures, hasOverride: false }
  }

  const wanted = placements.filter(({ id, slot }) => slot ?? !besideDeclaration.has(id))
  return withCopies(await Promise.all(wanted.map(place)), context)
}

export function rulesInSlots(families: PlacedFamily[]): RulesInSlot[] {
  const withRules = families.filter(({ rules }) => rules)
  return withRules.flatMap(({ slots, rules }) => slots.map(slot => ({ slot, rules })))
}
