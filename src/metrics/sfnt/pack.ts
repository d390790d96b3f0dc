// Puts tables together into a font file.
export type Table = [tag: string, bytes: ArrayLike<number>]

export function u16(...values: number[]): number[] {
  return values.flatMap(value => [(value >> 8) & 255, value & 255])
}

export function u32(...values: number[]): number[] {
  return values.flatMap(value => u16(value >>> 16, value))
}

export function zeros(count: number): number[] {
  return Array.from({ length: count }, () => 0)
}

export function codesOf(text: string): number[] {
  return Array.from(text, character => character.charCodeAt(0))
}

/** The three fields that help a binary search through records of some size. */
export function searchFields(count: number, size: number): number[] {
  const exponent = Math.floor(Math.log2(Math.max(1, count)))
  return u16(size * 2 ** exponent, exponent, size * (count - 2 ** exponent))
}

function checksum(file: DataView, start: number, length: number): number {
  let total = 0
  for (let at = start; at < start + length; at += 4) total = (total + file.getUint32(at)) >>> 0
  return total
}

export function packSfnt(unsorted: Table[]): Uint8Array {
  const tables = unsorted.toSorted(([a], [b]) => (a < b ? -1 : 1))
  const padded = (bytes: ArrayLike<number>): number => Math.ceil(bytes.length / 4) * 4
  let offset = 12 + 16 * tables.length
  const file = new Uint8Array(tables.reduce((size, [, bytes]) => size + padded(bytes), offset))
  const view = new DataView(file.buffer)

  const hasCubicOutlines = tables.some(([tag]) => tag.startsWith('CFF'))
  const version = hasCubicOutlines ? codesOf('OTTO') : u32(0x10000)
  file.set([...version, ...u16(tables.length), ...searchFields(tables.length, 16)])
  for (const [index, [tag, bytes]] of tables.entries()) {
    file.set(bytes, offset)
    const record = u32(checksum(view, offset, bytes.length), offset, bytes.length)
    file.set([...codesOf(tag), ...record], 12 + 16 * index)
    offset += padded(bytes)
  }
  return file
}
