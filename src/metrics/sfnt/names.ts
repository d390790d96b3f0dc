import { times } from './views.ts'

export interface FontNames {
  family?: string
  style?: string
  postscript?: string
}

const MAX_NAME_LENGTH = 256
const ENGLISH = 0x409
const MACINTOSH = 1

function readName(table: DataView, id: number): string | undefined {
  const records = times(table.getUint16(2), index => 6 + 12 * index)
  const matches = records.filter(at => table.getUint16(at + 6) === id)
  const record = matches.find(at => table.getUint16(at + 4) === ENGLISH) ?? matches[0]
  if (!record) return undefined

  const start = table.getUint16(4) + table.getUint16(record + 10)
  const length = Math.min(table.getUint16(record + 8), MAX_NAME_LENGTH)
  const codes =
    table.getUint16(record) === MACINTOSH
      ? times(length, index => table.getUint8(start + index))
      : times(length >> 1, index => table.getUint16(start + 2 * index))
  return String.fromCharCode(...codes)
}

export function readNames(table: DataView | undefined): FontNames {
  if (!table) return {}
  return {
    family: readName(table, 16) ?? readName(table, 1),
    style: readName(table, 17) ?? readName(table, 2),
    postscript: readName(table, 6),
  }
}
