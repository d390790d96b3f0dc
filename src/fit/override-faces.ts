import type { OverrideFace } from '../common/faces.ts'
import type { Profile } from '../font/profile.ts'
import type { SystemFace, SystemFont } from '../font/system-fonts.ts'
import type { Range } from '../common/ranges.ts'
import type { Fit } from '../common/faces.ts'
import { groupBy, minBy, sum } from '../common/collections.ts'
import { CHARACTERS } from '../font/text-statistics.ts'
import { layerWidths } from '../font/widths.ts'
import { clamp, includes, intersect, unite } from '../common/ranges.ts'
import { FITTED_CHARACTERS } from './alphabets.ts'
import { FREQUENCIES } from './classes.ts'
import { chooseScales, isMeasured, mostUsed } from './scales.ts'
import { verticalOverrides } from './vertical.ts'
import { groupWeights } from './weight-bands.ts'

// Only a damaged font asks for more.
const SANE_SCALES: Range = [0.1, 10]

/** The subset files of one weight, as the one font that they make up. Later faces win, as in a browser. */
function joinSubsets(subsets: Profile[]): Profile {
  const measured = subsets.filter(isMeasured)
  const estimated = subsets.findLast(
    subset => !isMeasured(subset) && includes(subset.characters, 0x65),
  )
  const widths =
    estimated?.widths ??
    (measured.length > 0
      ? layerWidths(measured.map(subset => subset.widths).reverse())
      : subsets[0].widths)
  const main =
    estimated ??
    minBy(
      measured.toReversed(),
      subset =>
        -sum(FREQUENCIES.keys(), index => (subset.widths.advances[index] ? FREQUENCIES[index] : 0)),
    ) ??
    subsets[0]
  // A run with no common character in it is not worth its bytes.
  const characters = intersect(
    unite(subsets.flatMap(subset => subset.characters)),
    FITTED_CHARACTERS,
  ).filter(([first, last]) => CHARACTERS.some(character => first <= character && character <= last))
  return { ...main, widths, characters }
}

/** The weights and styles of a family, in the groups that share their faces. */
export function planFaces(subsets: Profile[], preferred: SystemFont, fit: Fit): Profile[][] {
  const profiles = [
    ...groupBy(subsets, ({ weight, style, stretch }) => `${weight}/${style}/${stretch}`).values(),
  ].map(joinSubsets)
  return groupWeights(
    profiles.filter(profile => profile.characters.length > 0),
    profile => systemFaceFor(profile, preferred),
    fit,
  )
}

export function systemFaceFor({ looks }: Profile, font: SystemFont): SystemFace {
  return font.face(looks.bold, looks.italic)
}

/** `systemFonts` are in order of preference. */
export function overrideFaces(
  plan: Profile[][],
  systemFonts: SystemFont[],
  fit: Fit,
): OverrideFace[] {
  // The last face that loads wins, and is also the first that a browser tries on each run of text.
  return systemFonts.toReversed().flatMap(font =>
    plan.flatMap(band => {
      const main = mostUsed(band)
      const system = systemFaceFor(main, font)
      const covered = band.map(profile => profile.characters).reduce(intersect)
      return chooseScales(band, system, fit)
        .toReversed()
        .flatMap(({ characters, scale }): OverrideFace[] => {
          const sizeAdjust = Number(clamp(scale, SANE_SCALES).toFixed(4)) || 1
          const face: OverrideFace = {
            source: { localNames: system.localNames },
            weight: [band[0].weight[0], band.at(-1)!.weight[1]],
            style: main.style,
            stretch: main.stretch,
            characters: intersect(covered, characters),
            sizeAdjust,
            ...verticalOverrides(main.vertical, sizeAdjust),
          }
          return face.characters.length > 0 ? [face] : []
        })
    }),
  )
}
