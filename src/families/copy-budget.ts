// The exact fit's copies are in a stylesheet that blocks rendering, so a site gets only so many.
import type { Copy, FontCopy } from '../common/faces.ts'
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

export const DEFAULT_BUDGET = 14_000

// The characters that a face was not seen to set, beside those that it was.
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

  function chosenOf(fitted: Fitted, copy: FontCopy): Copy | undefined {
    const [id, fullId] = idsOf(fitted, copy)
    if (spent.has(fullId)) return copy.full
    return spent.has(id) ? copy.short : undefined
  }

  function noteOn(fitted: Fitted, copy: FontCopy): string {
    const { face, bytes } = copy.short
    const name = `${printWeight(face.weight)} ${face.style}`
    const chosen = chosenOf(fitted, copy)
    if (chosen) return `${chosen === copy.short ? 'short ' : ''}copy of ${name}: ${chosen.bytes} B`
    const isTooLarge = isNamed(fitted.declared.family)
    const reason = isTooLarge ? `its ${bytes} B are over the budget` : 'no stack names it'
    return `no copy of ${name}: ${reason}`
  }

  return families.map(fitted => {
    const { copies = [], notes = [] } = fitted
    if (copies.length === 0) return fitted
    const faces = copies.flatMap(copy => chosenOf(fitted, copy)?.face ?? [])
    return {
      ...fitted,
      faces: [...fitted.faces, ...faces],
      rules: fitted.rules + printRules(faces, fitted.declared, options),
      notes: [...notes, ...copies.map(copy => noteOn(fitted, copy))],
    }
  })
}
