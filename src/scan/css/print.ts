import type { OverrideFace } from '../../common/faces.ts'
import type { Range } from '../../common/ranges.ts'
import { quote } from './tokens.ts'

// Other engines need no inline font, and would pay for it in layout time.
const WEBKIT_ONLY = '(-webkit-nbsp-mode:space)'
// No query names a platform, but in a query `ch` is the zero of the browser's default font. That is
// Times's 0.5 em on most desktops and on iOS, and wider on Android. With a mouse, only Roboto's
// 0.562 em is taken for Android's. The factor makes the window's width moot.
const ON_DESKTOP = [
  '(min-width:calc((1ch - .51em)*1e8))',
  '(pointer:fine) and (min-width:calc((1ch - .561em)*1e8))',
  '(pointer:fine) and (min-width:calc((.5623em - 1ch)*1e8))',
].join(',')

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

function printVariations(variations: Record<string, number>): string {
  const settings = Object.entries(variations).map(([tag, value]) => `"${tag}" ${value}`)
  return settings.join(',')
}

/** What varies least comes first, so that the faces compress well. */
function printOverrideFace(family: string, face: OverrideFace): string {
  const { source } = face
  const isInline = 'dataUrl' in source
  const sources = isInline
    ? [`url(${source.dataUrl})`]
    : source.localNames.map(name => `local(${quote(name)})`)
  const adjustments = [
    `size-adjust:${percent(face.sizeAdjust)}`,
    // `apply` takes a rule with these two the other way round for one of its own first release.
    `descent-override:${percent(face.descent)}`,
    `ascent-override:${percent(face.ascent)}`,
    `line-gap-override:${percent(face.lineGap)}`,
  ]
  const descriptors = [
    `font-family:${quote(family)}`,
    `src:${sources.join(',')}`,
    `font-weight:${printWeight(face.weight)}`,
    ...(face.style === 'normal' ? [] : [`font-style:${face.style}`]),
    ...(face.stretch ? [`font-stretch:${face.stretch}`] : []),
    ...(face.variations ? [`font-variation-settings:${printVariations(face.variations)}`] : []),
    // Text is not hidden while the browser unpacks it.
    ...(isInline && !source.isForWebKit ? ['font-display:swap'] : []),
    `unicode-range:${printUnicodeRange(face.characters)}`,
    ...(isInline && source.hasTrueHeights ? [] : adjustments),
  ]
  const rule = `@font-face{${descriptors.join(';')}}`
  return isInline && source.isForWebKit ? `@supports ${WEBKIT_ONLY}{${rule}}` : rule
}

/** Each rule begins with a line break. */
export function printOverrideFaces(family: string, faces: OverrideFace[]): string {
  const rules = faces.map((face, index) => {
    const opens = face.isForDesktop && !faces[index - 1]?.isForDesktop
    const closes = face.isForDesktop && !faces[index + 1]?.isForDesktop
    const opening = opens ? `\n@media ${ON_DESKTOP}{` : ''
    return `${opening}\n${printOverrideFace(family, face)}${closes ? '}' : ''}`
  })
  return rules.join('')
}
