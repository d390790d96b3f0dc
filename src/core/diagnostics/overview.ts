// Joins what a build has seen, perhaps in several rounds, so that advice is on the whole site.
import type { Position } from '../../common/diagnostic.ts'
import type { FittedFamily } from '../../families/fit-declared.ts'
import type { Options } from '../../options/types.ts'
import type { Families } from '../../scan/css/styles.ts'
import type { ServedFamily } from '../../self-host/serve-family.ts'
import type { FamilyDeclaration } from '../site/declarations.ts'
import type { Outline, Use } from '../site/outline.ts'
import type { Site } from '../site/site.ts'
import type { Workspace } from '../site/workspace.ts'
import { groupBy } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { isIgnored } from '../../families/names.ts'
import { positionIn } from '../documents/document.ts'
import { editStacks } from '../plan/stack-edits.ts'
import { declaredAsExternal } from '../site/declarations.ts'

type Font = Pick<FamilyDeclaration, 'family' | 'position' | 'hasOtherFallback'>

export interface Overview extends Pick<Outline, 'uses' | 'unread'> {
  families: Families
  /** The fonts that were fitted, or would be if they were used, and that no stack profits from. */
  unnamed: Font[]
  /** Where a script works out a font's link or name. */
  computed: Position[]
  /** No part of the site was out of sight. */
  isComplete: boolean
}

function servedIn(sites: Site[]): ServedFamily[] {
  return sites.flatMap(site => site.selfHosted.families).map(({ served }) => served)
}

/** The fonts that some stack ought to name. */
function fontsToName(sites: Site[], external: Font[], options: Options): Font[] {
  // A self-hosted font with a variable or a class is used through that.
  const selfHosted = servedIn(sites).filter(each => each.variables.length === 0 && !each.iconClass)
  const fits = [...sites.flatMap(site => site.families), ...selfHosted.map(each => each.fitted)]
  const fitted = fits.filter(({ hasOverride, skipped }) => hasOverride && !skipped)
  const all: Font[] = [...external, ...fitted.map(({ declared }) => declared)]
  const own = all.filter(each => !each.hasOtherFallback && !isIgnored(each.family, options))
  return [...new Map(own.map(declared => [familyKey(declared.family), declared])).values()]
}

/** `survey` stands for the files that are yet to be shown, and will be edited when they are. */
export function overviewOf(
  sites: Site[],
  isComplete: boolean,
  workspace: Workspace,
  survey?: Outline,
): Overview {
  const outlines = survey ? [...sites, survey] : sites
  const seen = sites.flatMap(site => site.uses)
  // Only a stack that was compiled is surely one, and so can be said to lack its font.
  const surveyed = (survey?.uses ?? []).map((use): Use => ({ ...use, mayBeWebFont: false }))
  const named = new Set([
    ...sites.flatMap(site => [...editStacks(site.uses, site).named]),
    ...seen.filter(({ isEdited }) => isEdited).map(({ key }) => key),
    ...surveyed.filter(use => use.inCss && !use.document.readOnly).map(({ key }) => key),
  ])
  const documents = outlines.flatMap(outline => outline.documents.map(each => each.document))
  // An `external` font whose faces are in a framework's head may be used anywhere.
  const checksExternal = isComplete && !workspace.project.externalInHead
  const external = checksExternal ? declaredAsExternal(workspace) : []
  const fonts = fontsToName(sites, external, workspace.options)

  return {
    isComplete,
    uses: [...seen, ...surveyed],
    unread: outlines.flatMap(({ unread }) => unread),
    families: new Map(outlines.flatMap(({ styles }) => [...styles.families])),
    unnamed: fonts.filter(({ family }) => !named.has(familyKey(family))),
    computed: documents.flatMap(
      document => document.script?.computed.map(({ at }) => positionIn(document, at)) ?? [],
    ),
  }
}

export function fitsIn(sites: Site[]): FittedFamily[] {
  const selfHosted = servedIn(sites).map(({ fitted }) => fitted)
  const families = sites.flatMap(site => site.families)
  // A server's build and a browser's meet the same declarations.
  const byId = groupBy(families, ({ declared }) => declared.id)
  const placed = [...byId.values()].map(same => same.find(({ rules }) => rules) ?? same[0])
  return [...new Map(selfHosted.map(fit => [fit.declared.family, fit])).values(), ...placed]
}
