// The old `kern` table. Browsers use it, but harfbuzzjs is built without it.
import { times } from './views.ts'

/** In font units, for two glyphs. */
export type Kerning = (left: number, right: number) => number

const FIRST_PAIR = 18
const PAIR_SIZE = 6
const HORIZONTAL_PAIRS = 1

/** Reads the form that browsers accept: Microsoft's header, then a list of horizontal pairs. */
export function readKernTable(table: DataView | undefined): Kerning | undefined {
  if (!table || table.byteLength < FIRST_PAIR) return undefined
  if (table.getUint16(0) !== 0 || table.getUint16(8) !== HORIZONTAL_PAIRS) return undefined

  const room = Math.floor((table.byteLength - FIRST_PAIR) / PAIR_SIZE)
  const count = Math.min(table.getUint16(10), room)
  const starts = times(count, index => FIRST_PAIR + PAIR_SIZE * index)
  const pairs = new Map(starts.map(at => [table.getUint32(at), table.getInt16(at + 4)]))
  return (left, right) => pairs.get(left * 0x10000 + right) ?? 0
}
