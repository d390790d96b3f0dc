// Measures writing systems such as Arabic by shaping real words, since letters join and stack.
import type { FontInstance } from './font-file.ts'
import samples from './data/word-samples.json'
import { sum } from '../common/collections.ts'

/** The same words in the web font and in Android's, in ems for each space between them. */
export interface WordWidths {
  web: number
  regular: number
  bold: number
}

const LEAST_SHARE_OF_WORDS = 0.3

/** By the writing system's name. One that the font sets too few words of is left out. */
export function measureWords(
  font: FontInstance,
  has: (character: number) => boolean,
  scale: number,
): Record<string, WordWidths> {
  const measured: Record<string, WordWidths> = {}
  for (const [name, sample] of Object.entries(samples.writingSystems)) {
    const words = sample.words.split(' ')
    const canSet = (word: string): boolean => [...word].every(letter => has(letter.charCodeAt(0)))
    const indices = [...words.keys()].filter(index => canSet(words[index]))
    if (indices.length < LEAST_SHARE_OF_WORDS * words.length) continue

    // `sample.spaces` is for each word.
    const spaces = indices.length * sample.spaces
    const stored = (widths: number[]): number => sum(indices, at => widths[at]) / samples.unitsPerEm
    const web = sum(font.widthsOf(indices.map(index => words[index])), Number) * scale
    measured[name] = {
      web: web / spaces,
      regular: stored(sample.regular) / spaces,
      bold: stored(sample.bold) / spaces,
    }
  }
  return measured
}
