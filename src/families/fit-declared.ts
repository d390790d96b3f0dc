// From one declaration of a family to the text of its override faces.
import type { Category, OverrideFace, WebFace } from '../common/faces.ts'
import type { Styles } from '../scan/css/styles.ts'
import type { FitSettings } from '../fit/fit-family.ts'
import type { Asset } from '../io/assets.ts'
import type { Origin } from '../io/locate.ts'
import type { Options } from '../options/types.ts'
import type { Context } from './context.ts'
import type { Failure, FamilyResult } from './family-result.ts'
import type { FamilyText } from './samples.ts'
import type { StandIn } from './stand-ins.ts'
import { minBy } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { overlaps } from '../common/ranges.ts'
import { stretchRange } from '../common/stretch.ts'
import { isNamedForIcons, isNamedForSymbols } from '../scan/css/family-names.ts'
import { isRented } from '../scan/css/font-service.ts'
import { printOverrideFaces, printStandInFace, underConditions } from '../scan/css/print.ts'
import { refuse } from '../options/rules.ts'
import { fitFamily } from './family.ts'
import { linesFor } from './lines.ts'
import { isIgnored, isNameOf, overrideNameFor } from './names.ts'
import { samplesFor } from './samples.ts'
import { findStandIns } from './stand-ins.ts'

/** One family, as one place declares it. */
export interface DeclaredFamily {
  family: string
  faces: () => Promise<WebFace[] | Failure>
  /** The `@media` and `@supports` preludes that its override faces need around them. */
  conditions: string[]
  /** What its URLs start from. */
  origin: Origin
  /** For the report. */
  note?: string
  /** Why its linked stylesheet was not read, unless there was simply no network. */
  refusal?: Failure
  /** Its linked stylesheet's URL, if that names no version and could. */
  unpinnedUrl?: string
}

export interface FittedFamily<Declared = DeclaredFamily> extends FamilyResult {
  declared: Declared
  /** Each rule begins with a line break. */
  rules: string
  /** For an icon font. Their rules are not among the others, since they need their files' URLs. */
  standIns?: StandIn[]
  /** Stacks should name its override. The faces may be the author's, or from an earlier run. */
  hasOverride: boolean
  /** Why it was given no faces on purpose, in the report's words. */
  skipped?: string
  /** The files that the result depends on. */
  files: string[]
}

export interface FitContext extends Context {
  styles: Styles
  /** Whether a stand-in would be loaded and named, should the family be an icon font. */
  wantsStandIn: (family: string) => boolean
  textIn?: (family: string) => Promise<FamilyText>
}

export const ICON_FONT = 'an icon or symbol font'

function commonestGeneric(family: string, { timesFollowedBy }: Styles): Category | undefined {
  const categories: Category[] = ['monospace', 'sans-serif', 'serif']
  const following = categories.filter(category => timesFollowedBy(family, category) > 0)
  return minBy(following, category => -timesFollowedBy(family, category))
}

function fallbacksFor(family: string, { fallbacks = {} }: Options): string[] | undefined {
  if (Array.isArray(fallbacks)) return fallbacks
  const name = Object.keys(fallbacks).find(key => isNameOf(key, family))
  return name === undefined ? undefined : fallbacks[name]
}

async function settingsFor(
  family: string,
  faces: WebFace[],
  { options, styles, textIn }: FitContext,
): Promise<FitSettings> {
  const { fit = 'balanced', categoryFallbacks, safariLineHeight } = options
  const text = await textIn?.(family)
  const forCopies = fit === 'exact' && {
    samples: samplesFor(faces, text, options),
    moreCharacters: options.exact?.characters,
    isRented: faces.some(({ urls }) => urls.some(isRented)),
  }
  return {
    fit,
    safariLineHeight,
    categoryFallbacks,
    fallbacks: fallbacksFor(family, options),
    text: styles.text(),
    generic: commonestGeneric(family, styles),
    ...forCopies,
    lines: text && linesFor(faces, text),
  }
}

function isOverrideFor(override: WebFace, face: WebFace): boolean {
  if (face.styledByFile) return true
  const sharesWeight = !face.weight || !override.weight || overlaps(face.weight, override.weight)
  const sharesWidth = overlaps(stretchRange(face.stretch), stretchRange(override.stretch))
  return sharesWeight && sharesWidth && override.style === face.style
}

export function printRules(
  faces: OverrideFace[],
  declared: DeclaredFamily,
  options: Options,
): string {
  const name = overrideNameFor(declared.family, options)!
  return underConditions(printOverrideFaces(name, faces), declared.conditions)
}

export function printStandIns(
  { standIns = [], declared }: FittedFamily,
  urlOf: (asset: Asset) => string,
  options: Options,
): string {
  const rules = standIns.map(({ face, asset }) =>
    printStandInFace(overrideNameFor(declared.family, options)!, face, urlOf(asset)),
  )
  return underConditions(rules.join(''), declared.conditions)
}

/** Weights and styles that one of `existingFaces` is the override for are left out. */
export async function fitDeclared<Declared extends DeclaredFamily>(
  declared: Declared,
  existingFaces: WebFace[],
  context: FitContext,
): Promise<FittedFamily<Declared>> {
  const { options } = context
  const { family, origin, note } = declared
  const unread = { faces: [], sources: [], failures: [], files: [] }
  const nothing = { ...unread, declared, rules: '', hasOverride: false }
  if (isIgnored(family, options)) return { ...nothing, skipped: 'ignoreFamilies' }
  const asIcons = { ...nothing, skipped: ICON_FONT }
  const wantsStandIn = (): boolean => options.iconStandIns !== false && context.wantsStandIn(family)
  const isSymbols = isNamedForSymbols(family)
  const mayBeIcons = isNamedForIcons(family) && overrideNameFor(family, options)
  if (isSymbols && !(mayBeIcons && wantsStandIn())) return asIcons

  const name =
    overrideNameFor(family, options) ??
    refuse(`\`overrideName\` must return a new name for "${family}", such as "${family} override".`)
  if (options.skipFontFaceGeneration?.(name)) {
    return { ...nothing, hasOverride: true, skipped: 'skipFontFaceGeneration' }
  }

  const all = await declared.faces()
  if (!Array.isArray(all)) return isSymbols ? asIcons : { ...nothing, failures: [all] }
  const existing = existingFaces.filter(face => familyKey(face.family) === familyKey(name))
  const faces = all.filter(face => !existing.some(override => isOverrideFor(override, face)))
  const hasOverride = existing.length > 0
  const hasStandIn = existing.some(({ standInUrl }) => standInUrl)
  if (faces.length === 0) return { ...(isSymbols || hasStandIn ? asIcons : nothing), hasOverride }

  async function withStandIns(): Promise<FittedFamily<Declared>> {
    const found = await findStandIns(faces, { ...context, origin })
    return { ...asIcons, ...found, hasOverride: hasOverride || found.standIns.length > 0 }
  }
  if (isSymbols) return withStandIns()

  const settings = await settingsFor(family, faces, context)
  const result = await fitFamily(faces, { ...context, origin, settings })
  if (result.isIcons && result.failures.length === 0 && wantsStandIn()) return withStandIns()
  const rules = printRules(result.faces, declared, options)
  return {
    ...result,
    declared,
    rules,
    notes: [...(note ? [note] : []), ...(result.notes ?? [])],
    hasOverride: rules !== '' || hasOverride,
    skipped: result.isIcons ? ICON_FONT : undefined,
  }
}
