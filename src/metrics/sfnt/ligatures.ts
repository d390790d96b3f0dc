// Reads and drops the ligatures of a GSUB table, whichever feature they belong to.
import { times } from './views.ts'

/** In glyph numbers. */
export interface Ligature {
  parts: number[]
  glyph: number
  /** Offsets in the table. */
  glyphAt: number
  secondPartAt: number
}

export const MISSING_GLYPH = 0
// Kinds of lookup.
export const LIGATURE = 4
export const EXTENSION = 7
// Offsets can be shared, so a small table could otherwise list billions.
const MOST_STEPS = 500_000
// Glyphs are numbered below this.
const NO_GLYPH = 0xffff

function listLigatures(table: DataView): Ligature[] {
  let steps = 0
  function word(at: number): number {
    if (++steps > MOST_STEPS) throw new RangeError('too many ligatures')
    return table.getUint16(at)
  }
  /** A count at `at`, and then that many offsets from `base`. */
  const offsets = (base: number, at: number = base): number[] =>
    times(word(at), index => base + word(at + 2 + 2 * index))

  function coverage(at: number): number[] {
    if (word(at) === 1) return times(word(at + 2), index => word(at + 4 + 2 * index))
    const records = times(word(at + 2), index => at + 4 + 6 * index)
    return records.flatMap(record =>
      times(word(record + 2) - word(record) + 1, index => word(record) + index),
    )
  }

  function inSubtable(at: number, type: number): Ligature[] {
    if (type === EXTENSION && word(at + 2) === LIGATURE) {
      return inSubtable(at + table.getUint32(at + 4), LIGATURE)
    }
    if (type !== LIGATURE) return []
    const firsts = coverage(at + word(at + 2))
    return offsets(at, at + 4).flatMap((set, index) =>
      offsets(set).map(ligature => {
        const rest = times(word(ligature + 2) - 1, part => word(ligature + 4 + 2 * part))
        return {
          glyph: word(ligature),
          parts: [firsts[index], ...rest],
          glyphAt: ligature,
          secondPartAt: ligature + 4,
        }
      }),
    )
  }

  const lookups = word(8) ? offsets(word(8)) : []
  return lookups.flatMap(lookup =>
    offsets(lookup, lookup + 4).flatMap(subtable => inSubtable(subtable, word(lookup))),
  )
}

/** Some icon fonts outgrow the table's offsets. Their private-use characters still work. */
export function readLigatures(table: DataView | undefined): Ligature[] {
  try {
    return table ? listLigatures(table) : []
  } catch (error) {
    if (error instanceof RangeError) return []
    throw error
  }
}

/**
 * HarfBuzz keeps each ligature whose letters stay, and all icons' names share their letters. So the
 * names that are not to be `kept` are given a letter that no font has.
 */
export function dropLigatures(table: DataView, all: Ligature[], kept: Ligature[]): void {
  // Names that differ only in their first letter may share a record.
  const keptRecords = new Set(kept.map(({ secondPartAt }) => secondPartAt))
  for (const { secondPartAt } of all) {
    if (!keptRecords.has(secondPartAt)) table.setUint16(secondPartAt, NO_GLYPH)
  }
}
