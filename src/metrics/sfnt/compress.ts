// Packs a font as a WOFF2 file that browsers accept.
import { sum } from '../../common/collections.ts'
import { unpack } from './container.ts'

// Browsers take a file that unpacks to 100 times its size for an attack.
const MOST_COMPRESSION = 99
const [LENGTH_AT, PRIVATE_OFFSET_AT, PRIVATE_LENGTH_AT] = [8, 40, 44]

export async function compressFont(sfnt: Uint8Array): Promise<Uint8Array> {
  const { compress } = await import('woff2-encoder')
  const woff2 = await compress(sfnt)
  const [tables] = unpack(woff2)
  const unpacked = sum(tables.tags, tag => tables.get(tag)!.byteLength)
  const shortest = Math.ceil(unpacked / MOST_COMPRESSION)
  if (woff2.length >= shortest) return woff2

  // The padding is a block of private data, which browsers pass over.
  const start = woff2.length + (-woff2.length & 3)
  const padded = new Uint8Array(Math.max(shortest, start + 1))
  padded.set(woff2)
  const header = new DataView(padded.buffer)
  header.setUint32(LENGTH_AT, padded.length)
  header.setUint32(PRIVATE_OFFSET_AT, start)
  header.setUint32(PRIVATE_LENGTH_AT, padded.length - start)
  return padded
}
