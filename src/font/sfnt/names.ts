import { times } from './container.ts'

export interface FontNames {
  family?: string
  style?: string
  postscript?: string
}

const MAX_NAME_LENGTH = 256

export function readNames(table: DataView | undefined): FontNames {
  if (!table) return {}
  const records = times(table.getUint16(2), index => 6 + 12 * index)

  function read(id: number): string | undefined {
    const matches = records.filter(at => table!.getUint16(at + 6) === id)
    const record = matches.find(at => table!.getUint16(at + 4) === 0x409) ?? matches[0]
    if (!record) return undefined
    const start = table!.getUint16(4) + table!.getUint16(record + 10)
    const length = Math.min(table!.getUint16(record + 8), MAX_NAME_LENGTH)
    const macintosh = table!.getUint16(record) === 1
    return String.fromCharCode(
      ...(macintosh
        ? times(length, index => table!.getUint8(start + index))
        : times(length >> 1, index => table!.getUint16(start + 2 * index))),
    )
  }

  return { family: read(16) ?? read(1), style: read(17) ?? read(2), postscript: read(6) }
}
