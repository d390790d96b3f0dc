// What is left to fit on a page that sets `font-size-adjust`.
import type { TextSettings } from '../common/faces.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFace } from '../metrics/system-fonts.ts'
import { ZERO } from './classes.ts'
import { isMeasured, overallScale } from './scales.ts'

const HARMLESS_WIDTH_ERROR = 0.04
// In ems. Arial, Times New Roman and Roboto are all near to it.
const USUAL_LINE_HEIGHT = 1.16

/**
 * `font-size-adjust` scales every font to the same x-height or the like, and cancels `size-adjust`.
 * This is the scale that it gives the installed font, which the other overrides must allow for.
 */
export function imposedScale(web: Profile, system: SystemFace, page: TextSettings): number {
  const sizes = {
    'ex-height': [web.xHeight, system.xHeight],
    'cap-height': [web.capHeight, system.capHeight],
    'ch-width': [isMeasured(web) ? web.widths.advances[ZERO] : 0, system.widths?.advances[ZERO]],
    nothing: [],
  }
  const [wanted, given] = sizes[page.sizeAdjustedBy!]
  return wanted && given ? wanted / given : 1
}

/**
 * Text that is too wide takes more lines. Giving each of them the web font's height can then move
 * the page further than leaving it alone. Under a `line-height` there is nothing to gain at all.
 */
export function isWorthFittingHeights(
  web: Profile,
  system: SystemFace,
  page: TextSettings,
): boolean {
  if (page.hasLineHeight) return false
  const scale = imposedScale(web, system, page)
  const { ascent, descent, lineGap } = web.vertical
  const lineCount = scale / overallScale(web, system)
  const lineHeight = (scale * USUAL_LINE_HEIGHT) / (ascent + descent + lineGap)
  const errorIfFitted = Math.abs(lineCount - 1)
  const errorIfLeft = Math.abs(lineCount * lineHeight - 1)
  return errorIfFitted <= Math.max(HARMLESS_WIDTH_ERROR, errorIfLeft)
}
