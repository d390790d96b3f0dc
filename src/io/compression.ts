// The compressed files that a server sends in place of plain ones.
import zlib from 'node:zlib'

export interface Compression {
  /** `old` is the compressed file that is to be replaced. */
  pack: (content: Uint8Array, old?: Buffer) => Buffer
  unpack: (packed: Uint8Array, limits: { maxOutputLength: number }) => Buffer
}

interface Zstandard {
  zstdCompressSync?: (content: Uint8Array) => Buffer
  zstdDecompressSync: Compression['unpack']
}

const GZIP_HEADER_BYTES = 10
const HAS_NAME = 8
// A gzip header tells the best and the fastest level from the rest.
const LEVELS: Record<number, number | undefined> = { 2: 9, 4: 1 }

/** With the old file's name, date and level, so that its old content gives its old bytes. */
function gzipLike(content: Uint8Array, old: Buffer = Buffer.alloc(0)): Buffer {
  const isPlain = old.length > GZIP_HEADER_BYTES && old.readUInt16BE() === 0x1f8b
  if (!isPlain || (old[3] & ~HAS_NAME) !== 0) return zlib.gzipSync(content, { level: 9 })
  const end = old[3] === HAS_NAME ? old.indexOf(0, GZIP_HEADER_BYTES) + 1 : GZIP_HEADER_BYTES
  const packed = zlib.gzipSync(content, { level: LEVELS[old[8]] })
  if (end === 0) return packed
  return Buffer.concat([old.subarray(0, end), packed.subarray(GZIP_HEADER_BYTES)])
}

const { zstdCompressSync, zstdDecompressSync } = zlib as unknown as Zstandard

/** By suffix. Node 20 has no Zstandard. */
export const COMPRESSIONS: Record<string, Compression | undefined> = {
  '.gz': { pack: gzipLike, unpack: zlib.gunzipSync },
  '.br': { pack: content => zlib.brotliCompressSync(content), unpack: zlib.brotliDecompressSync },
  '.zst': zstdCompressSync && {
    pack: content => zstdCompressSync(content),
    unpack: zstdDecompressSync,
  },
}

/**
 * The new content of each compressed copy that a file has, by the copy's name. One that this Node
 * cannot make has none, and must be deleted, so that a server sends the file itself.
 */
export function compressedCopies(
  name: string,
  content: Uint8Array,
  exists: (name: string) => boolean,
): [string, Buffer | undefined][] {
  return Object.entries(COMPRESSIONS)
    .filter(([suffix]) => exists(name + suffix))
    .map(([suffix, compression]) => [name + suffix, compression?.pack(content)])
}
