import type { FontInstance } from './font-file.ts'
import { CHARACTERS, PAIRS } from './text-statistics.ts'

/** In ems, in the order of CHARACTERS and PAIRS. A character that the font lacks has no advance. */
export interface Widths {
  advances: number[]
  kerning: number[]
}

export function measureWidths(
  font: FontInstance,
  isUsed: (character: number) => boolean = () => true,
  scale: number = 1,
): Widths {
  const advances = CHARACTERS.map(character =>
    isUsed(character) ? (font.advance(character) ?? 0) * scale : 0,
  )
  const kerning = PAIRS.map(({ left, right }) =>
    advances[left] && advances[right] ? font.kern(CHARACTERS[left], CHARACTERS[right]) * scale : 0,
  )
  return { advances, kerning }
}

/** Each character comes from the first font that has it. Nothing is kerned across fonts. */
export function layerWidths(layers: Widths[]): Widths {
  if (layers.length === 1) return layers[0]
  const owners = CHARACTERS.map((_, index) => layers.find(layer => layer.advances[index]))
  return {
    advances: owners.map((owner, index) => owner?.advances[index] ?? 0),
    kerning: PAIRS.map(({ left, right }, index) =>
      owners[left] === owners[right] ? (owners[left]?.kerning[index] ?? 0) : 0,
    ),
  }
}
