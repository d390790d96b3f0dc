import type { VerticalMetrics } from '../common/faces.ts'
import { minBy } from '../common/collections.ts'

const STEP = 1e-4
const SHORT_STEP = 1e-3
// Nearest first, so that the exact value wins unless another rounds better.
const NUDGES = [0, ...[1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap(steps => [steps, -steps])]
export const COMMON_SIZES = [
  12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 24, 26, 28, 30, 32, 36, 40, 44, 48, 56, 60, 64, 72,
]
export const EPSILON = 1e-5
// In ems: a pixel, in the smallest text.
const ROOM_FOR_ROUNDING = 0.1

export const toWholePixels = (pixels: number): number => Math.round(pixels + EPSILON)

/** Chromium cuts it to hundredths of a pixel in single precision, so 106% of 16 is 16.95. */
function scaledSize(size: number, scale: number): number {
  const scaled = Math.fround(size * Math.fround(scale))
  return Math.floor(Math.fround(scaled * 100)) / 100
}

/**
 * On Linux and Android a descent that was rounded down takes a pixel from the ascent. Faces that
 * disagree about that make a taller line, so descents are compared by the half pixel.
 */
function descentRounding(descent: number): (pixels: number) => number {
  // No value is both high enough for half pixels and low enough for whole ones, and the halves
  // matter on every platform.
  const hasHalves = COMMON_SIZES.some(size => Math.abs(((size * descent) % 1) - 0.5) < EPSILON)
  return pixels => (hasHalves ? Math.floor(2 * pixels + EPSILON) : Math.ceil(2 * pixels - EPSILON))
}

/**
 * Chromium rounds each metric to whole pixels, so one that lands on half a pixel can round the
 * other way at the scaled size. This takes the value that most often rounds as the web font does.
 */
function override(
  metric: number,
  scale: number,
  mayBeLess: boolean,
  round: (pixels: number) => number = toWholePixels,
): number {
  const exact = metric / scale
  const shortened = mayBeLess ? [Math.floor(exact / SHORT_STEP + EPSILON) * SHORT_STEP] : []
  const near = NUDGES.map(nudge => Math.max(0, Math.round(exact / STEP) + nudge) * STEP)
  const missesOf = (value: number): number =>
    COMMON_SIZES.filter(size => round(scaledSize(size, scale) * value) !== round(size * metric))
      .length
  return minBy([...shortened, ...near], missesOf)!
}

/**
 * `size-adjust` scales the overrides too, so each is divided by it. Where another face sets the
 * line's least height, a value may be slightly less, and so a digit shorter.
 */
export function verticalOverrides(
  { ascent, descent, lineGap }: VerticalMetrics,
  scale: number,
  mayBeLess: boolean = false,
): VerticalMetrics {
  return {
    ascent: override(ascent, scale, mayBeLess),
    descent: override(descent, scale, mayBeLess, descentRounding(descent)),
    lineGap: override(lineGap, scale, mayBeLess),
  }
}

/**
 * For a face that only has to stay within a line whose height another face sets. Round numbers
 * take few bytes. The ascent leaves room for the pixel that a descent's rounding can move.
 */
export function overridesWithin(
  { ascent, descent }: VerticalMetrics,
  scale: number,
): VerticalMetrics {
  const inTenths = (ems: number): number => Math.max(0, Math.floor((10 * ems) / scale) / 10)
  return { ascent: inTenths(ascent - ROOM_FOR_ROUNDING), descent: inTenths(descent), lineGap: 0 }
}
