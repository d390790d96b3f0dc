// The exact fit's copies are in a stylesheet that blocks rendering, so a site gets only so many.
import type { FontCopy } from '../common/faces.ts'
import type { FitContext, FittedFamily } from './fit-declared.ts'
import { sum } from '../common/collections.ts'
import { familyKey, styleKey } from '../common/faces.ts'
import { printWeight } from '../scan/css/print.ts'
import { printRules } from './fit-declared.ts'

/** The size of each copy that the budget has been spent on, by its face. */
export type Spent = Map<string, number>

export interface BudgetContext extends FitContext {
  /** Whether some stack names the family, or may do so out of sight. */
  isNamed: (family: string) => boolean
  /** The copies that are chosen here are added to it. */
  spent: Spent
}

export const DEFAULT_BUDGET = 14_000

// Beside the family of the body text, as a guess at how much of a page each sets.
const OTHER_FAMILY_SHARE = 0.3
const CODE_SHARE = 0.1

interface Candidate {
  id: string
  copy: FontCopy
  fitted: FittedFamily
  /** How much of the site's text it sets. */
  share: number
}

function candidatesOf(fitted: FittedFamily, { styles, isNamed }: BudgetContext): Candidate[] {
  if (!fitted.copies?.length) return []
  const { family } = fitted.declared
  const otherShare = fitted.category === 'monospace' ? CODE_SHARE : OTHER_FAMILY_SHARE
  const familyShare = styles.setsBodyText(family) ? 1 : otherShare
  return fitted.copies.map(copy => ({
    id: `${familyKey(family)} ${styleKey(copy.face)}`,
    copy,
    fitted,
    share: isNamed(family) ? familyShare * copy.usage : 0,
  }))
}

/** Adds the copies that the budget allows to the families' rules, the most used first. */
export function withCopies<Fitted extends FittedFamily>(
  families: Fitted[],
  context: BudgetContext,
): Fitted[] {
  const { options, spent } = context
  const budget = options.exact?.budget ?? DEFAULT_BUDGET
  const candidates = families.flatMap(fitted => candidatesOf(fitted, context))
  candidates.sort((a, b) => b.share - a.share || (a.id < b.id ? -1 : 1))
  for (const { id, copy, share } of candidates) {
    const fits = sum(spent.values(), Number) + copy.bytes <= budget
    if (share > 0 && fits && !spent.has(id)) spent.set(id, copy.bytes)
  }

  return families.map(fitted => {
    const own = candidates.filter(candidate => candidate.fitted === fitted)
    if (own.length === 0) return fitted
    const faces = own.filter(({ id }) => spent.has(id)).map(({ copy }) => copy.face)
    const notes = own.map(({ id, copy: { face, bytes }, share }) => {
      const name = `${printWeight(face.weight)} ${face.style}`
      if (spent.has(id)) return `copy of ${name}: ${bytes} B`
      const reason = share > 0 ? `its ${bytes} B are over the budget` : 'no stack names it'
      return `no copy of ${name}: ${reason}`
    })
    return {
      ...fitted,
      faces: [...fitted.faces, ...faces],
      rules: fitted.rules + printRules(faces, fitted.declared, options),
      notes: [...(fitted.notes ?? []), ...notes],
    }
  })
}
