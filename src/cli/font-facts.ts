import type { Category, VerticalMetrics } from '../common/faces.ts'
import type { FontFacts } from '../fit/fit-family.ts'
import type { Profile } from '../metrics/profile.ts'
import { plainFace } from '../scan/css/font-face.ts'
import { printWeight } from '../scan/css/print.ts'
import { ALL_CHARACTERS, sizeOf } from '../common/ranges.ts'
import { expectedError } from '../fit/expected-error.ts'
import { fitProfiles } from '../fit/fit-family.ts'
import { alphabetFaces, systemFaceFor } from '../fit/override-faces.ts'
import { mostUsed } from '../fit/scales.ts'
import { designOf, isIconFont } from '../metrics/classify.ts'
import { findInDatabase } from '../metrics/database.ts'
import { guardAgainstDamage } from '../metrics/sfnt/container.ts'
import { profileDatabaseFont, profileFile } from '../metrics/profile.ts'
import { familyNamed, isFileInput, openFontFile } from './inputs.ts'
import type { SystemFont } from '../metrics/system-fonts.ts'

type WidthErrors = Record<string, number | undefined>

export interface Inspection {
  family: string
  source: 'file' | 'database'
  category: Category | 'icons'
  weight: string
  style: string
  unitsPerEm: number
  characters?: number
  axes?: { tag: string; min: number; max: number }[]
  /** The database has only what macOS uses. */
  vertical: Partial<Record<'macos' | 'windows' | 'android', VerticalMetrics>>
  differsBetweenWindowsAndMacos?: boolean
  systemFonts: {
    family: string
    localNames: string[]
    /** The expected error in a line's width, by fit and kind of text. */
    widthError?: Record<string, WidthErrors>
  }[]
}

const TEXTS = {
  prose: 'English',
  capitals: 'English capitals',
  figures: 'Figures',
  cyrillic: 'Russian',
  greek: 'Greek',
}
// Less than half a pixel at 100px.
const NOTICEABLE_EMS = 0.005

function describeSystemFont(main: Profile, font: SystemFont): Inspection['systemFonts'][0] {
  const { localNames, widths } = systemFaceFor(main, font)
  const web = main.widths
  if (typeof web === 'number') return { family: font.family, localNames }

  const errorsWith = (faces: Parameters<typeof expectedError>[1]): WidthErrors => {
    const errorIn = (text: string): number | undefined => expectedError(text, faces, web, widths!)
    return Object.fromEntries(Object.entries(TEXTS).map(([label, text]) => [label, errorIn(text)]))
  }
  const widthError: Record<string, WidthErrors> = {
    none: errorsWith([{ characters: ALL_CHARACTERS, sizeAdjust: 1 }]),
  }
  for (const fit of ['simple', 'balanced', 'tight'] as const) {
    widthError[fit] = errorsWith(alphabetFaces([main], font, { fit, usesCh: true }))
  }
  return { family: font.family, localNames, widthError }
}

async function describeFit(
  profiles: Profile[],
  facts: FontFacts,
): Promise<Pick<Inspection, 'category' | 'systemFonts' | 'weight' | 'style'>> {
  const main = mostUsed(profiles)
  const { category, systemFonts, faces } = await fitProfiles([main], facts, { fit: 'balanced' })
  return {
    category,
    weight: printWeight(main.declaredWeight),
    style: main.style,
    systemFonts: faces.length > 0 ? systemFonts.map(font => describeSystemFont(main, font)) : [],
  }
}

export async function inspectFont(input: string): Promise<Inspection> {
  if (!isFileInput(input)) {
    const known = await familyNamed(input)
    const profiles = profileDatabaseFont(plainFace(known.family), known)
    return {
      family: known.family,
      source: 'database',
      unitsPerEm: known.variants[0].unitsPerEm,
      vertical: { macos: profiles[0].vertical },
      ...(await describeFit(profiles, { listed: known.category })),
      weight: [...new Set(known.variants.map(variant => variant.weight))].sort().join(', '),
    }
  }

  const { font, family } = await openFontFile(input)
  const profiles = profileFile({ ...plainFace(family), styledByFile: true }, font)
  const { vertical } = guardAgainstDamage(() =>
    font.instance({ wght: mostUsed(profiles).measuredAt }),
  )
  return {
    family,
    source: 'file',
    unitsPerEm: font.unitsPerEm,
    characters: sizeOf(font.characters),
    axes: font.axes,
    vertical,
    differsBetweenWindowsAndMacos: (['ascent', 'descent', 'lineGap'] as const).some(
      metric => Math.abs(vertical.windows[metric] - vertical.macos[metric]) > NOTICEABLE_EMS,
    ),
    ...(await describeFit(profiles, {
      ...guardAgainstDamage(() => designOf(font)),
      listed: (await findInDatabase(family))?.category,
    })),
    ...(isIconFont(font) && { category: 'icons', systemFonts: [] }),
  }
}
