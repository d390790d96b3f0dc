// Faces that need no test of the platform: with the desktop's font or with Android's, they leave
// text no further off than that font would be by itself.
import type { OverrideFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFace, SystemFont } from '../metrics/system-fonts.ts'
import type { FaceSettings } from './scales.ts'
import { minBy, sum } from '../common/collections.ts'
import { intersect, unite } from '../common/ranges.ts'
import { findMeasuredFont } from '../metrics/system-fonts.ts'
import { ZERO } from './classes.ts'
import { localFace, systemFaceFor } from './override-faces.ts'
import { isMeasured, mostUsed, overallScale } from './scales.ts'

export interface FontPair {
  desktop: SystemFont
  android: SystemFont
}

/** The system fonts that one face's `local()` names find on a desktop, and on Android. */
type Drawn = [desktop: SystemFace, android: SystemFace]

/** The scale at which a system face is as wide as the web font, in some respect. */
type RightScale = (system: SystemFace) => number

// The usual error in a line's width when a font is drawn with scales that were fitted to another.
const SCATTER = 0.015
const NEGLIGIBLE = 0.002
// Making one platform worse counts this many times as much as making the other better.
const WEIGHT_OF_HARM = 10
const DIGITS: Range[] = [[0x30, 0x39]]

const errorAt = (scale: number, right: number): number => Math.abs(scale / right - 1)

function facesOfPair(profile: Profile, { desktop, android }: FontPair): Drawn {
  return [systemFaceFor(profile, desktop), systemFaceFor(profile, android)]
}

/** Browsers that do not know the `font-variation-settings` descriptor draw such a face upright. */
export function needsItalicAxis(profile: Profile, { android }: FontPair): boolean {
  return Boolean(systemFaceFor(profile, android).variations?.ital)
}

/** Whether Android's own faces do no harm with any other font that they may end up with. */
export function arePortable(
  faces: OverrideFace[],
  profile: Profile,
  pair: FontPair,
  { sizeAdjustedBy }: FaceSettings,
): boolean {
  const [desktop, android] = facesOfPair(profile, pair)
  const scale = overallScale(profile, android)
  const margin = faces.length > 1 ? SCATTER : -NEGLIGIBLE
  const isHarmless = (drawn: SystemFace, unfitted: SystemFace): boolean =>
    errorAt(scale, overallScale(profile, drawn)) + margin <=
    errorAt(1, overallScale(profile, unfitted))

  // `font-size-adjust` decides the widths, and the heights were worked out for Android's font.
  if (sizeAdjustedBy) return false
  const upright = needsItalicAxis(profile, pair) && pair.android.face(profile.looks.bold, false)
  return isHarmless(desktop, desktop) && (!upright || isHarmless(upright, android))
}

/**
 * One scale for the text, and one for the digits if `ch` needs it. Each face comes with the font
 * that it has on Android. `fitted` are the faces that these are to stand under.
 */
export function portableFaces(
  band: Profile[],
  fitted: OverrideFace[],
  pair: FontPair,
  { usesCh, sizeAdjustedBy }: FaceSettings,
): [OverrideFace, SystemFace][] {
  if (sizeAdjustedBy || fitted.length === 0) return []
  const main = mostUsed(band)
  const unfitted = facesOfPair(main, pair)
  const forText: RightScale = system => overallScale(main, system)

  /** The one scale that serves both platforms best, and how well it does. */
  function sharedScale(drawn: Drawn, rightScale: RightScale): { scale: number; cost: number } {
    const right = drawn.map(rightScale)
    const allowed = unfitted.map(system => errorAt(1, rightScale(system)))
    function costOf(scale: number): number {
      const errors = right.map(each => errorAt(scale, each))
      const harm = sum(errors.keys(), at => Math.max(0, errors[at] - allowed[at]))
      return WEIGHT_OF_HARM * harm + Math.hypot(...errors)
    }
    const limits = right.flatMap((each, at) => [each * (1 - allowed[at]), each * (1 + allowed[at])])
    const scale = minBy([(right[0] + right[1]) / 2, ...limits], costOf)!
    return { scale, cost: costOf(scale) }
  }

  // Times and Noto Serif differ by a sixth, and Arial and Roboto hardly at all. So a serif font is
  // most often served better by those, unless the fallback may stay for the whole visit.
  const sans = { desktop: findMeasuredFont('Arial')!, android: findMeasuredFont('Roboto')! }
  const choices = (main.mayStay ? [pair] : [pair, sans]).map((each): Drawn => {
    const [desktop, android] = facesOfPair(main, each)
    return [
      desktop,
      needsItalicAxis(main, each) ? each.android.face(main.looks.bold, false) : android,
    ]
  })
  const drawn = minBy(choices, each => sharedScale(each, forText).cost)!
  const { scale } = sharedScale(drawn, forText)

  const characters = unite(fitted.flatMap(face => face.characters))
  const scales = [{ characters, scale }]
  const zero = usesCh && isMeasured(main) && main.widths.advances[ZERO]
  const forZero: RightScale = system => (zero || 0) / system.widths!.advances[ZERO]
  const isZeroWorse = (system: SystemFace, at: number): boolean =>
    errorAt(scale, forZero(system)) > errorAt(1, forZero(unfitted[at])) + SCATTER
  if (zero && drawn.some(isZeroWorse)) {
    const digits = intersect(characters, DIGITS)
    scales.push({ characters: digits, scale: sharedScale(drawn, forZero).scale })
  }

  // The desktop's names end in family names, which only WebKit must reach, so Android's go first.
  const [desktop, android] = drawn
  const names = [...android.localNames, ...desktop.localNames]
  return scales.map(each => [localFace(band, names, each), android])
}
