import type { FaceStyle, OverrideFace, WebFace } from '../../common/faces.ts'
import type { Range } from '../../common/ranges.ts'
import { ALL_CHARACTERS, sizeOf } from '../../common/ranges.ts'
import { quote } from './tokens.ts'

// Other engines need no inline font, and would pay for it in layout time.
const WEBKIT_ONLY = '(-webkit-nbsp-mode:space)'
// No query names a platform, but in a query `ch` is the zero of the browser's default font. The
// factor makes the window's width moot.
const zeroIsAtMost = (ems: string): string => `(min-width:calc((1ch - ${ems}em)*1e8))`
const zeroIsAtLeast = (ems: string): string => `(min-width:calc((${ems}em - 1ch)*1e8))`
const IS_ROBOTO = `@media ${zeroIsAtMost('.5623')} and ${zeroIsAtLeast('.561')}`
const IS_TIMES = zeroIsAtMost('.501')
// The fonts of phones lie between 0.56 and 0.6 em. Linux rounds Arial's 0.556 to 0.5625.
const IS_NO_PHONE_FONT = [
  zeroIsAtMost('.557'),
  zeroIsAtLeast('.599'),
  `${zeroIsAtMost('.5626')} and ${zeroIsAtLeast('.5624')}`,
]
const HAS_MOUSE_AND_DESKTOP_FONT = IS_NO_PHONE_FONT.map(test => `(pointer:fine) and ${test}`)

/** Each holds only where the default font is one of the platform's own. It may fail to hold. */
const PLATFORM_TESTS = {
  desktop: [`@media ${IS_TIMES},${HAS_MOUSE_AND_DESKTOP_FONT.join()}`],
  android: [IS_ROBOTO],
  // This property came in Chrome 140, as did the `font-variation-settings` descriptor.
  'recent-android': [IS_ROBOTO, '@supports (caret-animation:auto)'],
}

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

/** The value of `font-variation-settings` or `font-feature-settings`. */
export function printTagSettings(settings: Record<string, number>): string {
  const pairs = Object.entries(settings).map(([tag, value]) => `${quote(tag)} ${value}`)
  return pairs.join(',')
}

/** A descriptor with no value is left out. */
export function printFontFace(descriptors: Record<string, string | false | undefined>): string {
  const given = Object.entries(descriptors).filter(([, value]) => value)
  return `@font-face{${given.map(([name, value]) => `${name}:${value}`).join(';')}}`
}

function styleDescriptors({ weight, style, stretch }: FaceStyle): object {
  return {
    'font-weight': weight && printWeight(weight),
    'font-style': style !== 'normal' && style,
    'font-stretch': stretch,
  }
}

/** It has the icon face's own descriptors, so that a browser chooses and sizes the two alike. */
export function printStandInFace(family: string, face: WebFace, url: string): string {
  const { ascent, descent, lineGap } = face.overrides
  const hasRange = sizeOf(face.characters) < sizeOf(ALL_CHARACTERS)
  const rule = printFontFace({
    'font-family': quote(family),
    src: `url(${quote(url)})`,
    ...styleDescriptors(face),
    'font-display': 'swap',
    'unicode-range': hasRange && printUnicodeRange(face.characters),
    'size-adjust': face.sizeAdjust !== 1 && percent(face.sizeAdjust),
    'ascent-override': ascent !== undefined && percent(ascent),
    'descent-override': descent !== undefined && percent(descent),
    'line-gap-override': lineGap !== undefined && percent(lineGap),
  })
  return `\n${rule}`
}

/** What varies least comes first, so that the faces compress well. */
function printOverrideFace(family: string, face: OverrideFace): string {
  const { source } = face
  const isInline = 'dataUrl' in source
  const sources = isInline
    ? [`url(${source.dataUrl})`]
    : source.localNames.map(name => `local(${quote(name)})`)
  const adjustments = {
    'size-adjust': percent(face.sizeAdjust),
    // `apply` takes a rule with these two the other way round for one of its own first release.
    'descent-override': percent(face.descent),
    'ascent-override': percent(face.ascent),
    'line-gap-override': percent(face.lineGap),
  }
  const rule = printFontFace({
    'font-family': quote(family),
    src: sources.join(','),
    ...styleDescriptors(face),
    'font-variation-settings': face.variations && printTagSettings(face.variations),
    // Text is not hidden while the browser unpacks it.
    'font-display': isInline && !source.isForWebKit && 'swap',
    'unicode-range': printUnicodeRange(face.characters),
    ...(isInline && source.hasTrueHeights ? {} : adjustments),
  })
  return isInline && source.isForWebKit ? `@supports ${WEBKIT_ONLY}{${rule}}` : rule
}

/** Each rule begins with a line break. */
export function printOverrideFaces(family: string, faces: OverrideFace[]): string {
  let printed = ''
  let run = ''
  for (const [index, face] of faces.entries()) {
    run += `\n${printOverrideFace(family, face)}`
    if (index < faces.length - 1 && face.onlyOn === faces[index + 1].onlyOn) continue
    printed += underConditions(run, face.onlyOn ? PLATFORM_TESTS[face.onlyOn] : [])
    run = ''
  }
  return printed
}

/** `conditions` are the preludes of `@media` and `@supports` rules, the outermost first. */
export function underConditions(rules: string, conditions: string[]): string {
  return rules && conditions.reduceRight((inner, condition) => `\n${condition}{${inner}}`, rules)
}
