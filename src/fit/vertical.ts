import type { VerticalMetrics } from '../faces.ts'

const STEP = 1e-4
// Nearest first, so that the exact value wins unless another rounds better.
const NUDGES = [0, 1, -1, 2, -2, 3, -3, 4, -4]
const COMMON_SIZES = [12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 24, 26, 28, 30, 32, 36, 40, 44, 48, 56, 60, 64, 72]

/**
 * Chromium cuts a scaled font size to hundredths of a pixel and then rounds each metric to whole pixels, so a metric
 * that lands on half a pixel can round the other way. This takes the value that rounds as the web font's does most often.
 */
function override(metric: number, scale: number, directionMatters: boolean): number {
  // On Linux and Android, a descent that was rounded down takes a pixel from the ascent.
  const outcome = (pixels: number): number => Math.floor(2 * pixels + 1e-4) + (directionMatters && Math.abs(pixels - Math.round(pixels)) < 1e-4 ? -1 : 0)
  const rounded = (pixels: number): number => (directionMatters ? outcome(pixels) : (outcome(pixels) + 1) >> 1)
  let best = { value: 0, misses: Infinity }
  for (const nudge of NUDGES) {
    const value = Math.max(0, Math.round(metric / scale / STEP) + nudge) * STEP
    const misses = COMMON_SIZES.filter(size => rounded(Math.floor(size * scale * 100) / 100 * value) !== rounded(size * metric)).length
    if (misses < best.misses) best = { value, misses }
    if (misses === 0) break
  }
  return best.value
}

/** `size-adjust` scales the overrides too, so each is divided by it. */
export function verticalOverrides({ ascent, descent, lineGap }: VerticalMetrics, scale: number): VerticalMetrics {
  return { ascent: override(ascent, scale, false), descent: override(descent, scale, true), lineGap: override(lineGap, scale, false) }
}
