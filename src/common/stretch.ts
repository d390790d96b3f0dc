// The widths of a family's faces, as percentages.
import type { Range } from './ranges.ts'

export const STRETCH_KEYWORDS: Map<string, number> = new Map([
  ['ultra-condensed', 50],
  ['extra-condensed', 62.5],
  ['condensed', 75],
  ['semi-condensed', 87.5],
  ['normal', 100],
  ['semi-expanded', 112.5],
  ['expanded', 125],
  ['extra-expanded', 150],
  ['ultra-expanded', 200],
])

export function stretchRange(stretch: string = 'normal'): Range {
  const ends = stretch.split(' ').map(word => STRETCH_KEYWORDS.get(word) ?? Number.parseFloat(word))
  return [Math.min(...ends), Math.max(...ends)]
}
