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
const SENTENCE_MARKS = rangesOf('(),.;')
const LATIN_LETTERS: Range[] = [
  [0x41, 0x5a],
  [0x61, 0x7a],
]

export function hasLetters(characters: Range[]): boolean {
  return subtract(characters, NOT_LETTERS).length > 0
}

/** Icon fonts often map the alphabet too, to spell their ligatures, but they cannot set a sentence. */
export function isIconFont({ characters, symbolic }: FontFile): boolean {
  if (symbolic) return true
  if (intersect(characters, PICTURES).length === 0) return false
  const letters = subtract(characters, NOT_LETTERS)
  const setsSentences = sizeOf(intersect(characters, SENTENCE_MARKS)) === sizeOf(SENTENCE_MARKS)
  const otherLetters = sizeOf(subtract(letters, LATIN_LETTERS))
  return (
    letters.length === 0 ||
    (!setsSentences && otherLetters <= sizeOf(intersect(characters, PICTURES)) / 10)
  )
}

function statedCategory({
  names,
  declared: { panose, familyClass = 0 },
}: FontFile): Category | undefined {
  if (/sans|grotes[kq]/i.test(names.family ?? '')) return 'sans-serif'
  if (/serif|slab/i.test(names.family ?? '')) return 'serif'
  if (panose[0] === 2 && panose[1] >= 2) return panose[1] >= 11 ? 'sans-serif' : 'serif'
  if (familyClass === 8) return 'sans-serif'
  return familyClass >= 1 && familyClass <= 7 ? 'serif' : undefined
}

export function designOf(font: FontFile): Design {
  const { advance } = font.instance({ wght: 400 })
  const advancesOf = (text: string): number[] =>
    Array.from(text, character => advance(character.codePointAt(0)!) ?? 0)
  const probes = ['ilmW.', 'гжшю', 'ιμω'].map(advancesOf).find(advances => advances.every(Boolean))
  if (probes && Math.max(...probes) - Math.min(...probes) < 0.01) return { stated: 'monospace' }
  // Serifs widen the letters that are made of stems, and fill the room before them. Round letters have none.
  const [stems, rounds] = ['ilhnr', 'oecbd'].map(text => sum(advancesOf(text), Number))
  const [beforeStems, beforeRounds] = ['hnrHD', 'oecdO'].map(
    text =>
      sum(text, character => font.leftBearing(character.codePointAt(0)!) ?? Number.NaN) /
      text.length,
  )
  // A slant moves the bearings, so an italic is judged by its widths alone.
  const hasSerifs =
    stems / rounds > 0.81 ||
    (!font.declared.italic && stems / rounds > 0.75 && beforeStems - beforeRounds < 0.008)
  return {
    stated: statedCategory(font),
    apparent: stems && rounds ? (hasSerifs ? 'serif' : 'sans-serif') : undefined,
  }
}
