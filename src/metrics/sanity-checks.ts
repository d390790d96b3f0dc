// Refuses a font whose measurements are impossible, since a damaged file often still parses.
// Each limit leaves room beyond the most extreme of Google's families. Lengths are in ems.
import type { VerticalMetrics } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { WordWidths } from './word-widths.ts'
import type { Widths } from './widths.ts'
import { Problem } from '../common/problem.ts'
import { CHARACTERS, PAIRS } from './text-statistics.ts'

const HEIGHTS: Record<keyof VerticalMetrics, Range> = {
  ascent: [0.25, 3],
  descent: [0, 2],
  lineGap: [0, 1.5],
}
const LETTER_WIDTH: Range = [0.08, 2]
// These are in widths of the font's typical letter.
const MOST_WIDTH = 5
const MOST_KERNING = 3
const DIGIT_WIDTH: Range = [0.2, MOST_WIDTH]
// Compared with the same words in Android's font.
const WORD_WIDTH: Range = [0.25, 4]

const FEWEST_LETTERS = 10
const LETTER = /\p{L}/u
// A font may keep a logo or an ornament in the place of any other character.
const ESSENTIAL = /[a-z\d ,.]/i

function check(what: string, value: number, [least, most]: Range, shown: number = value): void {
  if (value >= least && value <= most) return
  const cause = `the file is damaged: ${what} is ${Number(shown.toPrecision(2))} em`
  throw new Problem(cause, 'Replace it with a whole copy.')
}

/** What the face's own descriptors replace is never used. */
export function checkHeights(metrics: VerticalMetrics, replaced: Partial<VerticalMetrics>): void {
  for (const name of ['ascent', 'descent', 'lineGap'] as const) {
    if (replaced[name] !== undefined) continue
    check(`its ${name.replace('G', ' g')}`, metrics[name], HEIGHTS[name])
  }
}

function typicalLetter(advances: number[]): number | undefined {
  const letters = advances.filter(
    (advance, index) => advance > 0 && LETTER.test(String.fromCodePoint(CHARACTERS[index])),
  )
  letters.sort((a, b) => a - b)
  return letters.length < FEWEST_LETTERS ? undefined : letters[letters.length >> 1]
}

/** An odd width of a rare character or a pair is left out, so that it cannot bend the fit. */
export function sensibleWidths({ advances, kerning }: Widths, scale: number): Widths {
  const measured = typicalLetter(advances)
  if (measured) check('its typical letter', measured / scale, LETTER_WIDTH)
  const typical = measured ?? scale

  const kept = advances.map((advance, index) => {
    const character = String.fromCodePoint(CHARACTERS[index])
    if (advance > 0 && ESSENTIAL.test(character)) {
      const limits: Range = measured && /\d/.test(character) ? DIGIT_WIDTH : [0, MOST_WIDTH]
      check(`its "${character}"`, advance / typical, limits, advance / scale)
    }
    return advance > MOST_WIDTH * typical ? 0 : advance
  })
  const isSensible = (change: number, { left, right }: (typeof PAIRS)[0]): boolean =>
    kept[left] > 0 && kept[right] > 0 && Math.abs(change) <= MOST_KERNING * typical
  return {
    advances: kept,
    kerning: kerning.map((change, index) => (isSensible(change, PAIRS[index]) ? change : 0)),
  }
}

export function checkWords(words: Record<string, WordWidths>, scale: number): void {
  for (const [writingSystem, { web, regular }] of Object.entries(words)) {
    check(`its typical ${writingSystem} word`, web / scale / regular, WORD_WIDTH, web / scale)
  }
}
