// A copy has few units to the em, so its lengths are rounded. This chooses how many.
import type { VerticalMetrics } from '../../common/faces.ts'
import type { MeasuredProfile } from '../scales.ts'
import { minBy, sum } from '../../common/collections.ts'
import { times } from '../../metrics/sfnt/views.ts'
import { TEXT_KINDS } from '../../metrics/text-statistics.ts'
import { FREQUENCIES, ZERO } from '../classes.ts'
import { COMMON_SIZES, EPSILON, toWholePixels as round } from '../vertical.ts'

/** The whole pixels that a browser makes of a font's heights at one size. */
type Rounding = (ascent: number, descent: number, lineGap: number) => number[]

// Small coordinates compress well.
const FEWEST_UNITS = 200
const MOST_UNITS = 320
const LARGEST_BODY_SIZE = 20
// In the same measure as a squared error in ems: a pixel a line is as bad as 0.3% in width.
const COST_AT_A_BODY_SIZE = 2e-6
const COST_AT_A_HEADING_SIZE = 2e-7

const roundUp = (pixels: number): number => Math.ceil(pixels - EPSILON)

const inChromiumAndWebKit: Rounding = (ascent, descent, lineGap) => [
  round(ascent),
  round(descent),
  round(lineGap),
  // On Linux and Android a descent that was rounded down takes a pixel from the ascent.
  Number(round(descent) < descent - EPSILON),
]
const inFirefox: Rounding = (ascent, descent, lineGap) => [
  roundUp(ascent),
  roundUp(descent),
  round(ascent + descent + lineGap),
]

/** The common font sizes at which a copy's lines would differ from the web font's. */
function sizesThatDiffer(vertical: VerticalMetrics, units: number, rounding: Rounding): number[] {
  const exact = [vertical.ascent, vertical.descent, vertical.lineGap]
  const copied = exact.map(ems => Math.round(ems * units) / units)
  const pixelsAt = (size: number, [ascent, descent, lineGap]: number[]): string =>
    rounding(size * ascent, size * descent, size * lineGap).join()
  return COMMON_SIZES.filter(size => pixelsAt(size, exact) !== pixelsAt(size, copied))
}

/**
 * Overrides would give Chromium the exact heights. But Firefox rounds a font's own heights and not
 * its overrides, so a copy does without them if it can.
 */
export function hasTrueHeights(vertical: VerticalMetrics, units: number): boolean {
  return sizesThatDiffer(vertical, units, inChromiumAndWebKit).length === 0
}

function costOfHeights(vertical: VerticalMetrics, units: number): number {
  const costOf = (size: number): number =>
    size <= LARGEST_BODY_SIZE ? COST_AT_A_BODY_SIZE : COST_AT_A_HEADING_SIZE
  const inFirefoxWith = hasTrueHeights(vertical, units)
    ? sizesThatDiffer(vertical, units, inFirefox)
    : COMMON_SIZES
  return sum([...sizesThatDiffer(vertical, units, inChromiumAndWebKit), ...inFirefoxWith], costOf)
}

/** The rounding of a line's width adds up over its letters, and that of the zero over a column. */
function costOfWidths(advances: number[], units: number): number {
  const errors = advances.map(ems => Math.round(ems * units) / units - ems)
  const [english] = TEXT_KINDS
  const bias = sum(english.characters, ({ index, rate }) => rate * errors[index])
  const scatter = sum(FREQUENCIES.keys(), index => FREQUENCIES[index] * errors[index] ** 2)
  return bias ** 2 + scatter / 50 + errors[ZERO] ** 2 / 2
}

export function bestUnitsPerEm({ widths, vertical }: MeasuredProfile): number {
  const candidates = times(MOST_UNITS - FEWEST_UNITS + 1, index => FEWEST_UNITS + index)
  const costOf = (units: number): number =>
    costOfWidths(widths.advances, units) + costOfHeights(vertical, units)
  return minBy(candidates, costOf)!
}
