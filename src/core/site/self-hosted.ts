// Finds a place for the rules of the fonts that `fonts` and `autoFonts` serve.
import type { Spent } from '../../families/copy-budget.ts'
import type { Fault } from '../../self-host/faults.ts'
import type { ServedFamily } from '../../self-host/serve-family.ts'
import type { Scope } from './elsewhere.ts'
import type { PlaceFinder } from './find-places.ts'
import type { Outline, Use } from './outline.ts'
import type { Place } from './places.ts'
import type { Workspace } from './workspace.ts'
import { familyKey } from '../../common/faces.ts'
import { isIgnored } from '../../families/names.ts'
import { undeclaredUses } from './outline.ts'
import { servedFamilies } from './workspace.ts'

export interface SelfHostedFonts {
  /** `isInOption` tells those that `fonts` lists from those that `autoFonts` found. */
  families: { served: ServedFamily; places: Place[]; isInOption: boolean }[]
  /** The names that `autoFonts` looked for in vain. */
  notFound: Use[]
  spent: Spent
  faults: Fault[]
}

export async function placeSelfHosted(
  outline: Outline,
  finder: PlaceFinder,
  scope: Scope,
  workspace: Workspace,
): Promise<SelfHostedFonts> {
  const { options, project, delivery } = workspace
  const { sheets } = outline.styles
  const families: SelfHostedFonts['families'] = []

  async function whereUsed({ name, variables }: ServedFamily): Promise<Place[]> {
    const users = finder.whereUsed(familyKey(name), variables)
    return users.length > 0 && variables.length > 0 ? users : finder.everywhere(familyKey(name))
  }

  /** Where this gives no place, the rules go in each page's head. */
  async function placesFor(served: ServedFamily): Promise<Place[]> {
    if (scope === 'edited') return []
    if (!project.head) return whereUsed(served)
    return project.head === 'build' && !options.inlineRules ? finder.atEntries() : []
  }

  for (const served of await servedFamilies(workspace)) {
    families.push({ served, places: await placesFor(served), isInOption: true })
  }
  const undeclared = options.autoFonts ? undeclaredUses(outline) : []
  const wanted = undeclared.filter(({ name }) => !isIgnored(name, options))
  const found = await Promise.all(
    wanted.map(async ({ name }) => (await delivery()).find(name, sheets())),
  )
  for (const served of new Set(found.flatMap(family => family ?? []))) {
    families.push({ served, places: await whereUsed(served), isInOption: false })
  }

  // Further down a stack, an unknown name is probably a font that some visitors have installed.
  const notFound = wanted.filter(({ leadsStack }, index) => leadsStack && !found[index])
  if (families.length === 0) return { families, notFound, spent: new Map(), faults: [] }
  const { spent, faultsAmong } = await delivery()
  const faults = await faultsAmong(outline.declared, sheets(), scope === 'edited')
  return { families, notFound, spent, faults }
}
