// Joins what a build has seen, perhaps in several rounds, into the grounds for its advice.
import type { Position } from '../common/diagnostic.ts'
import type { Families } from '../scan/css/styles.ts'
import type { Declared } from './declarations.ts'
import type { Outline, Use } from './outline.ts'
import type { Site, Workspace } from './site.ts'
import { familyKey } from '../common/faces.ts'
import { isIgnored } from '../families/override-name.ts'
import { declaredAsExternal } from './declarations.ts'
import { positionIn } from './document.ts'
import { editStacks } from './stack-edits.ts'

export interface Evidence extends Pick<Outline, 'uses' | 'unread'> {
  families: Families
  /** The fonts that were fitted, or would be if they were used, and that no stack profits from. */
  unnamed: Declared[]
  /** Where a script works out a font's link or name. */
  computed: Position[]
  /** No part of the site was out of sight. */
  isComplete: boolean
}

/** A self-hosted font with a variable is used through that, and one in a head may be anywhere. */
function fontsToAccountFor(sites: Site[], isComplete: boolean, workspace: Workspace): Declared[] {
  const { options, facts } = workspace
  const external = isComplete && !facts.externalInHead ? declaredAsExternal(workspace) : []
  const hosted = sites
    .flatMap(site => site.hosted.families)
    .filter(({ served }) => served.variables.length === 0 && !served.iconClass)
    .map(({ served: { fitted } }) => ({ ...fitted, declared: { ...fitted.declared, id: '' } }))
  const fitted = [...sites.flatMap(({ families }) => families), ...hosted]
    .filter(({ hasOverride, skipped }) => hasOverride && !skipped)
    .map(({ declared }): Declared => declared)
  const own = [...external, ...fitted].filter(
    ({ family, hasOtherFallback }) => !hasOtherFallback && !isIgnored(family, options),
  )
  return [...new Map(own.map(declared => [familyKey(declared.family), declared])).values()]
}

/** `survey` stands for the files that are yet to be shown, and will be edited when they are. */
export function gatherEvidence(
  sites: Site[],
  isComplete: boolean,
  workspace: Workspace,
  survey?: Outline,
): Evidence {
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
