// Stands in for the two functions of node:zlib that the font reader uses.
import { decompress } from 'brotli/decompress'
import { unzlibSync } from 'fflate'

const bytesOf = (view: DataView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength)

export function brotliDecompressSync(
  packed: DataView,
  { maxOutputLength }: { maxOutputLength: number },
): Uint8Array {
  return decompress(bytesOf(packed), maxOutputLength)
}

export function inflateSync(
  packed: DataView,
  { maxOutputLength }: { maxOutputLength: number },
): Uint8Array {
  return unzlibSync(bytesOf(packed), { out: new Uint8Array(maxOutputLength) })
}
