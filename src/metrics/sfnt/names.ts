import { bytesOf, times, viewOf } from './views.ts'

export interface FontNames {
  family?: string
  style?: string
  postscript?: string
}

/** Copyright, trademark, licence and the licence's address, by their numbers in the table. */
export type Notices = [id: number, text: string][]

const NOTICE_IDS = [0, 7, 13, 14]
const MAX_NAME_LENGTH = 256
const ENGLISH = 0x409
const MACINTOSH = 1

function readName(
  table: DataView,
  id: number,
  limit: number = MAX_NAME_LENGTH,
): string | undefined {
  const records = times(table.getUint16(2), index => 6 + 12 * index)
  const matches = records.filter(at => table.getUint16(at + 6) === id)
  const record = matches.find(at => table.getUint16(at + 4) === ENGLISH) ?? matches[0]
  if (!record) return undefined

  const start = table.getUint16(4) + table.getUint16(record + 10)
  const length = Math.min(table.getUint16(record + 8), limit)
  const bytes = bytesOf(viewOf(table, start, length))
  if (table.getUint16(record) === MACINTOSH) return new TextDecoder('macintosh').decode(bytes)
  return times(length >> 1, at => String.fromCharCode(table.getUint16(start + 2 * at))).join('')
}

export function readNotices(table: DataView | undefined): Notices {
  return NOTICE_IDS.flatMap((id): Notices => {
    const text = table && readName(table, id, Infinity)
    return text ? [[id, text]] : []
  })
}

export function readNames(table: DataView | undefined): FontNames {
  if (!table) return {}
  return {
    family: readName(table, 16) ?? readName(table, 1),
    style: readName(table, 17) ?? readName(table, 2),
    postscript: readName(table, 6),
  }
}
