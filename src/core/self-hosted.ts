// The way to the `fonts` and `autoFonts` options. Without them, the code for those is not loaded.
import type { Context } from '../families/context.ts'
import type { Spent } from '../families/copy-budget.ts'
import type { ServedFamily } from '../self-host/serve-family.ts'
import type { BuildFacts } from './facts.ts'
import type { Finding } from './finding.ts'
import type { Homes } from './homes.ts'
import type { Outline, Use } from './outline.ts'
import type { Place } from './places.ts'
import type { Scope } from './site.ts'
import { once } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { isIgnored } from '../families/override-name.ts'
import { undeclaredUses } from './outline.ts'

export interface Hosted {
  /** `isInOption` tells those that `fonts` lists from those that `autoFonts` found. */
  families: { served: ServedFamily; places: Place[]; isInOption: boolean }[]
  /** The names that `autoFonts` looked for in vain. */
  notFound: Use[]
  spent: Spent
  faults: Finding[]
}

export interface SelfHosted {
  /** Those of the `fonts` option. Rejects if one cannot be had. */
  families: () => Promise<ServedFamily[]>
  /** Those and the ones that `autoFonts` finds, each with the places for its rules. */
  place: (outline: Outline, homes: Homes, scope: Scope) => Promise<Hosted>
}

export function openSelfHosted(context: Context, facts: BuildFacts): SelfHosted {
  const { options } = context
  const delivery = once(async () => (await import('../self-host/index.ts')).createDelivery(context))
  const families = async (): Promise<ServedFamily[]> =>
    options.fonts?.length ? (await delivery()).declared() : []

  async function whereUsed({ name, variables }: ServedFamily, homes: Homes): Promise<Place[]> {
    const users = homes.whereUsed(familyKey(name), variables)
    return users.length > 0 && variables.length > 0 ? users : homes.everywhere(familyKey(name))
  }

  /** A page whose stylesheets lack the rules gets them in its head. */
  async function placesFor(served: ServedFamily, homes: Homes, scope: Scope): Promise<Place[]> {
    if (scope === 'finished') return []
    if (!facts.head) return whereUsed(served, homes)
    return facts.head === 'build' && !options.inlineRules ? homes.atEntries() : []
  }

  async function place(outline: Outline, homes: Homes, scope: Scope): Promise<Hosted> {
    const hosted: Hosted = { families: [], notFound: [], spent: new Map(), faults: [] }
    for (const served of await families()) {
      const places = await placesFor(served, homes, scope)
      hosted.families.push({ served, places, isInOption: true })
    }

    const { sheets } = outline.styles
    const undeclared = undeclaredUses(outline)
    const wanted = options.autoFonts ? undeclared.filter(use => !isIgnored(use.name, options)) : []
    const found = await Promise.all(
      wanted.map(async ({ name }) => (await delivery()).find(name, sheets())),
    )
    for (const served of new Set(found.flatMap(family => family ?? []))) {
      hosted.families.push({ served, places: await whereUsed(served, homes), isInOption: false })
    }
    // Further down a stack, an unknown name is probably a font that some visitors have installed.
    hosted.notFound = wanted.filter(({ leadsStack }, index) => leadsStack && !found[index])
    if (hosted.families.length === 0) return hosted
    const { spent, faultsAmong } = await delivery()
    return {
      ...hosted,
      spent,
      faults: await faultsAmong(outline.declared, sheets(), scope === 'finished'),
    }
  }

  return { families, place }
}
