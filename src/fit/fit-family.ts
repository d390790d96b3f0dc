import type { Category, OverrideFace } from '../common/faces.ts'
import type { Design } from '../font/classify.ts'
import type { Profile } from '../font/profile.ts'
import type { SystemFont } from '../font/system-fonts.ts'
import type { Fit } from '../common/faces.ts'
import { isGeneric } from '../css/family-names.ts'
import { findSystemFont } from '../font/system-fonts.ts'
import { overrideFaces, planFaces } from './override-faces.ts'
import { spacerFaces } from './safari.ts'

export interface FitSettings {
  fit: Fit
  safariLineHeight?: boolean
  /** The user's choice for this family. */
  fallbacks?: string[]
  categoryFallbacks?: Partial<Record<string, string[]>>
  /** The generic family that the site's stacks put after this one. */
  generic?: Category
}

export interface FontFacts extends Design {
  /** The database's category for it. */
  listed?: Category
}

export interface FittedFamily {
  faces: OverrideFace[]
  category: Category
  systemFonts: SystemFont[]
  plan: Profile[][]
}

/** Each pair is one font for Windows, macOS, iOS and Linux, and one for Android. */
const SYSTEM_FONTS: Partial<Record<Category, string[]>> = {
  'sans-serif': ['Arial', 'Roboto'],
  serif: ['Times New Roman', 'Noto Serif'],
  monospace: ['Courier New', 'Droid Sans Mono'],
}

function categoryOf(
  { stated, listed, apparent }: FontFacts,
  generic: Category | undefined,
): Category {
  // A proportional font would be far off in a fixed-pitch fallback, whatever its stack says.
  const proportional = apparent !== undefined
  const candidates = [
    stated === 'monospace' ? stated : undefined,
    listed,
    stated,
    generic,
    apparent,
  ]
  return (
    candidates.find(
      category => category && SYSTEM_FONTS[category] && !(proportional && category === 'monospace'),
    ) ?? 'sans-serif'
  )
}

export async function fitProfiles(
  profiles: Profile[],
  facts: FontFacts,
  settings: FitSettings,
): Promise<FittedFamily> {
  const category = categoryOf(facts, settings.generic)
  const chosen =
    settings.fallbacks ??
    settings.categoryFallbacks?.[facts.listed ?? category] ??
    settings.categoryFallbacks?.[category]
  // local() matches no generic name, nor an alias of the system's own font.
  const usable = chosen?.filter(name => !isGeneric(name))
  const names =
    usable && (usable.length > 0 || chosen!.length === 0) ? usable : SYSTEM_FONTS[category]!
  const systemFonts = (await Promise.all(names.map(findSystemFont))).filter(
    (font, index, all) => all.findIndex(other => other.family === font.family) === index,
  )
  const preferred = systemFonts.find(font => font.face(false, false).widths) ?? systemFonts[0]
  const plan = preferred ? planFaces(profiles, preferred, settings.fit) : []
  const spacers =
    preferred && settings.safariLineHeight ? spacerFaces(plan, preferred, settings.fit) : []
  return {
    faces: [...overrideFaces(plan, systemFonts, settings.fit), ...spacers],
    category,
    systemFonts,
    plan,
  }
}
