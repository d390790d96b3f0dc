// WebKit ignores the vertical overrides, but takes a line's least height from the font that has
// the space. So the space comes from a font of our own, as wide as the fit expects it to be.
import type { OverrideFace } from '../common/faces.ts'
import type { Profile } from '../metrics/profile.ts'
import { dataUrlOf } from '../common/faces.ts'
import { inUnits, writeFont } from '../metrics/sfnt/write-font.ts'
import { descriptorsOf } from './override-faces.ts'
import { mostUsed } from './scales.ts'

const UNITS_PER_EM = 4096

/** The widths are in ems. */
export function spacerFace(band: Profile[], spaceWidth: number, zeroWidth: number): OverrideFace {
  const { vertical } = mostUsed(band)
  const glyphs = [
    { characters: [0x20], advance: inUnits(spaceWidth, UNITS_PER_EM), contours: [] },
    { characters: [0x30], advance: inUnits(zeroWidth, UNITS_PER_EM), contours: [] },
  ]
  const bytes = writeFont({ unitsPerEm: UNITS_PER_EM, vertical, xHeight: 0.5, glyphs })
  return {
    ...descriptorsOf(band),
    ...vertical,
    source: { dataUrl: dataUrlOf(bytes, 'font/ttf'), isForWebKit: true },
    sizeAdjust: 1,
    characters: [[0x20, 0x20]],
  }
}
