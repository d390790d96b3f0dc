import zlib from 'node:zlib'

type Compress = (content: Uint8Array) => Buffer

/** The copies that a server sends in place of a file. Node 20 has no Zstandard. */
export const COMPRESSIONS: Record<string, Compress | undefined> = {
  '.gz': content => zlib.gzipSync(content, { level: 9 }),
  '.br': zlib.brotliCompressSync,
  '.zst': (zlib as { zstdCompressSync?: Compress }).zstdCompressSync,
}
