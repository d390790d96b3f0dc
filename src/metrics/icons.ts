// The room that an icon font's icons take.
import type { VerticalMetrics, WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { FontFile, FontInstance } from './font-file.ts'
import { groupBy, minBy } from '../common/collections.ts'
import { weightOf } from '../common/faces.ts'
import { intersect, PRIVATE_USE, sizeOf, subtract, textOf } from '../common/ranges.ts'
import { setsWords } from './classify.ts'

/** Lengths are in ems. */
export interface IconMetrics {
  unitsPerEm: number
  vertical: VerticalMetrics
  xHeight?: number
  capHeight?: number
  /** By character. */
  advances: Map<number, number>
  /** In a font whose icons are spelt out: the letters of their names, and the usual width. */
  words?: { letters: number[]; advance: number }
}

const ASCII: Range[] = [[0x21, 0x7e]]
// Control characters are never drawn, and the rest of the higher planes is emoji.
const NOT_ICONS: Range[] = [
  [0, 0x1f],
  [0x7f, 0x9f],
  [0xd800, 0xdfff],
  [0xfffe, 0xeffff],
]
// A text font has a few ligatures, such as "fi".
const MOST_TEXT_LIGATURES = 50

function codesOf(ranges: Range[]): number[] {
  return Array.from(textOf(ranges), character => character.codePointAt(0)!)
}

function wordsOf(font: FontFile, instance: FontInstance, has: Range[]): IconMetrics['words'] {
  const byGlyph = groupBy(codesOf(intersect(has, ASCII)), instance.glyphOf)
  const names = font.ligatures().filter(({ parts }) => parts.every(part => byGlyph.has(part)))
  if (names.length <= (setsWords(font) ? MOST_TEXT_LIGATURES : 0)) return undefined
  const parts = new Set(names.flatMap(name => name.parts))
  const byWidth = groupBy(names, ({ glyph }) => instance.advanceOfGlyph(glyph))
  return {
    letters: [...parts].flatMap(part => byGlyph.get(part)!),
    advance: minBy(byWidth, ([, same]) => -same.length)![0],
  }
}

/** Gives nothing for a font of other symbols, such as maths or emoji. */
export function measureIcons(face: WebFace, font: FontFile): IconMetrics | undefined {
  if (font.tables.includes('MATH')) return undefined
  const instance = font.instance({ wght: weightOf(face)[0], ...face.variations })
  const all = intersect(font.characters, face.characters)
  const characters = subtract(all, NOT_ICONS)
  const words = wordsOf(font, instance, characters)
  const privateUse = sizeOf(intersect(all, PRIVATE_USE))
  const isMostlyPrivate = privateUse > sizeOf(subtract(all, [[0, 0xff]])) / 2
  if (!words && !isMostlyPrivate) return undefined

  const { unitsPerEm } = font
  const { vertical, xHeight, capHeight } = instance
  const advances = new Map(codesOf(characters).map(code => [code, instance.advance(code) ?? 0]))
  // A character that is mapped to the missing glyph sends a browser to the next font.
  for (const code of advances.keys()) if (!instance.glyphOf(code)) advances.delete(code)
  return { unitsPerEm, vertical: vertical.android, xHeight, capHeight, advances, words }
}
