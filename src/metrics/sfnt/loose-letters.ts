// Adds a last rule to a GSUB table: a letter that begins no ligature becomes the missing glyph.
import { EXTENSION, LIGATURE, MISSING_GLYPH } from './ligatures.ts'
import { u16, u32 } from './pack.ts'
import { bytesOf, times } from './views.ts'

const HAS_MARK_SET = 0x10
const LONGEST_OFFSET = 0xffff

/** A ligature subtable in which each letter alone is a ligature. They share one set. */
function subtableFor(letters: number[]): number[] {
  const setAt = 6 + 2 * letters.length
  const set = u16(1, 4, MISSING_GLYPH, 1)
  const coverage = u16(1, letters.length, ...letters.toSorted((a, b) => a - b))
  const sets = letters.map(() => setAt)
  return [...u16(1, setAt + set.length, letters.length, ...sets), ...set, ...coverage]
}

/**
 * The old table stays in one piece, behind a new header, lookup list and lookup that point into it.
 * Gives nothing if it has no ligatures, or has grown too large for its offsets.
 */
export function withLooseLettersMissing(
  table: DataView | undefined,
  letters: number[],
): Uint8Array | undefined {
  if (!table) return undefined
  const word = (at: number): number => table.getUint16(at)
  const targetsOf = (base: number, countAt: number): number[] =>
    times(word(countAt), index => base + word(countAt + 2 + 2 * index))
  const lookups = targetsOf(word(8), word(8))
  const typeOf = (at: number): number =>
    word(at) === EXTENSION ? word(at + word(at + 6) + 2) : word(at)
  const last = lookups.findLast(at => typeOf(at) === LIGATURE)
  if (last === undefined || word(last + 2) & HAS_MARK_SET) return undefined

  const subtables = targetsOf(last, last + 4)
  const extension = word(last) === EXTENSION ? [...u16(1, LIGATURE), ...u32(8)] : []
  const added = [...extension, ...subtableFor(letters)]
  const hasVariations = word(2) > 0
  const listAt = hasVariations ? 14 : 10
  const lookupAt = listAt + 2 + 2 * lookups.length
  const addedAt = lookupAt + 8 + 2 * subtables.length
  const oldAt = addedAt + added.length
  if (oldAt + Math.max(word(4), word(6), ...lookups, ...subtables) > LONGEST_OFFSET) {
    return undefined
  }

  const variations = hasVariations ? u32(table.getUint32(10) && oldAt + table.getUint32(10)) : []
  const header = [...u16(1, word(2), oldAt + word(4), oldAt + word(6), listAt), ...variations]
  const inList = lookups.map(at => (at === last ? lookupAt : oldAt + at) - listAt)
  const inLookup = [...subtables.map(at => oldAt + at), addedAt].map(at => at - lookupAt)
  const list = u16(inList.length, ...inList)
  const lookup = u16(word(last), word(last + 2), inLookup.length, ...inLookup)
  return Buffer.concat([Buffer.from([...header, ...list, ...lookup, ...added]), bytesOf(table)])
}
