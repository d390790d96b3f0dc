import type { Fit } from '../common/faces.ts'
import type { Profile } from '../font/profile.ts'
import { isSlanted } from '../common/faces.ts'

/** What a face must save, in expected squared error of a line's width, to be emitted. Set with the benchmark. */
export interface Prices {
  /** For its bytes. */
  face: number
  /** For layout time: a browser shapes text anew at each change of face. Paid on the square of their rate, so that rare changes are nearly free. */
  change: number
}

export const PRICES: Record<Fit, Prices> = {
  simple: { face: 3e-6, change: 0 },
  balanced: { face: 2e-6, change: 0.06 },
  tight: { face: 1e-6, change: 0 },
}

// By hundreds of weight, from 100.
const WEIGHT_USE = [0.01, 0.02, 0.1, 1, 0.2, 0.2, 0.5, 0.05, 0.03]
const ITALIC_USE = 0.15
// Someone chose to load this very weight, so it is probably used.
const LEAST_USE_OF_A_NAMED_WEIGHT = 0.3

/** How much of a page's layout a face decides, as a share of what the regular face does. */
export function usageShare(profile: Profile): number {
  const typical = WEIGHT_USE[Math.round(profile.measuredAt / 100) - 1] ?? WEIGHT_USE[0]
  const named = profile.declaredWeight[0] === profile.declaredWeight[1]
  return (
    Math.max(typical, named ? LEAST_USE_OF_A_NAMED_WEIGHT : 0) *
    (isSlanted(profile) ? ITALIC_USE : 1)
  )
}

/** Long text is what takes time to lay out, and it is seldom bold or italic. */
export function setsLongText(profile: Profile): boolean {
  return !isSlanted(profile) && profile.measuredAt > 250 && profile.measuredAt < 550
}
