import zlib from 'node:zlib'

type Compress = (content: Uint8Array) => Buffer

/** The copies that a server sends in place of a file. Node 20 has no Zstandard. */
export const COMPRESSIONS: Record<string, Compress | undefined> = {
  '.gz': content => zlib.gzipSync(content, { level: 9 }),
  '.br': zlib.brotliCompressSync,
  '.zst': (zlib as { zstdCompressSync?: Compress }).zstdCompressSync,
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
    .map(([suffix, compress]) => [name + suffix, compress?.(content)])
}
