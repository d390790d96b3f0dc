import type { Insertion } from '../common/insertions.ts'
import type { ExternalFont, Options } from '../options/types.ts'
import type { PlacedFamily, PlacementContext } from './place-faces.ts'
import type { Placement } from './placements.ts'
import type { Warning } from '../common/warning.ts'
import { isNamedForIcons } from '../css/family-names.ts'
import { editStacks } from '../css/stack-edits.ts'
import { familyKey } from '../common/faces.ts'
import { describeFailures } from './family.ts'
import { overrideNameFor, placeFaces } from './place-faces.ts'
import {
  externalPlacements,
  nextFontFamilies,
  ownPlacements,
  servicePlacements,
} from './placements.ts'
import { warningAt } from '../common/warning.ts'

export interface Outcome {
  insertions: Insertion[]
  warnings: Warning[]
  /** What a watcher should watch. */
  files: string[]
  families: PlacedFamily[]
}

export interface PassContext extends Omit<PlacementContext, 'files'> {
  partial: boolean
  /** Places faces for these in addition to the stylesheet's own. */
  linked?: Placement[]
  /** The faces of `external` fonts go somewhere else, or the text cannot hold rules. */
  withoutExternal?: boolean
}

export const UNCHANGED: Outcome = { insertions: [], warnings: [], files: [], families: [] }

export function joinOutcomes(outcomes: Outcome[]): Outcome {
  return {
    insertions: outcomes.flatMap(outcome => outcome.insertions),
    warnings: outcomes.flatMap(outcome => outcome.warnings),
    files: outcomes.flatMap(outcome => outcome.files),
    families: outcomes.flatMap(outcome => outcome.families),
  }
}

export function externalFontsOf({ external = [] }: Options): ExternalFont[] {
  return external.map(entry => (typeof entry === 'string' ? { family: entry } : entry))
}

export async function editStylesheet(pass: PassContext): Promise<Outcome> {
  const { sheet, site, options, partial, origin } = pass
  const context = { ...pass, files: new Set<string>() }
  const leftAlone = new Set(nextFontFamilies(sheet).map(familyKey))
  const place = async (placements: Placement[]): Promise<PlacedFamily[]> => {
    const placed = await Promise.all(
      placements
        .filter(({ family }) => !leftAlone.has(familyKey(family)))
        .map(placement => placeFaces(placement, context)),
    )
    return placed.filter(family => family !== undefined)
  }

  const at = Math.min(sheet.preambleEnd, sheet.css.length)
  const declared = [
    ...sheet.imports.flatMap(({ url, start, conditions }) =>
      servicePlacements(url, { at, cause: start, conditions }),
    ),
    ...ownPlacements(sheet),
    ...(pass.linked ?? []),
  ]
  const families = await place(declared)
  for (const { placement, isIcons, failures } of families) {
    const key = familyKey(placement.family)
    const fitted = families.some(
      other => other.faces.length > 0 && familyKey(other.placement.family) === key,
    )
    // Where other stylesheets are out of sight, one of them may hold a weight that can be fitted.
    if (!fitted && (isIcons || (failures.length > 0 && !partial))) leftAlone.add(key)
  }

  const stacks = editStacks(sheet, {
    site,
    partial,
    overrideName: family =>
      leftAlone.has(familyKey(family)) || isNamedForIcons(family)
        ? undefined
        : overrideNameFor(family, options),
  })
  // No rule declares these, so their faces go wherever they are used.
  const external = externalFontsOf(options).filter(
    ({ family }) =>
      stacks.named.has(familyKey(family)) &&
      !declared.some(other => familyKey(other.family) === familyKey(family)),
  )
  if (!pass.withoutExternal) families.push(...(await place(externalPlacements(external, at))))

  // Two imports may ask for the same faces.
  const rules = families
    .map(family => family.insertion)
    .filter(
      (insertion, index, all) =>
        insertion.text &&
        all.findIndex(other => other.at === insertion.at && other.text === insertion.text) ===
          index,
    )
  if (sheet.preambleEnd > sheet.css.length && rules.some(rule => rule.at === at))
    rules.unshift({ at, text: ';' })
  return {
    insertions: [...rules, ...stacks.insertions],
    warnings: families
      .filter(({ failures }) => failures.length > 0)
      .map(({ placement: { family, cause }, failures }) =>
        warningAt(describeFailures(family, failures), family, origin.file, sheet.css, cause),
      ),
    files: [...context.files].sort(),
    families,
  }
}
