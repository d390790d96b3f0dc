// `text-box` trims a line to its font's capitals or lower case, and no descriptor can move those.
import type { OverrideFace, TrimEdge } from '../common/faces.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFont } from '../metrics/system-fonts.ts'
import { includes } from '../common/ranges.ts'
import { systemFaceFor } from './override-faces.ts'
import { mostUsed } from './scales.ts'

const HEIGHT_AT = { cap: 'capHeight', ex: 'xHeight' } as const
// In ems: half a pixel in a headline.
const HARMLESS = 0.01
const SPACE = 0x20

/** The edges that are elsewhere in some weight's faces than in the web font, or are not known. */
export function edgesThatDiffer(
  bands: Profile[][],
  byFont: Map<SystemFont, OverrideFace[][]>,
): TrimEdge[] {
  function differs(edge: TrimEdge, font: SystemFont, band: number): boolean {
    const web = mostUsed(bands[band])
    // A browser takes an element's metrics from the face that has the space.
    const face = byFont.get(font)![band].findLast(({ characters }) => includes(characters, SPACE))
    if (!face) return false
    const [wanted, given] = [web, systemFaceFor(web, font)].map(each => each[HEIGHT_AT[edge]])
    return !wanted || !given || Math.abs(given * face.sizeAdjust - wanted) > HARMLESS
  }
  return (['cap', 'ex'] as const).filter(edge =>
    [...byFont.keys()].some(font => bands.some((_, band) => differs(edge, font, band))),
  )
}
