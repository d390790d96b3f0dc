import type { Category } from '../../common/faces.ts'
import { familyKey } from '../../common/faces.ts'

const GENERICS = new Map<string, Category | undefined>([
  ['sans-serif', 'sans-serif'],
  ['system-ui', 'sans-serif'],
  ['ui-sans-serif', 'sans-serif'],
  ['ui-rounded', 'sans-serif'],
  ['-apple-system', 'sans-serif'],
  ['blinkmacsystemfont', 'sans-serif'],
  ['serif', 'serif'],
  ['ui-serif', 'serif'],
  ['monospace', 'monospace'],
  ['ui-monospace', 'monospace'],
  ['cursive', undefined],
  ['fantasy', undefined],
  ['emoji', undefined],
  ['math', undefined],
  ['fangsong', undefined],
])

function anyOf(...lines: string[]): string {
  return `(?:${lines.join('|')})`
}

const KEYWORDS = anyOf(
  'inherit|initial|unset|revert(?:-layer|-rule)?|default|none|normal|auto',
  'bold(?:er)?|lighter|italic|oblique',
  'caption|icon|menu|message-box|small-caption|status-bar|-(?:webkit|moz|apple)-.*',
)

/** Each stands for every name that begins with it. */
const INSTALLED_STEMS = anyOf(
  'arial|helvetica|segoe|times|courier|georgia|verdana|tahoma|trebuchet ms|impact',
  'comic sans(?: ms)?|calibri|cambria|candara|corbel|consolas|constantia|lucida|palatino',
  'book antiqua|century gothic|franklin gothic|gill sans|garamond|baskerville|didot|futura',
  'avenir|optima|geneva|menlo|monaco|andale mono|iowan old style|sf pro|sf mono|sfmono-regular',
  'san francisco|new york|apple|liberation|dejavu|bitstream|nimbus|droid|cascadia|hiragino',
  'pingfang|heiti|songti|microsoft|ms|yu gothic|yugothic|yu mincho|meiryo|malgun gothic',
  'simsun|simhei|osaka|noto color emoji|android emoji|twemoji mozilla',
  'helveticaneue\\S*|\\.\\S+',
)

const INSTALLED_OR_SERVED_NAMES = anyOf(
  'roboto|noto sans|noto serif|ubuntu|cantarell|oxygen|oxygen-sans|fira sans|open sans',
  '(?:roboto|ubuntu|oxygen|fira) mono|source code pro',
)

const ICON_WORDS = 'icons\\b|\\bicon$|\\bsymbols\\b|font ?awesome|icomoon|fontello|iconfont'
const SYMBOL_WORDS = anyOf(ICON_WORDS, 'emoji|dingbat|^katex_|^mathjax|^mjx|\\bmath$')

const KEYWORD = new RegExp(`^${KEYWORDS}$`, 'i')
const INSTALLED = new RegExp(`^${INSTALLED_STEMS}(?: |$)`, 'i')
const INSTALLED_OR_SERVED = new RegExp(`^${INSTALLED_OR_SERVED_NAMES}$`, 'i')
const NAMED_FOR_ICONS = new RegExp(ICON_WORDS, 'i')
const NAMED_FOR_SYMBOLS = new RegExp(SYMBOL_WORDS, 'i')

export function isGeneric(name: string): boolean {
  return GENERICS.has(familyKey(name))
}

export function categoryOfGeneric(name: string): Category | undefined {
  return GENERICS.get(familyKey(name))
}

export function isKeyword(name: string): boolean {
  return KEYWORD.test(name)
}

/**
 * Fonts that come with an operating system.
 * Those that are also popular on the web count only behind another name.
 */
export function isUsuallyInstalled(name: string, leadsStack: boolean): boolean {
  return INSTALLED.test(name) || (!leadsStack && INSTALLED_OR_SERVED.test(name))
}

/** Icons, emoji and mathematics, for which no text font can stand in. */
export function isNamedForSymbols(name: string): boolean {
  return NAMED_FOR_SYMBOLS.test(name)
}

export function isNamedForIcons(name: string): boolean {
  return NAMED_FOR_ICONS.test(name)
}
