import type { OverrideFace } from '../common/faces.ts'
import type { Profile } from '../font/profile.ts'
import type { SystemFont } from '../font/system-fonts.ts'
import type { Fit } from '../common/faces.ts'
import { spacerFont } from '../font/spacer-font.ts'
import { findMeasuredFont } from '../font/system-fonts.ts'
import { CHARACTERS } from '../font/text-statistics.ts'
import { includes } from '../common/ranges.ts'
import { SPACE, ZERO } from './classes.ts'
import { overrideFaces, systemFaceFor } from './override-faces.ts'
import { mostUsed } from './scales.ts'

/**
 * WebKit ignores the vertical overrides, but takes a line's least height from the font that has the space.
 * So the space comes from a font of our own, as wide as the fit expects it to be.
 */
export function spacerFaces(plan: Profile[][], systemFont: SystemFont, fit: Fit): OverrideFace[] {
  return plan.flatMap(band => {
    const main = mostUsed(band)
    const faces = overrideFaces([band], [systemFont], fit)
    const { advances } =
      systemFaceFor(main, systemFont).widths ??
      systemFaceFor(main, findMeasuredFont('Arial')!).widths!
    const [space, zero] = [SPACE, ZERO].map(index =>
      faces.find(face => includes(face.characters, CHARACTERS[index])),
    )
    if (!space) return []
    const bytes = spacerFont(
      main.vertical,
      advances[SPACE] * space.sizeAdjust,
      advances[ZERO] * (zero ?? space).sizeAdjust,
    )
    const source = { dataUrl: `data:font/ttf;base64,${btoa(String.fromCharCode(...bytes))}` }
    return [{ ...space, ...main.vertical, source, sizeAdjust: 1, characters: [[0x20, 0x20]] }]
  })
}
