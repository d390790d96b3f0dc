// Packs a plain font as WOFF or WOFF2, and carries over the notices that only those formats hold.
import { brotliCompressSync, deflateSync, inflateSync } from 'node:zlib'
import { MEGABYTE } from '../../common/limits.ts'
import { codesOf, u16, u32, zeros } from './pack.ts'
import { bytesOf, tagAt, times, viewOf } from './views.ts'

const LENGTH_AT = 8
/** Where each format's header has its metadata's offset, length and unpacked length. */
const METADATA_AT: Record<string, number | undefined> = { wOFF: 24, wOF2: 28 }

export function toWoff(sfnt: Uint8Array): Uint8Array {
  const file = viewOf(sfnt)
  const count = file.getUint16(4)
  let offset = 44 + 20 * count
  const tables = times(count, index => {
    const record = 12 + 16 * index
    const [tag, checksum, start, length] = times(4, field => file.getUint32(record + 4 * field))
    const plain = sfnt.subarray(start, start + length)
    const deflated = deflateSync(plain, { level: 9 })
    const packed = deflated.length < plain.length ? deflated : plain
    const entry = u32(tag, offset, packed.length, length, checksum)
    const padded = Buffer.concat([packed, Buffer.alloc(-packed.length & 3)])
    offset += padded.length
    return { entry, padded }
  })
  const header = [
    ...codesOf('wOFF'),
    ...u32(file.getUint32(0), offset),
    ...u16(count, 0),
    ...u32(sfnt.length),
  ]
  const directory = [...header, ...zeros(24), ...tables.flatMap(({ entry }) => entry)]
  return Buffer.concat([Buffer.from(directory), ...tables.map(({ padded }) => padded)])
}

export async function toWoff2(sfnt: Uint8Array): Promise<Uint8Array> {
  return (await import('woff2-encoder')).compress(sfnt)
}

/** Foundries put a web font's licence in a block of XML, beside its tables. */
export function withMetadataOf(original: Uint8Array, woff2: Uint8Array): Uint8Array {
  const file = viewOf(original)
  const format = tagAt(file, 0)
  const at = METADATA_AT[format]
  const [offset, length, plainLength] = times(3, field => (at ? file.getUint32(at + 4 * field) : 0))
  if (length === 0) return woff2

  const stored = bytesOf(viewOf(file, offset, length))
  const block =
    format === 'wOF2'
      ? stored
      : brotliCompressSync(inflateSync(stored, { maxOutputLength: MEGABYTE }))
  const start = woff2.length + (-woff2.length & 3)
  const result = new Uint8Array(start + block.length)
  result.set(woff2)
  result.set(block, start)
  result.set(u32(result.length), LENGTH_AT)
  result.set(u32(start, block.length, plainLength), METADATA_AT.wOF2)
  return result
}
