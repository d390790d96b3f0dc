// From the profiles of a family to all its override faces.
import type { Category, Fit, Line, OverrideFace, TextSettings, TrimEdge } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Design } from '../metrics/classify.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFont } from '../metrics/system-fonts.ts'
import type { Copies, CopySettings } from './exact/copies.ts'
import type { FacesIn } from './platforms.ts'
import { includes, unite } from '../common/ranges.ts'
import { isGeneric } from '../scan/css/family-names.ts'
import { findMeasuredFont, findSystemFont } from '../metrics/system-fonts.ts'
import { CHARACTERS } from '../metrics/text-statistics.ts'
import { SPACE, ZERO } from './classes.ts'
import { alphabetFaces, systemFaceFor, wholeFonts } from './override-faces.ts'
import { forEveryPlatform } from './platforms.ts'
import { withLines } from './site-lines.ts'
import { spacerFace } from './safari.ts'
import { mostUsed } from './scales.ts'
import { cjkCharactersToFit, writingSystemFaces, writingSystemsOf } from './writing-system-faces.ts'
import { edgesThatDiffer } from './trim.ts'
import { groupWeights } from './weight-bands.ts'

export interface FitSettings extends CopySettings {
  fit: Fit
  safariLineHeight?: boolean
  /** The user's choice for this family. */
  fallbacks?: string[]
  categoryFallbacks?: Partial<Record<string, string[]>>
  /** The generic family that the site's stacks put after this one. */
  generic?: Category
  text?: TextSettings
  /** Of the site's own first screens, where those are known. */
  lines?: Line[]
}

export interface FontFacts extends Design {
  /** The database's category for it. */
  listed?: Category
}

export interface FamilyFaces extends Copies {
  faces: OverrideFace[]
  category: Category
  /** In order of preference. */
  systemFonts: SystemFont[]
  /** The weights and styles, in the groups that share their faces. */
  bands: Profile[][]
  /** CJK characters that are worth fitting, if the family has them in files not yet read. */
  wanted: Range[]
  /** Text that is trimmed to one of these still changes height. */
  unfittedEdges: TrimEdge[]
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
  if (stated === 'monospace') return stated
  // A proportional font would be far off in a fixed-pitch fallback, whatever its stack says.
  const isProportional = apparent !== undefined
  const suits = (category?: Category): boolean =>
    Boolean(category && SYSTEM_FONTS[category]) && !(isProportional && category === 'monospace')
  return [listed, stated, generic, apparent].find(suits) ?? 'sans-serif'
}

async function systemFontsFor(
  category: Category,
  facts: FontFacts,
  settings: FitSettings,
): Promise<SystemFont[]> {
  const { fallbacks, categoryFallbacks = {} } = settings
  const chosen =
    fallbacks ?? categoryFallbacks[facts.listed ?? category] ?? categoryFallbacks[category]
  if (chosen?.length === 0) return []
  // local() matches no generic name, nor an alias of the system's own font.
  const usable = chosen?.filter(name => !isGeneric(name)) ?? []
  const fonts = await Promise.all(
    (usable.length > 0 ? usable : SYSTEM_FONTS[category]!).map(findSystemFont),
  )
  return [...new Map(fonts.map(font => [font.family, font])).values()]
}

export async function fitProfiles(
  subsets: Profile[],
  facts: FontFacts,
  settings: FitSettings,
): Promise<FamilyFaces> {
  const { fit, text = {} } = settings
  const category = categoryOf(facts, settings.generic)
  const systemFonts = await systemFontsFor(category, facts, settings)
  const preferred = systemFonts.find(font => font.face(false, false).widths) ?? systemFonts[0]
  const profiles = preferred ? withLines(wholeFonts(subsets), settings.lines) : []
  const { copies, notes, copied } =
    fit === 'exact'
      ? await (await import('./exact/copies.ts')).makeCopies(profiles, settings)
      : { copies: [], notes: [], copied: new Set<Profile>() }
  const bands = groupWeights(profiles, profile => systemFaceFor(profile, preferred), fit, copied)

  const { usesCh = true, sizeAdjustedBy, hasLineHeight } = text
  const faceSettings = { fit, usesCh, sizeAdjustedBy, hasLineHeight }
  const byFont = new Map(
    systemFonts.map(font => [font, bands.map(band => alphabetFaces(band, font, faceSettings))]),
  )
  const facesIn: FacesIn = (band, font) => byFont.get(font)![bands.indexOf(band)]

  /** How wide one of CHARACTERS is drawn by a font's faces. */
  function widthIn(font: SystemFont, band: Profile[], index: number): number | undefined {
    const main = mostUsed(band)
    const { advances } =
      systemFaceFor(main, font).widths ?? systemFaceFor(main, findMeasuredFont('Arial')!).widths!
    const face = facesIn(band, font).find(each => includes(each.characters, CHARACTERS[index]))
    return face && advances[index] * face.sizeAdjust
  }

  // Android's font comes last in a list of fallbacks.
  const beyondAlphabets = bands.flatMap(band =>
    writingSystemFaces(band, widthIn(systemFonts.at(-1)!, band, SPACE)),
  )
  const spacers = (settings.safariLineHeight ? bands : []).flatMap(band => {
    const space = widthIn(preferred, band, SPACE)
    return space ? [spacerFace(band, space, widthIn(preferred, band, ZERO) ?? space)] : []
  })

  const cjk = profiles.flatMap(profile =>
    writingSystemsOf(profile).flatMap(system => cjkCharactersToFit(profile, system)),
  )
  const family = { fonts: systemFonts, bands, facesIn, settings: faceSettings }
  const faces = [...forEveryPlatform(family, beyondAlphabets), ...spacers]
  const left = { wanted: unite(cjk), unfittedEdges: edgesThatDiffer(family) }
  return { faces, copies, notes, copied, category, systemFonts, bands, ...left }
}
