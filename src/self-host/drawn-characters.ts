// The characters that a browser may draw for some text, once CSS has had its say.
import type { Range } from '../common/ranges.ts'
import { rangesOf } from '../common/ranges.ts'

// A line takes its height from the font that has the space, and `ch` is the width of the zero.
// The rest come with `hyphens`, `text-overflow`, `quotes`, and a password field's dots.
const ADDED_BY_CSS = ' \u00A00-\u00AD\u2010….“”‘’•'
// These have case rules of their own, such as the dotted capital I.
const LANGUAGES = ['en', 'tr', 'lt', 'el']
const SMALL_KANA = 'ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ'
const FULL_KANA = 'あいうえおつやゆよわかけアイウエオツヤユヨワカケ'
const FULL_WIDTH_OFFSET = 0xfee0
// Digraphs such as ǆ have a third case, for `capitalize`.
const TITLE_CASES = 'ǅǈǋǲ'

function inEveryCase(text: string): string {
  const cases = LANGUAGES.map(tag => text.toLocaleUpperCase(tag) + text.toLocaleLowerCase(tag))
  const all = text + cases.join('')
  const titles = [...TITLE_CASES].filter(title => all.includes(title.toLowerCase()))
  // Capitals can come apart, as ß does, and a sigma's small form depends on its place in the word.
  return all + titles.join('') + all.toLowerCase() + (all.includes('Σ') ? 'σς' : '')
}

/** For `text-transform: full-width` and `full-size-kana`. */
function inFullSize(text: string): string {
  return text
    .replace(/[!-~]/g, each => String.fromCharCode(each.charCodeAt(0) + FULL_WIDTH_OFFSET))
    .replaceAll(' ', '\u3000')
    .replace(/[\uFF61-\uFF9F]/g, each => each.normalize('NFKC'))
    .replace(/[ぁ-ヶ]/g, each => FULL_KANA[SMALL_KANA.indexOf(each)] ?? each)
}

/** The ways to put a character together: ế is e with two marks, or ê with one. */
export function decompositionsOf(character: string): string[] {
  const parts = [...character.normalize('NFD')]
  return parts.map(
    (_, at) =>
      parts
        .slice(0, at + 1)
        .join('')
        .normalize('NFC') + parts.slice(at + 1).join(''),
  )
}

/** `has` tells the font's characters. One that it lacks is drawn from a letter and its marks. */
export function drawnCharacters(text: string, has: (character: number) => boolean): Range[] {
  const cased = inEveryCase(text + text.normalize('NFC'))
  const lacking = [...new Set(cased)].filter(character => !has(character.codePointAt(0)!))
  return rangesOf(
    cased + lacking.flatMap(decompositionsOf).join('') + inFullSize(cased) + ADDED_BY_CSS,
  )
}
