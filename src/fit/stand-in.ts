// Makes the stand-in for an icon font: its widths and heights, with a neutral mark for each icon.
import type { IconMetrics, Spelling } from '../metrics/icons.ts'
import type { Glyph, Point } from '../metrics/sfnt/write-font.ts'
import { groupBy } from '../common/collections.ts'
import { compressFont } from '../metrics/sfnt/compress.ts'
import { codesOf } from '../metrics/sfnt/pack.ts'
import { inUnits, writeFont } from '../metrics/sfnt/write-font.ts'
import { writeLigatures } from '../metrics/sfnt/write-ligatures.ts'

const BLANK = /[\s\p{Cf}\p{M}]/u
// In ems.
const MARK_RADIUS = 0.16
// For the characters alone, and with the words too.
const MOST_BYTES_OF_CHARACTERS = 2048
const MOST_BYTES = 3000
// No more than this many words could fit in those bytes.
const MOST_WORDS = 500
// Where a browser draws the missing glyph and does not go on to the next font: a letter of Times.
const WIDTH_OF_A_LETTER = 0.43
const LAST_SHORT_CODE = 0xffff
// In a file that is too large, widths this near to each other share a glyph.
const WIDTH_STEP = 0.03

/** A dot, in the middle of the icon's box. */
function markFor(advance: number, { unitsPerEm, vertical }: IconMetrics): Point[][] {
  const x = advance >> 1
  const y = Math.round((unitsPerEm * (vertical.ascent - vertical.descent)) / 2)
  const radius = Math.round(MARK_RADIUS * unitsPerEm)
  const corners = [
    [-1, -1],
    [-1, 1],
    [1, 1],
    [1, -1],
  ]
  return [corners.map(([dx, dy]) => ({ x: x + dx * radius, y: y + dy * radius, isOnCurve: false }))]
}

function glyphsOf(icons: IconMetrics, step: number): Glyph[] {
  const { advances, unitsPerEm, spelling } = icons
  const letters = new Set(codesOf(spelling?.letters.flat().join('') ?? ''))
  const others = [...advances.keys()].filter(character => !letters.has(character))
  const isBlank = (character: number): boolean =>
    !advances.get(character) || BLANK.test(String.fromCodePoint(character))
  function widthOf(character: number): number {
    const ems = advances.get(character)!
    return Math.round(unitsPerEm * (step ? Math.exp(step * Math.round(Math.log(ems) / step)) : ems))
  }

  // Beyond U+FFFF a character map is short only if each character has a glyph of its own.
  const canShare = others.every(character => character < LAST_SHORT_CODE)
  const groups = groupBy(others, character =>
    canShare ? `${widthOf(character)} ${isBlank(character)}` : character,
  )
  return [...groups.values()].map(characters => {
    const advance = widthOf(characters[0])
    return { characters, advance, contours: isBlank(characters[0]) ? [] : markFor(advance, icons) }
  })
}

/**
 * With all of a font's names, any text is as wide as in the font. With only some, any other word
 * goes to the next font in the stack, just as it would with no stand-in.
 */
function ligatureGlyphs(
  icons: IconMetrics,
  { letters, words: all, areRequired }: Spelling,
  count: number,
): { glyphs: Glyph[]; substitutions: number[] } {
  const advanceOf = (ems: number = 0): number => inUnits(ems, icons.unitsPerEm)
  const words = all.slice(0, count)
  const widths = [...new Set(words.map(([, width]) => advanceOf(width)))]
  const ofLetters = letters.map(same => {
    const characters = codesOf(same.join(''))
    return { characters, advance: advanceOf(icons.advances.get(characters[0])), contours: [] }
  })
  const ofWords = widths.map(advance => {
    return { characters: [], advance, contours: markFor(advance, icons) }
  })

  const letterCount = count < all.length ? letters.length : undefined
  const forms = letterCount ? ofLetters.map(glyph => ({ ...glyph, characters: [] })) : []
  const before = [...ofLetters, ...forms, ...forms]

  const numbers = new Map(letters.map(([first], at) => [first, at + 1]))
  const ligatures = words.map(([word, width]) => ({
    parts: Array.from(word, letter => numbers.get(letter)!),
    glyph: before.length + 1 + widths.indexOf(advanceOf(width)),
  }))
  const substitutions = writeLigatures({ ligatures, areRequired, letterCount })
  return { glyphs: [...before, ...ofWords], substitutions }
}

async function fileOf(icons: IconMetrics, step: number, wordCount = 0): Promise<Uint8Array> {
  const { spelling } = icons
  const words = spelling && wordCount > 0 ? ligatureGlyphs(icons, spelling, wordCount) : undefined
  const sfnt = writeFont({
    ...icons,
    glyphs: [...(words?.glyphs ?? []), ...glyphsOf(icons, step)],
    missingAdvance: inUnits(WIDTH_OF_A_LETTER, icons.unitsPerEm),
    substitutions: words?.substitutions,
  })
  return compressFont(sfnt)
}

/** The exactest form of the characters that is small enough. */
async function smallEnough(icons: IconMetrics): Promise<[IconMetrics, step: number]> {
  // Where most icons are below U+FFFF, the few beyond it double the size of the file.
  const advances = new Map([...icons.advances].filter(([code]) => code < LAST_SHORT_CODE))
  const common = advances.size > icons.advances.size / 2 ? { ...icons, advances } : icons
  for (const each of [icons, common]) {
    if (glyphsOf(each, 0).length === 0) return [each, 0]
    if ((await fileOf(each, 0)).length <= MOST_BYTES_OF_CHARACTERS) return [each, 0]
  }
  return [common, WIDTH_STEP]
}

/**
 * As WOFF2. It has only characters that the font has, so it draws nothing once that has come.
 * Gives nothing if there would be no icon in it.
 */
export async function makeStandIn(given: IconMetrics): Promise<Uint8Array | undefined> {
  const [icons, step] = await smallEnough(given)
  const { words = [], used = 0 } = icons.spelling ?? {}
  let count = words.length <= MOST_WORDS ? words.length : Math.min(used, MOST_WORDS)
  for (; count > 0; count = Math.min(used, Math.floor(0.8 * count))) {
    const file = await fileOf(icons, step, count)
    if (file.length <= MOST_BYTES) return file
  }
  const hasIcons = glyphsOf(icons, step).some(({ contours }) => contours.length > 0)
  return hasIcons ? fileOf(icons, step) : undefined
}
