import type { OverrideFace } from '../../common/faces.ts'
import type { Range } from '../../common/ranges.ts'
import { quote } from './tokens.ts'

// Other engines need no inline font, and would pay for it in layout time.
const WEBKIT_ONLY = '(-webkit-nbsp-mode:space)'

export function percent(share: number): string {
  return `${Number((share * 100).toFixed(4))}%`
}

export function printWeight([lightest, boldest]: Range): string {
  return lightest === boldest ? `${lightest}` : `${lightest} ${boldest}`
}

export function printUnicodeRange(ranges: Range[]): string {
  const hex = (codePoint: number): string => codePoint.toString(16).toUpperCase()
  return ranges
    .map(([first, last]) => (first === last ? `U+${hex(first)}` : `U+${hex(first)}-${hex(last)}`))
    .join(',')
}

/** Shows the stack to use. No family's name can end the comment. */
export function printStackComment(stack: string): string {
  return `/* font-family: ${stack.replaceAll('*/', '*\\/')}; */`
}

/** What varies least comes first, so that the faces compress well. */
export function printOverrideFace(family: string, face: OverrideFace): string {
  const { source } = face
  const isInline = 'dataUrl' in source
  const sources = isInline
    ? [`url(${source.dataUrl})`]
    : source.localNames.map(name => `local(${quote(name)})`)
  const adjustments = [
    `size-adjust:${percent(face.sizeAdjust)}`,
    `ascent-override:${percent(face.ascent)}`,
    `descent-override:${percent(face.descent)}`,
    `line-gap-override:${percent(face.lineGap)}`,
  ]
  const descriptors = [
    `font-family:${quote(family)}`,
    `src:${sources.join(',')}`,
    `font-weight:${printWeight(face.weight)}`,
    ...(face.style === 'normal' ? [] : [`font-style:${face.style}`]),
    ...(face.stretch ? [`font-stretch:${face.stretch}`] : []),
    // Text is not hidden while the browser unpacks it.
    ...(isInline && !source.isForWebKit ? ['font-display:swap'] : []),
    `unicode-range:${printUnicodeRange(face.characters)}`,
    ...(isInline && source.hasTrueHeights ? [] : adjustments),
  ]
  const rule = `@font-face{${descriptors.join(';')}}`
  return isInline && source.isForWebKit ? `@supports ${WEBKIT_ONLY}{${rule}}` : rule
}
