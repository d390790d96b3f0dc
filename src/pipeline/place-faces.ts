import type { Insertion } from '../common/insertions.ts'
import type { Site } from '../css/site.ts'
import type { Stylesheet } from '../css/stylesheet.ts'
import type { Category } from '../common/faces.ts'
import type { FitSettings } from '../fit/fit-family.ts'
import type { Options } from '../options/types.ts'
import type { Cache } from '../sources/cache.ts'
import type { Origin, Project } from '../sources/locate.ts'
import type { FamilyResult } from './family.ts'
import type { Placement } from './placements.ts'
import { join } from 'node:path'
import { groupBy, minBy } from '../common/collections.ts'
import { isNamedForIcons } from '../css/family-names.ts'
import { printOverrideFace } from '../css/print.ts'
import { familyKey } from '../common/faces.ts'
import { refuse } from '../options/rules.ts'
import { fitFamily } from './family.ts'
import { withoutOverridden } from './placements.ts'

export interface PlacementContext {
  options: Options
  project: Project
  cache: Cache
  site: Site
  sheet: Stylesheet
  origin: Origin
  files: Set<string>
}

export interface PlacedFamily extends FamilyResult {
  placement: Placement
  insertion: Insertion
  /** Why it has no faces, when that is as it should be. */
  skipped?: string
}

/** Gives nothing when the user's function has no usable name for the family. */
export function overrideNameFor(family: string, options: Options): string | undefined {
  const naming = options.overrideName ?? options.fallbackName
  const name: unknown = naming ? naming(family) : `${family} override`
  return typeof name === 'string' && name.trim() !== '' && familyKey(name) !== familyKey(family)
    ? name
    : undefined
}

function commonest(generics: Category[]): Category | undefined {
  return minBy(groupBy(generics.toSorted(), generic => generic).values(), same => -same.length)?.[0]
}

function settingsFor(family: string, { options, site }: PlacementContext): FitSettings {
  const { fit = 'balanced', fallbacks, categoryFallbacks, safariLineHeight } = options
  const own = Array.isArray(fallbacks)
    ? fallbacks
    : Object.entries(fallbacks ?? {}).find(([name]) => familyKey(name) === familyKey(family))?.[1]
  return {
    fit,
    safariLineHeight,
    fallbacks: own,
    categoryFallbacks,
    generic: commonest(site.genericsAfter(family)),
  }
}

export async function placeFaces(
  placement: Placement,
  context: PlacementContext,
): Promise<PlacedFamily | undefined> {
  const { options, project, cache, sheet, files } = context
  const { family, at, conditions } = placement
  const nothing: PlacedFamily = {
    placement,
    insertion: { at, text: '' },
    faces: [],
    sources: [],
    failures: [],
  }
  if (isNamedForIcons(family)) return { ...nothing, isIcons: true, skipped: 'an icon font' }
  const name =
    overrideNameFor(family, options) ??
    refuse(`\`overrideName\` must return a new name for "${family}", such as "${family} override".`)
  if (options.skipFontFaceGeneration?.(name))
    return { ...nothing, skipped: 'skipFontFaceGeneration' }

  const remote = options.remote ?? true
  const declared = await placement.faces(remote, cache)
  if (!Array.isArray(declared)) return { ...nothing, failures: [declared] }
  const faces = withoutOverridden(declared, name, sheet)
  if (faces.length === 0) return undefined

  const origin = placement.isExternal ? { file: join(project.root, 'index.css') } : context.origin
  const result = await fitFamily(faces, {
    origin,
    project,
    files,
    cache,
    remote,
    resolvePath: options.resolvePath,
    settings: settingsFor(family, context),
  })
  const newline = sheet.css.includes('\r\n') ? '\r\n' : '\n'
  const rules = result.faces.map(face => newline + printOverrideFace(name, face)).join('')
  const text =
    rules && conditions.reduceRight((inner, condition) => `${newline}${condition}{${inner}}`, rules)
  return {
    ...result,
    placement,
    insertion: { at, text },
    skipped: result.isIcons ? 'an icon font' : undefined,
  }
}
