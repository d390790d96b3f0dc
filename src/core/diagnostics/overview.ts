// Joins what a build has seen, perhaps in several rounds, so that advice is on the whole site.
import type { Position } from '../../common/diagnostic.ts'
import type { FittedFamily } from '../../families/fit-declared.ts'
import type { Families } from '../../scan/css/styles.ts'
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

export interface Overview extends Pick<Outline, 'uses' | 'unread'> {
  families: Families
  /** The fonts that were fitted, or would be if they were used, and that no stack profits from. */
  unnamed: FamilyDeclaration[]
  /** Where a script works out a font's link or name. */
  computed: Position[]
  /** No part of the site was out of sight. */
  isComplete: boolean
}

/** A self-hosted font with a variable is used through that, and one in a head may be anywhere. */
function fontsToAccountFor(
  sites: Site[],
  isComplete: boolean,
  workspace: Workspace,
): FamilyDeclaration[] {
  const { options, project } = workspace
  const external = isComplete && !project.externalInHead ? declaredAsExternal(workspace) : []
  const selfHosted = sites
    .flatMap(site => site.selfHosted.families)
    .filter(({ served }) => served.variables.length === 0 && !served.iconClass)
    .map(({ served: { fitted } }) => ({ ...fitted, declared: { ...fitted.declared, id: '' } }))
  const fitted = [...sites.flatMap(({ families }) => families), ...selfHosted]
    .filter(({ hasOverride, skipped }) => hasOverride && !skipped)
    .map(({ declared }): FamilyDeclaration => declared)
  const own = [...external, ...fitted].filter(
    ({ family, hasOtherFallback }) => !hasOtherFallback && !isIgnored(family, options),
  )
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
  const fonts = fontsToAccountFor(sites, isComplete, workspace)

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
  const selfHosted = sites
    .flatMap(site => site.selfHosted.families)
    .map(({ served }) => served.fitted)
  // A server's build and a browser's meet the same declarations.
  const byId = groupBy(
    sites.flatMap(({ families }) => families),
    ({ declared }) => declared.id,
  )
  const placed = [...byId.values()].map(same => same.find(({ rules }) => rules) ?? same[0])
  return [...new Map(selfHosted.map(fit => [fit.declared.family, fit])).values(), ...placed]
}
