// What a site's files hold that a font may have to draw. A miss loses nothing: it only makes the
// browser fetch the whole font.
import type { Content } from '../scan/css/content.ts'
import { parseFragment, serialize } from 'parse5'
import { once } from '../common/collections.ts'
import { PAGE, SCRIPT, STYLESHEET } from '../common/file-kinds.ts'
import { readContents } from '../scan/css/content.ts'
import { findIconWords } from '../scan/icon-words.ts'

export type NamedText = [name: string, text: string]

export interface SiteText {
  /** Those beyond ASCII. */
  characters: Set<string>
  /** Whatever may be a class. */
  words: Set<string>
  /** What the `<style>` elements and the stylesheets among them write. */
  contents: Content[]
  /** The words that may spell an icon, and those of them that stand in an icon's element. */
  iconWords: () => { all: Set<string>; inIcons: Set<string> }
  /** A script that asks `document.fonts.check()`, if there is one. */
  fontChecker?: string
  /** The names of the font files that pages preload, and that scripts or components may. */
  preloaded: Record<'byPages' | 'byCode', Set<string>>
}

const BEYOND_ASCII = /[^\0-\x7f]/gu
const ESCAPE = /\\u\{([\da-f]{1,6})\}|\\u([\da-f]{4})|\\x([\da-f]{2})/gi
const ENTITY = /&(?:#x?[\da-f]{1,7}|[a-z][a-z\d]{1,31});/gi
// Libraries list whole alphabets, in tables such as {'À': 'A'} and in ranges such as [À-Ö].
const LISTED_LETTERS = /(["'])[^\P{LC}\0-\x7f]\1|[^\0-\x7f]-[^\0-\x7f](?=[^\s\p{Ll}]|.-)/gu
const STYLE_ELEMENT = /<style\b[^<>]*>([^]*?)<\/style/gi
const SCRIPT_ELEMENT = /<script\b[^]*?<\/script/gi
const QUOTED = /"[^"\n]{1,300}"|'[^'\n]{1,300}'|`[^`\n]{1,300}`/g
const CLASS_ATTRIBUTE = /(?:class|icon)[\w-]{0,20}\s*=\s*(?:"[^"]{0,999}"|'[^']{0,999}'|[\w-]+)/gi
const WORD = /[\w-]+/g
const COMPOUND_WORD = /(?<![\w-])\w+-[\w-]+/g
const MAY_NAME_ICONS = /icon|symbols|material/i
const ICON_SET_PREFIX = /^[a-z]{1,4}[-_]/
const PRELOADS_FONT = /\bas\s*[=:]\s*\\?["']?font\b/
const FONT_NAME = /(?<![\w.-])[\w.-]+\.(?:woff2?|[ot]tf)\b/g
const FONT_CHECK = /\bfonts\s*\??\.\s*check\s*(?:\?\.)?\(/
const LAST_CODE_POINT = 0x10ffff

function unescaped(code: string): string {
  return code.replace(ESCAPE, (written, braced, short, byte) => {
    const point = Number.parseInt(braced ?? short ?? byte, 16)
    return point <= LAST_CODE_POINT ? String.fromCodePoint(point) : written
  })
}

function addAll(to: Set<string>, found: Iterable<string> | null): void {
  // A piece of a string would keep the whole file in memory, so each is copied.
  for (const each of found ?? []) if (!to.has(each)) to.add(Buffer.from(each).toString())
}

/** Where a class of one plain word may stand. A page's other text and attributes name none. */
function quotedIn(name: string, text: string): string[] {
  const code = PAGE.test(name) ? (text.match(SCRIPT_ELEMENT) ?? []).join('\n') : text
  return [code.match(QUOTED) ?? [], text.match(CLASS_ATTRIBUTE) ?? []].flat()
}

/** Component libraries put an icon's set before its name, as in "mso-home" or "sym_o_home". */
function withoutPrefixes(word: string): string[] {
  const withoutOne = word.replace(ICON_SET_PREFIX, '')
  return [word, withoutOne, withoutOne.replace(ICON_SET_PREFIX, '')]
}

/** `texts` can be gone through more than once. */
export function readSiteText(texts: () => Iterable<NamedText>): SiteText {
  const [characters, words, entities, styles] = Array.from({ length: 4 }, () => new Set<string>())
  const preloaded = { byPages: new Set<string>(), byCode: new Set<string>() }
  let fontChecker: string | undefined
  for (const [name, whole] of texts()) {
    if (STYLESHEET.test(name)) {
      styles.add(whole)
      continue
    }
    const isScript = SCRIPT.test(name)
    const styleTexts = isScript ? [] : Array.from(whole.matchAll(STYLE_ELEMENT), ([, css]) => css)
    addAll(styles, styleTexts)
    // A style's selectors are no sign that a class is used.
    const text = unescaped(isScript ? whole : whole.replace(STYLE_ELEMENT, ''))
    addAll(characters, (isScript ? text.replace(LISTED_LETTERS, '') : text).match(BEYOND_ASCII))
    addAll(entities, text.match(ENTITY))
    addAll(words, text.match(COMPOUND_WORD))
    addAll(words, quotedIn(name, text).join().match(WORD))
    const preloading = PRELOADS_FONT.test(text) ? text.match(FONT_NAME) : null
    addAll(PAGE.test(name) ? preloaded.byPages : preloaded.byCode, preloading)
    if (!/\.(?:mdx?|json|ya?ml)$/i.test(name) && FONT_CHECK.test(text)) fontChecker ??= name
  }
  addAll(characters, serialize(parseFragment([...entities].join(' '))).match(BEYOND_ASCII))

  const iconWords = once(() => {
    function* withoutNames(): Iterable<string> {
      // Icons' names are everyday words, which every library has.
      for (const [, text] of texts()) if (MAY_NAME_ICONS.test(text)) yield text
    }
    const { inIcons, others } = findIconWords(withoutNames())
    return {
      all: new Set([...inIcons, ...others.flatMap(withoutPrefixes)]),
      inIcons: new Set(inIcons),
    }
  })
  const contents = [...styles].flatMap(readContents)
  return { characters, words, contents, iconWords, fontChecker, preloaded }
}
