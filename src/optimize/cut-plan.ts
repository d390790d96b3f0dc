// Decides what the cut file of a face keeps, so that it draws as the whole font does.
import type { Range } from '../common/ranges.ts'
import type { FontFacts } from './font-facts.ts'
import type { Usage } from './usage.ts'
import {
  includes,
  intersect,
  PRIVATE_USE,
  rangesOf,
  subtract,
  textOf,
  unite,
} from '../common/ranges.ts'
import { decompositionsOf, drawnCharacters } from '../self-host/drawn-characters.ts'

export interface CutPlan {
  /** The characters in the file. */
  kept: Range[]
  /** For a font that spells its icons: the names in the file. */
  names?: string[]
  /** The cut face's `unicode-range`. */
  covered: Range[]
  /** The site's characters that the font lacks. They must not send a browser for the whole font. */
  lacking: Range[]
}

const ASCII = textOf([[0x20, 0x7e]])
const SPACE = rangesOf(' ')
// A browser looks for a font even for a line break, a point to wrap at or an inline box.
const UNSEEN = '\t\n\r\u200B\u200C\u200D\u200E\u200F\u2060\u2066\u2067\u2068\u2069\uFEFF\uFFFC'
const USUAL_DASHES = '–—'
// Letters of these writing systems stand alone. Those of any other may join, or carry marks.
const MAY_JOIN =
  /[^\P{L}\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Common}\uAC00-\uD7A3]/u
const STANDS_ALONE =
  /[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\uAC00-\uD7A3\p{Co}]/u
// A browser makes these up from the space and the hyphen, and so would not ask the whole font.
const MADE_UP = /[\p{Zs}\p{Cc}\p{Default_Ignorable_Code_Point}\u2011\uFFFC]/u
const NEVER_COMPOSED: Range[] = [
  [0x2300, 0x2fff],
  [0x3001, 0x10ffff],
]
// A longer `unicode-range` delays the first paint, and a browser goes on where a glyph is missing.
const MOST_RANGES = 48

function where(ranges: Range[], test: (character: string) => boolean): Range[] {
  return rangesOf([...textOf(ranges)].filter(test).join(''))
}

/** Closes the narrowest gaps. */
function shortened(ranges: Range[]): Range[] {
  const gaps = ranges.slice(1).map(([first], at): Range => [ranges[at][1] + 1, first - 1])
  const widestFirst = gaps.sort((a, b) => b[1] - b[0] - (a[1] - a[0]))
  return unite([...ranges, ...widestFirst.slice(MOST_RANGES - 1)])
}

/** A mark does not count, since the font may have it joined to its letter. */
function missingAmong(asked: Range[], has: Range[]): Range[] {
  return where(subtract(asked, has), each => !/\p{M}/u.test(each))
}

/** Those `among` these that a browser can draw from the glyphs of a font that `has` others. */
function madeUp(among: Range[], has: Range[]): Range[] {
  const hasPart = (part: string): boolean => includes(has, part.codePointAt(0)!)
  const isComposed = (each: string): boolean =>
    decompositionsOf(each).some(parts => [...parts].every(hasPart))
  return where(among, each => MADE_UP.test(each) || isComposed(each))
}

/** A Chinese page has thousands that a Latin font lacks, so those go by the font's gaps. */
function widened(missing: Range[], has: Range[]): Range[] {
  const gaps = subtract(NEVER_COMPOSED, has)
  return unite([...missing, ...gaps.filter(gap => intersect([gap], missing).length > 0)])
}

function keptOfText(wanted: Range[], has: Range[]): Range[] {
  const used = intersect(wanted, has)
  // Shaping stops at a file's edge, so such a writing system stays whole, with all its signs.
  const joining = MAY_JOIN.test(textOf(used)) ? where(has, each => !STANDS_ALONE.test(each)) : []
  const chosen = unite([...used, ...joining])
  // Without these a browser would put them together, and so not draw the font's own glyphs.
  return unite([...chosen, ...madeUp(has, chosen)])
}

function namesUsed(
  { letters, names }: NonNullable<FontFacts['spelling']>,
  words: Set<string>,
): string[] {
  const firstOf = new Map(letters.flatMap(same => same.map(each => [each, same[0]])))
  const spell = (word: string): string => Array.from(word, each => firstOf.get(each)).join('')
  const spelt = new Set(Array.from(words, spell))
  return names.filter(name => spelt.has(name))
}

type Choice = Pick<CutPlan, 'kept' | 'names'>

function chooseIcons(wanted: Range[], facts: FontFacts, usage: Usage): Choice | undefined {
  const { characters, spelling } = facts
  const used = intersect(wanted, characters)
  const hasIcons = intersect(used, PRIVATE_USE).length > 0
  if (!spelling) return hasIcons ? { kept: used } : undefined

  // With none of the letters, every name is left to the whole font.
  const letters = rangesOf(spelling.letters.flat().join(''))
  const { all, inIcons } = usage.iconWords()
  const usesClassesOnly = hasIcons && namesUsed(spelling, inIcons).length === 0
  if (usesClassesOnly) return { kept: subtract(used, letters) }
  const names = namesUsed(spelling, all)
  return names.length > 0 ? { kept: unite([...used, ...letters]), names } : undefined
}

/** `range` is the face's `unicode-range`. Gives nothing if the site uses nothing of the face. */
export function planCut(facts: FontFacts, range: Range[], usage: Usage): CutPlan | undefined {
  const { kind, characters } = facts
  const text = usage.characters + (kind === 'text' ? ASCII : '')
  const isUsed = subtract(intersect(intersect(rangesOf(text), range), characters), SPACE).length > 0
  if (kind === 'text' && !isUsed) return undefined

  const has = (character: number): boolean => includes(characters, character)
  const drawn = drawnCharacters(text + USUAL_DASHES + UNSEEN, has)
  const choice =
    kind === 'text' ? { kept: keptOfText(drawn, characters) } : chooseIcons(drawn, facts, usage)
  if (!choice || subtract(intersect(choice.kept, range), SPACE).length === 0) return undefined

  const missing = missingAmong(intersect(drawn, range), characters)
  // The site's other icon fonts have hundreds that this one lacks, and is never asked for.
  const lacking = widened(kind === 'icons' ? subtract(missing, PRIVATE_USE) : missing, characters)
  // The cut answers for those as the whole font did. It gives a line its height even with no
  // glyph for the space, and draws the box for a character which no font has.
  const covered = intersect(shortened(unite([...choice.kept, ...lacking])), range)
  return { ...choice, covered, lacking }
}

/**
 * For a face with no cut: the site's characters that its `range` promises and its font lacks. A
 * browser would download the font for each, only to go on to the next.
 */
export function promisedInVain({ characters }: FontFacts, range: Range[], usage: Usage): Range[] {
  const missing = missingAmong(intersect(rangesOf(usage.characters), range), characters)
  const vain = subtract(missing, madeUp(missing, characters))
  return widened(subtract(vain, PRIVATE_USE), characters)
}
