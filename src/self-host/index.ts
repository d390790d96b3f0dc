import type { FontDeclaration } from '../options/font-types.ts'
import type { Context } from '../families/context.ts'
import type { Spent } from '../families/copy-budget.ts'
import type { Stylesheet } from '../scan/css/stylesheet.ts'
import type { Fault, OtherDeclaration } from './faults.ts'
import type { ServedFamily } from './serve-family.ts'
import { groupBy, once, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { Problem } from '../common/problem.ts'
import { printable } from '../common/diagnostic.ts'
import { candidatesFor } from './auto-fonts.ts'
import { declaredTwice, weightsNotServed } from './faults.ts'
import { NotOffered } from './provider-session.ts'
import { servedName, serveFamily } from './serve-family.ts'
import { findUsedWeights } from './used-weights.ts'

export interface Delivery {
  /** The families of the `fonts` option. Rejects if one cannot be had. */
  declared: () => Promise<ServedFamily[]>
  /** Looks for a family where `autoFonts` says, and serves the weights that the sheets use. */
  find: (family: string, sheets: Stylesheet[]) => Promise<ServedFamily | undefined>
  /** `isOutput` is for finished files, which hold our own rules under names that we cannot know. */
  faultsAmong: (
    others: OtherDeclaration[],
    sheets: Stylesheet[],
    isOutput: boolean,
  ) => Promise<Fault[]>
  /** What these families have taken of the exact fit's budget. */
  spent: Spent
}

function undeliverable(family: string, error: unknown): unknown {
  if (!(error instanceof Problem)) return error
  const message = `Cannot deliver "${family}": ${error.message}. ${error.remedy}`
  return new Error(printable(`[steadyfont] ${message}`))
}

export function createDelivery(context: Context, timeoutMs?: number): Delivery {
  const { options } = context
  const spent: Spent = new Map()
  const found = new Map<string, Promise<ServedFamily | undefined>>()
  const finders = new WeakMap<Stylesheet[], ReturnType<typeof findUsedWeights>>()

  function serve(entries: FontDeclaration[], usedWeights?: number[]): Promise<ServedFamily> {
    return serveFamily(entries, { ...context, timeoutMs, usedWeights, files: new Set() }, spent)
  }

  const serveDeclared = (entries: FontDeclaration[]): Promise<ServedFamily> =>
    serve(entries).catch(error => Promise.reject(undeliverable(entries[0].family, error)))

  async function search(family: string, weights: number[]): Promise<ServedFamily | undefined> {
    for (const candidate of await candidatesFor(family, context)) {
      try {
        return await serve([candidate], weights)
      } catch (error) {
        if (!(error instanceof NotOffered)) throw undeliverable(family, error)
      }
    }
  }

  const families = groupBy(options.fonts ?? [], font => familyKey(servedName(font)))
  const declared = once(async () => {
    if (options.fit !== 'exact') return Promise.all([...families.values()].map(serveDeclared))
    // They share a budget, which must go the same way on every build.
    const served: ServedFamily[] = []
    for (const entries of families.values()) served.push(await serveDeclared(entries))
    return served
  })

  function find(family: string, sheets: Stylesheet[]): Promise<ServedFamily | undefined> {
    const weightsOf = remember(finders, sheets, () => findUsedWeights(sheets, new Map()))
    const weights = weightsOf(family).possible
    return remember(found, `${weights} ${familyKey(family)}`, () => search(family, weights))
  }

  const faultsAmong: Delivery['faultsAmong'] = async (others, sheets, isOutput) => {
    const all = await declared()
    const stacks = all.flatMap(({ variables, stack }) =>
      variables.map(name => [name, stack] as const),
    )
    const weightsOf = once(() => findUsedWeights(sheets, new Map(stacks)))
    const isRule = ({ position }: OtherDeclaration): boolean =>
      Boolean(position?.text?.startsWith('@font-face', position.offset))
    const rivals = isOutput ? others.filter(other => !isRule(other)) : others
    const faults: Fault[] = []
    for (const served of all) {
      const used = served.offered.length > 0 ? weightsOf()(served.name).likely : []
      const twice = await declaredTwice(served, rivals)
      faults.push(...twice, ...served.faults, ...(await weightsNotServed(served, others, used)))
    }
    return faults
  }

  return { spent, declared, find, faultsAmong }
}
