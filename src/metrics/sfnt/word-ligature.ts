// Writes a GSUB table that turns any word into one glyph.
import { codesOf, u16 } from './pack.ts'

// Each round joins the pairs of a word, so these are enough for 128 letters.
const ROUNDS = 7
const LIGATE = 4

/** Some fields, an offset to each part, and then the parts. */
function withOffsets(fields: number[], parts: number[][]): number[] {
  let offset = fields.length + 2 * parts.length
  const offsets = parts.map(part => (offset += part.length) - part.length)
  return [...fields, ...u16(...offsets), ...parts.flat()]
}

const listOf = (parts: number[][]): number[] => withOffsets(u16(parts.length), parts)

/** Every letter is drawn by the one glyph whose number is `word`. */
export function wordLigature(word: number): number[] {
  // The header, a set of one ligature, that ligature, and the coverage.
  const joinPair = u16(1, 18, 1, 8, 1, 4, word, 2, word, 1, 1, word)
  const lookups = Array.from({ length: ROUNDS }, () => withOffsets(u16(LIGATE, 0, 1), [joinPair]))

  // Both scripts have the one feature, which neither `letter-spacing` nor a style turns off.
  const script = u16(4, 0, 0, 0xffff, 1, 0)
  const scripts = [...u16(2), ...codesOf('DFLT'), ...u16(14), ...codesOf('latn'), ...u16(14)]
  const feature = [...u16(1), ...codesOf('rlig'), ...u16(8, 0, lookups.length, ...lookups.keys())]
  return withOffsets(u16(1, 0), [[...scripts, ...script], feature, listOf(lookups)])
}
