// `text-box` trims a line to its font's capitals or lower case, and no descriptor can move those.
import type { TrimEdge } from '../common/faces.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFont } from '../metrics/system-fonts.ts'
import type { FamilyFit } from './platforms.ts'
import { includes } from '../common/ranges.ts'
import { systemFaceFor } from './override-faces.ts'
import { mostUsed } from './scales.ts'

const HEIGHT_AT = { cap: 'capHeight', ex: 'xHeight' } as const
// In ems: half a pixel in a headline.
const HARMLESS = 0.01
const SPACE = 0x20

/** The edges that are elsewhere in some weight's faces than in the web font, or are not known. */
export function edgesThatDiffer({ fonts, bands, facesIn }: FamilyFit): TrimEdge[] {
  function differs(edge: TrimEdge, font: SystemFont, band: Profile[]): boolean {
    const web = mostUsed(band)
    // A browser takes an element's metrics from the face that has the space.
    const face = facesIn(band, font).findLast(({ characters }) => includes(characters, SPACE))
    if (!face) return false
    const [wanted, given] = [web, systemFaceFor(web, font)].map(each => each[HEIGHT_AT[edge]])
    return !wanted || !given || Math.abs(given * face.sizeAdjust - wanted) > HARMLESS
  }
  return (['cap', 'ex'] as const).filter(edge =>
    fonts.some(font => bands.some(band => differs(edge, font, band))),
  )
}
