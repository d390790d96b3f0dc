import type { FontInstance } from './font-file.ts'
import { CHARACTERS, PAIRS } from './text-statistics.ts'

/** In ems, in the order of CHARACTERS and PAIRS. A character that the font lacks has no advance. */
export interface Widths {
  advances: number[]
  /** What a pair's width differs by from its characters': kerning, or a ligature. */
  kerning: number[]
}

// Sums of fractions leave this much over where there is no kerning.
const ROUNDING = 1e-9

export function measureWidths(
  font: FontInstance,
  has: (character: number) => boolean,
  scale: number = 1,
): Widths {
  const letters = CHARACTERS.map(code => (has(code) ? String.fromCodePoint(code) : ''))
  const advances = font.widthsOf(letters).map(width => Math.max(0, width))
  const pairs = PAIRS.map(({ left, right }) =>
    advances[left] && advances[right] ? letters[left] + letters[right] : '',
  )
  const kerning = font.widthsOf(pairs).map((width, index) => {
    const { left, right } = PAIRS[index]
    const change = pairs[index] ? width - advances[left] - advances[right] : 0
    return Math.abs(change) < ROUNDING ? 0 : change * scale
  })
  return { advances: advances.map(advance => advance * scale), kerning }
}

/** Each character comes from the first font that has it. Nothing is kerned across fonts. */
export function layerWidths(layers: Widths[]): Widths {
  if (layers.length === 1) return layers[0]
  const owners = CHARACTERS.map((_, index) => layers.find(layer => layer.advances[index]))
  const kerning = PAIRS.map(({ left, right }, index) => {
    return owners[left] === owners[right] ? (owners[left]?.kerning[index] ?? 0) : 0
  })
  return { advances: owners.map((owner, index) => owner?.advances[index] ?? 0), kerning }
}
