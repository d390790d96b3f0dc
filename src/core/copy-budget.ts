// The exact fit's copies are in a stylesheet that blocks rendering, so a site gets only so many.
import type { FontCopy } from '../common/faces.ts'
import type { FitContext } from './fit-placement.ts'
import type { PlacedFamily } from './fit-placement.ts'
import { sum } from '../common/collections.ts'
import { familyKey, styleKey } from '../common/faces.ts'
import { printWeight } from '../scan/css/print.ts'
import { printRules } from './fit-placement.ts'

export const DEFAULT_BUDGET = 14_000

// Beside the family of the body text, as a guess at how much of a page each sets.
const OTHER_FAMILY_SHARE = 0.3
const CODE_SHARE = 0.1

interface Candidate {
  id: string
  copy: FontCopy
  placed: PlacedFamily
  /** How much of the site's text it sets. */
  share: number
}

function candidatesOf(placed: PlacedFamily, { site, isNamed }: FitContext): Candidate[] {
  if (!placed.copies?.length) return []
  const { family } = placed.placement
  const otherShare = placed.category === 'monospace' ? CODE_SHARE : OTHER_FAMILY_SHARE
  const familyShare = site.setsBodyText(family) ? 1 : otherShare
  return placed.copies.map(copy => ({
    id: `${familyKey(family)} ${styleKey(copy.face)}`,
    copy,
    placed,
    share: isNamed(family) ? familyShare * copy.usage : 0,
  }))
}

/** Adds the copies that the budget allows to the families' rules, the most used first. */
export function withCopies(families: PlacedFamily[], context: FitContext): PlacedFamily[] {
  const { options, copies: spent } = context
  const budget = options.exact?.budget ?? DEFAULT_BUDGET
  const candidates = families.flatMap(placed => candidatesOf(placed, context))
  candidates.sort((a, b) => b.share - a.share || (a.id < b.id ? -1 : 1))
  for (const { id, copy, share } of candidates) {
    const fits = sum(spent.values(), Number) + copy.bytes <= budget
    if (share > 0 && fits && !spent.has(id)) spent.set(id, copy.bytes)
  }

  return families.map(placed => {
    const own = candidates.filter(candidate => candidate.placed === placed)
    if (own.length === 0) return placed
    const faces = own.filter(({ id }) => spent.has(id)).map(({ copy }) => copy.face)
    const notes = own.map(({ id, copy: { face, bytes }, share }) => {
      const name = `${printWeight(face.weight)} ${face.style}`
      if (spent.has(id)) return `copy of ${name}: ${bytes} B`
      const reason = share > 0 ? `its ${bytes} B are over the budget` : 'no stack names it'
      return `no copy of ${name}: ${reason}`
    })
    return {
      ...placed,
      faces: [...placed.faces, ...faces],
      rules: placed.rules + printRules(faces, placed.placement, options),
      notes: [...(placed.notes ?? []), ...notes],
    }
  })
}
