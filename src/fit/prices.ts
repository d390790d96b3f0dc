import type { Fit } from '../common/faces.ts'
import type { Profile } from '../metrics/profile.ts'
import { isSlanted } from '../common/faces.ts'

/** What a face must save to be emitted, in the expected squared error of a line's width. */
export interface Prices {
  /** For its bytes. */
  face: number
  /**
   * For layout time: a browser shapes text anew at each change of face.
   * It is paid on the square of their rate, so that rare changes are nearly free.
   */
  change: number
  /** Roughly how many faces a range of weights takes for each platform. */
  facesInBand: number
}

const BALANCED: Prices = { face: 2e-6, change: 0.06, facesInBand: 3 }

/** Set with the benchmark. */
export const PRICES: Record<Fit, Prices> = {
  simple: { face: 3e-6, change: 0, facesInBand: 1 },
  balanced: BALANCED,
  tight: { face: 1e-6, change: 0, facesInBand: 6 },
  exact: BALANCED,
}

// By hundreds of weight, from 100.
const WEIGHT_SHARES = [0.01, 0.02, 0.1, 1, 0.2, 0.2, 0.5, 0.05, 0.03]
const ITALIC_SHARE = 0.15
const OTHER_WIDTH_SHARE = 0.4
// Someone chose to load this very weight, so it is probably used.
const LEAST_SHARE_OF_A_NAMED_WEIGHT = 0.3

/** How much of a page's layout a face decides, as a share of what the regular face does. */
export function usageShare(face: Profile): number {
  const typical = WEIGHT_SHARES[Math.round(face.measuredAt / 100) - 1] ?? WEIGHT_SHARES[0]
  const isNamed = face.declaredWeight[0] === face.declaredWeight[1]
  const ofWeight = Math.max(typical, isNamed ? LEAST_SHARE_OF_A_NAMED_WEIGHT : 0)
  return (
    ofWeight * (isSlanted(face) ? ITALIC_SHARE : 1) * (face.isOtherWidth ? OTHER_WIDTH_SHARE : 1)
  )
}

/** Long text is what takes time to lay out, and it is seldom bold or italic. */
export function setsLongText(profile: Profile): boolean {
  return !isSlanted(profile) && profile.measuredAt > 250 && profile.measuredAt < 550
}
