// Gathers what a build has seen into the evidence for its last warnings.
import type { Evidence, Finding } from '../core/findings.ts'
import type { PlacedFamily } from '../core/fit-placement.ts'
import type { Placement } from '../core/placements.ts'
import type { SitePass } from '../core/site-pass.ts'
import type { Run } from './passes.ts'
import { familyKey } from '../common/faces.ts'
import { joinSites } from '../scan/css/site.ts'
import { usageFindings } from '../core/findings.ts'
import { isIgnored } from '../core/override-name.ts'
import { externalPlacements } from '../core/placements.ts'
import type { Site } from '../scan/css/site.ts'
import { nearestWords } from '../common/nearest.ts'
import { printable } from '../common/warning.ts'

/** A declared font with a variable is used through that, and an `external` one may be in a head. */
function fontsToAccountFor(families: PlacedFamily[], run: Run, withExternal: boolean): Placement[] {
  const { options, facts } = run
  const withVariable = options.fonts?.filter(({ cssVariable }) => cssVariable) ?? []
  const exempt = new Set(withVariable.map(({ family, as }) => familyKey(as ?? family)))
  const fitted = families.filter(({ hasOverride, skipped }) => hasOverride && !skipped)
  const external = withExternal && !facts.externalInHead ? externalPlacements(run) : []
  const all = [...external, ...fitted.map(({ placement }) => placement)]
  return all.filter(({ family }) => !exempt.has(familyKey(family)) && !isIgnored(family, options))
}

/** A key of `fallbacks` that is no font of the site's does nothing. */
async function strayFallbacks(site: Site, isWholeSite: boolean, run: Run): Promise<Finding[]> {
  const { options, facts, source } = run
  const keys = Array.isArray(options.fallbacks) ? [] : Object.keys(options.fallbacks ?? {})
  const unseen = keys.filter(key => !site.families.has(familyKey(key)))
  if (unseen.length === 0 || facts.side?.isServer) return []

  const families = new Map([...site.families, ...(await source.facts()).site.families])
  const stray = unseen.filter(key => !families.has(familyKey(key)))
  return stray.map(family => {
    const [nearest] = nearestWords(family, [...families.values()])
    const message =
      `\`fallbacks\` has a list for "${family}", but the site has no web font of that name. ` +
      (nearest
        ? `Did you mean "${nearest}"?`
        : 'Use the name in its @font-face rule, or remove it.')
    return {
      message: printable(message),
      file: facts.root,
      line: 1,
      column: 1,
      family,
      summary: 'in `fallbacks`, but not in the site',
      isDoubtful: !isWholeSite && !nearest,
    }
  })
}

async function findingsFrom(evidence: Omit<Evidence, 'ownTexts'>, run: Run): Promise<Finding[]> {
  const { options, ownTexts, project } = run
  return [
    ...(await usageFindings({ ...evidence, ownTexts }, options, project.root)),
    ...(await strayFallbacks(evidence.site, evidence.isWholeSite, run)),
  ]
}

export async function wholeSiteFindings(history: SitePass[], run: Run): Promise<Finding[]> {
  const last = history.at(-1)
  if (!last || run.facts.isLibrary) return []
  const mentions = history.flatMap(pass => pass.mentions)
  const named = new Set(run.sides.all().flatMap(({ knowledge }) => [...(knowledge?.named ?? [])]))
  for (const [key, choice] of run.sides.own.choices) {
    const inStyles = mentions.some(each => each.key === key && each.part.document.kind !== 'script')
    if (!choice && !inStyles) named.delete(key)
  }

  const unread = history.flatMap(pass => pass.unread)
  const fitted = fontsToAccountFor(run.messages.families(), run, true).filter(({ family }) =>
    last.site.families.has(familyKey(family)),
  )
  return findingsFrom({ site: last.site, named, mentions, unread, fitted, isWholeSite: true }, run)
}

/** For a host that has shown only some files, of which `seen` are the passes. */
export async function partialFindings(
  seen: SitePass[],
  editsScripts: boolean,
  run: Run,
): Promise<Finding[]> {
  if (seen.length === 0) return []
  const source = await run.source.facts()
  const willBeEdited = source.mentions.filter(({ part: { document } }) =>
    document.kind === 'script' ? editsScripts : !document.readOnly,
  )
  const named = [...seen.flatMap(pass => [...pass.named]), ...willBeEdited.map(({ key }) => key)]
  const inSight = seen.flatMap(pass => pass.mentions)
  const evidence = {
    site: joinSites(seen.map(pass => pass.site)),
    named: new Set(named),
    // Only a stack that was compiled is surely one, and so can be said to lack its font.
    mentions: [
      ...inSight,
      ...source.mentions.map(mention => ({ ...mention, mayBeWebFont: false })),
    ],
    unread: [...source.unread, ...seen.flatMap(pass => pass.unread)],
    fitted: fontsToAccountFor(
      seen.flatMap(pass => pass.families),
      run,
      false,
    ),
    isWholeSite: false,
  }
  return findingsFrom(evidence, run)
}
