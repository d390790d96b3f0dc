// The names that a ligature font spells its icons with.
import type { Range } from '../common/ranges.ts'
import type { FontFile, FontInstance } from './font-file.ts'
import { groupBy } from '../common/collections.ts'
import { intersect, textOf } from '../common/ranges.ts'
import { setsWords } from './classify.ts'

export interface IconNames {
  /** The characters that names are made of. Those that the font draws alike are together. */
  letters: string[][]
  /** Spelt with the first character of each letter. */
  all: Set<string>
  /** Spells the runs of those characters in a text in that way. */
  spell: (text: string) => string[]
}

const ASCII: Range[] = [[0x21, 0x7e]]
// A text font has a few ligatures, such as "fi".
const MOST_TEXT_LIGATURES = 50

/** Gives nothing for a font that spells no icons. `has` are the characters that its face draws. */
export function readIconNames(
  font: FontFile,
  { glyphOf }: FontInstance,
  has: Range[],
): IconNames | undefined {
  // Lower case first, so that names are spelt as people write them.
  const characters = [...textOf(intersect(has, ASCII))].reverse()
  const byGlyph = groupBy(characters, character => glyphOf(character.charCodeAt(0)))
  const ligatures = font.ligatures().filter(({ parts }) => parts.every(part => byGlyph.has(part)))
  if (ligatures.length <= (setsWords(font) ? MOST_TEXT_LIGATURES : 0)) return undefined

  const letters = [...new Set(ligatures.flatMap(({ parts }) => parts))].map(id => byGlyph.get(id)!)
  const firstOf = new Map(letters.flatMap(same => same.map(each => [each, same[0]])))
  const all = new Set(ligatures.map(({ parts }) => parts.map(id => byGlyph.get(id)![0]).join('')))

  function spell(text: string): string[] {
    const spelt = Array.from(text, character => firstOf.get(character) ?? ' ')
    return spelt.join('').match(/\S{2,}/g) ?? []
  }
  return { letters, all, spell }
}
