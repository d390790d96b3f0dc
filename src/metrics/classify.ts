// What kind of font a file holds.
import type { Category } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { FontFile } from './font-file.ts'
import { sum } from '../common/collections.ts'
import { intersect, rangesOf, sizeOf, subtract } from '../common/ranges.ts'

export interface Design {
  /** What the advances or the font's own tables make certain. */
  stated?: Category
  /** What its proportions suggest. */
  apparent?: Category
}

const PICTURES: Range[] = [
  [0x2190, 0x2bff],
  [0xe000, 0xf8ff],
  [0x1f000, 0x1faff],
  [0xe0000, 0x10ffff],
]
// Digits and a few signs make up emoji keycaps, and joiners make up sequences.
const NOT_LETTERS: Range[] = [
  [0, 0x40],
  [0x5b, 0x60],
  [0x7b, 0xbf],
  [0x2000, 0x2bff],
  [0x3030, 0x303d],
  [0x3297, 0x3299],
  [0xe000, 0xf8ff],
  [0xfe00, 0xfe0f],
  [0xfeff, 0xfeff],
  [0xfff0, 0xffff],
  [0x1f000, 0x1faff],
  [0xe0000, 0x10ffff],
]
const ALPHABET = 'abcdefghijklmnopqrstuvwxyz'
const SENTENCE_MARKS = rangesOf('(),.;')
const LATIN_LETTERS = rangesOf(ALPHABET + ALPHABET.toUpperCase())
// In ems. The letters that spell an icon's ligature have no width, or that of the icon.
const LETTER_WIDTHS: Range = [0.2, 0.9]
const SYMBOL_NAME = /^KaTeX_|^MathJax|^MJX|\bMath$|\bSymbols\b/

export function hasColour({ tables }: FontFile): boolean {
  return ['COLR', 'CBDT', 'sbix', 'SVG '].some(tag => tables.includes(tag))
}

export function hasLetters(characters: Range[]): boolean {
  return subtract(characters, NOT_LETTERS).length > 0
}

function advancesOf(font: FontFile, text: string): number[] {
  const { advance } = font.instance({ wght: 400 })
  return Array.from(text, character => advance(character.codePointAt(0)!) ?? 0)
}

export function setsWords(font: FontFile): boolean {
  return [ALPHABET, ALPHABET.toUpperCase()].some(letters => {
    const advances = advancesOf(font, letters)
    const mean = sum(advances, Number) / advances.length
    return advances.every(Boolean) && mean > LETTER_WIDTHS[0] && mean < LETTER_WIDTHS[1]
  })
}

/** Icon fonts often map the alphabet too, to spell their ligatures, but cannot set a sentence. */
export function isIconFont(font: FontFile): boolean {
  const { characters, symbolic, names } = font
  if (symbolic || SYMBOL_NAME.test(names.family ?? '')) return true
  const pictures = sizeOf(intersect(characters, PICTURES))
  if (pictures === 0) return false
  const letters = subtract(characters, NOT_LETTERS)
  if (letters.length === 0) return true
  if (pictures < ALPHABET.length && setsWords(font)) return false

  const setsSentences = sizeOf(intersect(characters, SENTENCE_MARKS)) === sizeOf(SENTENCE_MARKS)
  const otherLetters = sizeOf(subtract(letters, LATIN_LETTERS))
  return !setsSentences && otherLetters <= pictures / 10
}

function statedCategory({ names: { family = '' }, declared }: FontFile): Category | undefined {
  if (/sans|grotes[kq]/i.test(family)) return 'sans-serif'
  if (/serif|slab/i.test(family)) return 'serif'

  // The numbers are those of the OS/2 table's PANOSE and IBM classes.
  const [kind, serifStyle] = declared.panose
  const isLatinText = kind === 2
  if (isLatinText && serifStyle >= 2) return serifStyle >= 11 ? 'sans-serif' : 'serif'
  const { familyClass = 0 } = declared
  if (familyClass === 8) return 'sans-serif'
  return familyClass >= 1 && familyClass <= 7 ? 'serif' : undefined
}

function hasFixedPitch(font: FontFile): boolean {
  const probes = ['ilmW.', 'гжшю', 'ιμω'].map(text => advancesOf(font, text))
  const advances = probes.find(probe => probe.every(Boolean))
  return advances !== undefined && Math.max(...advances) - Math.min(...advances) < 0.01
}

function meanBearing(font: FontFile, text: string): number {
  return sum(text, letter => font.leftBearing(letter.codePointAt(0)!) ?? Number.NaN) / text.length
}

/** Serifs widen the letters that are made of stems, and fill the room before them. */
function apparentCategory(font: FontFile): Category | undefined {
  const stems = sum(advancesOf(font, 'ilhnr'), Number)
  const rounds = sum(advancesOf(font, 'oecbd'), Number)
  if (!stems || !rounds) return undefined
  if (stems / rounds > 0.81) return 'serif'
  // A slant moves the bearings, so an italic is judged by its widths alone.
  if (font.declared.italic || stems / rounds <= 0.75) return 'sans-serif'
  const roomBeforeStems = meanBearing(font, 'hnrHD') - meanBearing(font, 'oecdO')
  return roomBeforeStems < 0.008 ? 'serif' : 'sans-serif'
}

export function designOf(font: FontFile): Design {
  if (hasFixedPitch(font)) return { stated: 'monospace' }
  return { stated: statedCategory(font), apparent: apparentCategory(font) }
}
