// From profiles to the faces that draw Latin, Greek and Cyrillic with an installed font.
import type { OverrideFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFace, SystemFont } from '../metrics/system-fonts.ts'
import type { FaceSettings, MeasuredProfile, Scale } from './scales.ts'
import { groupBy, minBy, sum } from '../common/collections.ts'
import { styleKey } from '../common/faces.ts'
import { clamp, includes, intersect, unite } from '../common/ranges.ts'
import { CHARACTERS } from '../metrics/text-statistics.ts'
import { layerWidths } from '../metrics/widths.ts'
import { FITTED_CHARACTERS } from './alphabets.ts'
import { FREQUENCIES } from './classes.ts'
import { chooseScales, isMeasured, mostUsed } from './scales.ts'
import { imposedScale, isWorthFittingHeights } from './size-adjust.ts'
import { overridesWithin, verticalOverrides } from './vertical.ts'

// Only a damaged font asks for more.
const SANE_SCALES: Range = [0.1, 10]
// Past these, characters read better with no face. A square space takes 4 times Roboto's.
const READABLE_SCALES: Range = [0.2, 4.5]
const LETTER_E = 0x65
const SPACE_CODE = 0x20
const ZERO_CODE = 0x30

function shareOfTextSet({ widths }: MeasuredProfile): number {
  return sum(FREQUENCIES.keys(), index => (widths.advances[index] ? FREQUENCIES[index] : 0))
}

/** The subset files of one weight, as the one font that they make up. Later faces win. */
function joinSubsets(subsets: Profile[]): Profile {
  const measured = subsets.filter(isMeasured).reverse()
  const estimated = subsets.findLast(
    subset => !isMeasured(subset) && includes(subset.characters, LETTER_E),
  )
  const main = estimated ?? minBy(measured, subset => -shareOfTextSet(subset)) ?? subsets[0]
  return {
    ...main,
    widths: isMeasured(main) ? layerWidths(measured.map(subset => subset.widths)) : main.widths,
    characters: unite(subsets.flatMap(subset => subset.characters)),
    words: Object.assign({}, ...subsets.map(subset => subset.words)),
    sources: subsets.flatMap(subset => subset.sources),
  }
}

export function wholeFonts(subsets: Profile[]): Profile[] {
  return [...groupBy(subsets, styleKey).values()].map(joinSubsets)
}

export function systemFaceFor({ looks }: Profile, font: SystemFont): SystemFace {
  return font.face(looks.bold, looks.italic)
}

/** An override that covered more would go on drawing it once the web font had loaded. */
export function coveredBy(band: Profile[]): Range[] {
  return band.map(profile => profile.characters).reduce(intersect)
}

export function descriptorsOf(band: Profile[]): Pick<OverrideFace, 'weight' | 'style' | 'stretch'> {
  const { style, stretch } = band[0]
  return { weight: [band[0].weight[0], band.at(-1)!.weight[1]], style, stretch }
}

const isAlphabetic = (characters: Range[]): boolean => includes(FITTED_CHARACTERS, characters[0][0])

export function localFace(band: Profile[], localNames: string[], fitted: Scale): OverrideFace {
  const { characters, scale } = fitted
  // An error in the zero adds up over a column of `ch`. The rest can spare a digit.
  const digits = includes(characters, ZERO_CODE) ? 4 : 3
  const sizeAdjust = Number(clamp(scale, SANE_SCALES).toFixed(digits)) || 1
  // The face that has the space sets the least height of every line.
  const isBesideSpace = includes(coveredBy(band), SPACE_CODE) && !includes(characters, SPACE_CODE)
  const isMinor = isBesideSpace && !includes(characters, LETTER_E) && isAlphabetic(characters)
  const { vertical } = mostUsed(band)
  const heights = isMinor
    ? overridesWithin(vertical, sizeAdjust)
    : verticalOverrides(vertical, sizeAdjust, isBesideSpace)
  return { source: { localNames }, ...descriptorsOf(band), characters, sizeAdjust, ...heights }
}

export function alphabetFaces(
  band: Profile[],
  font: SystemFont,
  settings: FaceSettings,
): OverrideFace[] {
  // A run with no common character in it is not worth its bytes.
  const hasCommon = (run: Range): boolean =>
    CHARACTERS.some(character => includes([run], character))
  const covered = intersect(coveredBy(band), FITTED_CHARACTERS).filter(hasCommon)
  if (covered.length === 0) return []

  const main = mostUsed(band)
  const system = systemFaceFor(main, font)
  if (settings.sizeAdjustedBy) {
    const scale = imposedScale(main, system, settings)
    // In the exact fit a copy draws most of the text, at the right width.
    const helps = settings.fit === 'exact' || isWorthFittingHeights(main, system, settings)
    return helps ? [localFace(band, system.localNames, { characters: covered, scale })] : []
  }
  // A browser tries the last face first on each run of text, so the commonest goes there.
  const used = chooseScales(band, system, settings)
    .toReversed()
    .map(({ characters, scale }) => ({ characters: intersect(covered, characters), scale }))
  return used
    .filter(({ characters, scale }) => characters.length > 0 && includes([READABLE_SCALES], scale))
    .map(scale => localFace(band, system.localNames, scale))
}
