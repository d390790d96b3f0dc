// The room that an icon font's icons take.
import type { IconWords, VerticalMetrics, WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { FontFile, FontInstance } from './font-file.ts'
import type { IconNames } from './icon-names.ts'
import type { FieldWidths } from './sfnt/field-widths.ts'
import { weightOf } from '../common/faces.ts'
import { intersect, PRIVATE_USE, sizeOf, subtract, textOf } from '../common/ranges.ts'
import { readIconNames } from './icon-names.ts'

/** Lengths are in ems. */
export interface IconMetrics {
  unitsPerEm: number
  vertical: VerticalMetrics
  xHeight?: number
  capHeight?: number
  /** By character. */
  advances: Map<number, number>
  /** In font units. */
  fieldWidths?: FieldWidths
  spelling?: Spelling
}

/** For a font whose icons are spelt out. */
export interface Spelling extends Pick<IconNames, 'letters'> {
  /** The width of each word, from the likeliest to be on the site to the least. */
  words: [word: string, advance: number][]
  /** How many of those the site seems to use. The rest are all the font's other names. */
  used: number
  areRequired: boolean
}

// Control characters are never drawn, and the rest of the higher planes is emoji.
const NOT_ICONS: Range[] = [
  [0, 0x1f],
  [0x7f, 0x9f],
  [0xd800, 0xdfff],
  [0xfffe, 0xeffff],
]

function spellingOf(
  { letters, all, spell }: IconNames,
  instanceWith: (features?: Record<string, number>) => FontInstance,
  { inIcons, others }: IconWords,
): Spelling {
  const [sure, possible] = [inIcons, others].map(words => words.flatMap(spell))
  // A name with no underscore is often an ordinary word too.
  const names = possible.filter(word => all.has(word))
  const used = new Set([...sure, ...names.filter(name => name.includes('_')), ...names])
  const words = [...new Set([...used, ...all])]
  const widths = instanceWith().widthsOf(words)
  const [name] = all
  const [usual, unjoined] = [{}, { liga: 0, clig: 0 }].map(
    features => instanceWith(features as Record<string, number>).widthsOf([name])[0],
  )
  return {
    letters,
    words: words.map((word, at) => [word, widths[at]]),
    used: used.size,
    areRequired: usual === unjoined,
  }
}

/** Gives nothing for a font of other symbols, such as maths or emoji. */
export function measureIcons(
  face: WebFace,
  font: FontFile,
  siteWords: IconWords,
): IconMetrics | undefined {
  if (font.tables.includes('MATH')) return undefined
  const instanceWith = (features?: Record<string, number>): FontInstance =>
    font.instance({ wght: weightOf(face)[0], ...face.variations }, features)
  const instance = instanceWith()
  const all = intersect(font.characters, face.characters)
  const characters = subtract(all, NOT_ICONS)
  const names = readIconNames(font, instance, characters)
  const privateUse = sizeOf(intersect(all, PRIVATE_USE))
  const isMostlyPrivate = privateUse > sizeOf(subtract(all, [[0, 0xff]])) / 2
  if (!names && !isMostlyPrivate) return undefined

  const { unitsPerEm, fieldWidths } = font
  const { vertical, xHeight, capHeight } = instance
  const codes = Array.from(textOf(characters), character => character.codePointAt(0)!)
  // A character that is mapped to the missing glyph sends a browser to the next font.
  const drawn = codes.filter(code => instance.glyphOf(code))
  const advances = new Map(drawn.map(code => [code, instance.advance(code)!]))
  const spelling = names && spellingOf(names, instanceWith, siteWords)
  const heights = { vertical: vertical.android, xHeight, capHeight }
  return { unitsPerEm, ...heights, advances, fieldWidths, spelling }
}
