// The exact fit's copies are in a stylesheet that blocks rendering, so a site gets only so many.
import type { FontCopy, OverrideFace } from '../common/faces.ts'
import type { FitContext, FittedFamily } from './fit-declared.ts'
import { sum } from '../common/collections.ts'
import { familyKey, styleKey } from '../common/faces.ts'
import { printWeight } from '../scan/css/print.ts'
import { printRules } from './fit-declared.ts'

/** The bytes that the budget has been spent on: for each face, and for making its copy full. */
export type Spent = Map<string, number>

export interface BudgetContext extends FitContext {
  /** Whether some stack names the family, or may do so out of sight. */
  isNamed: (family: string) => boolean
  /** The copies that are chosen here are added to it. */
  spent: Spent
}

interface Purchase {
  id: string
  bytes: number
  worth: number
  /** It is of no use without this one. */
  needs?: string
}

const DEFAULT_BUDGET = 14_000

// What a full copy's further characters are worth, as a share of the short copy's worth.
const WORTH_OF_THE_REST = 0.01

function idsOf({ declared }: FittedFamily, { short }: FontCopy): [short: string, full: string] {
  const id = `${familyKey(declared.family)} ${styleKey(short.face)}`
  return [id, `${id} in full`]
}

function purchasesOf(fitted: FittedFamily): Purchase[] {
  return (fitted.copies ?? []).flatMap(copy => {
    const { short, full, usage } = copy
    const [id, fullId] = idsOf(fitted, copy)
    return [
      { id, bytes: short.bytes, worth: usage },
      { id: fullId, bytes: full.bytes - short.bytes, worth: usage * WORTH_OF_THE_REST, needs: id },
    ]
  })
}

function spend(purchases: Purchase[], { options: { exact }, spent }: BudgetContext): void {
  const budget = exact?.budget ?? (exact?.faces ? Infinity : DEFAULT_BUDGET)
  purchases.sort((a, b) => b.worth - a.worth || (a.id < b.id ? -1 : 1))
  for (const { id, bytes, needs } of purchases) {
    const fits = sum(spent.values(), Number) + bytes <= budget
    if (fits && !spent.has(id) && (!needs || spent.has(needs))) spent.set(id, bytes)
  }
}

/** Adds the copies that the budget allows to the families' rules, the most used first. */
export function withCopies<Fitted extends FittedFamily>(
  families: Fitted[],
  context: BudgetContext,
): Fitted[] {
  const { options, spent, isNamed } = context
  spend(families.filter(({ declared }) => isNamed(declared.family)).flatMap(purchasesOf), context)

  function choose(fitted: Fitted, copy: FontCopy): { face?: OverrideFace; note: string } {
    const { short, full } = copy
    const [id, fullId] = idsOf(fitted, copy)
    const name = `copy of ${printWeight(short.face.weight)} ${short.face.style}`
    if (spent.has(fullId)) return { face: full.face, note: `${name}: ${full.bytes} B` }
    if (spent.has(id)) return { face: short.face, note: `short ${name}: ${short.bytes} B` }
    if (!isNamed(fitted.declared.family)) return { note: `no ${name}: no stack names it` }
    return { note: `no ${name}: its ${short.bytes} B are over the budget` }
  }

  return families.map(fitted => {
    if (!fitted.copies?.length) return fitted
    const choices = fitted.copies.map(copy => choose(fitted, copy))
    const faces = choices.flatMap(({ face }) => face ?? [])
    return {
      ...fitted,
      faces: [...fitted.faces, ...faces],
      rules: fitted.rules + printRules(faces, fitted.declared, options),
      notes: [...(fitted.notes ?? []), ...choices.map(({ note }) => note)],
    }
  })
}
