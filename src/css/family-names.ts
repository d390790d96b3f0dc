import type { Category } from '../common/faces.ts'
import { familyKey } from '../common/faces.ts'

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

const KEYWORD =
  /^(?:inherit|initial|unset|revert(?:-layer|-rule)?|default|none|normal|auto|bold(?:er)?|lighter|italic|oblique|caption|icon|menu|message-box|small-caption|status-bar|-(?:webkit|moz|apple)-.*)$/

const INSTALLED = new RegExp(
  `^(?:${[
    'arial|helvetica|segoe|times|courier|georgia|verdana|tahoma|trebuchet ms|impact|comic sans(?: ms)?|calibri|cambria|candara|corbel',
    'consolas|constantia|lucida|palatino|book antiqua|century gothic|franklin gothic|gill sans|garamond|baskerville|didot|futura',
    'avenir|optima|geneva|menlo|monaco|andale mono|iowan old style|sf pro|sf mono|sfmono-regular|san francisco|new york|apple',
    'liberation|dejavu|bitstream|nimbus|droid|cascadia|hiragino|pingfang|heiti|songti|microsoft|ms|yu gothic|yugothic|yu mincho|meiryo',
    'malgun gothic|simsun|simhei|osaka|noto color emoji|android emoji|twemoji mozilla',
  ].join('|')})(?: |$)`,
)

const INSTALLED_OR_SERVED =
  /^(?:roboto|noto sans|noto serif|ubuntu|cantarell|oxygen|oxygen-sans|fira sans|open sans|(?:roboto|ubuntu|oxygen|fira) mono|source code pro)$/

export function isGeneric(name: string): boolean {
  return GENERICS.has(familyKey(name))
}

export function categoryOfGeneric(name: string): Category | undefined {
  return GENERICS.get(familyKey(name))
}

export function isKeyword(name: string): boolean {
  return KEYWORD.test(familyKey(name))
}

/** Fonts that come with an operating system. Those that are also popular on the web count only behind another name. */
export function isUsuallyInstalled(name: string, leadsStack: boolean): boolean {
  return (
    INSTALLED.test(familyKey(name)) || (!leadsStack && INSTALLED_OR_SERVED.test(familyKey(name)))
  )
}

export function isNamedForIcons(name: string): boolean {
  return /icons\b|\bicon$|emoji|material symbols|dingbat|font ?awesome|icomoon|fontello|iconfont/i.test(
    name,
  )
}
