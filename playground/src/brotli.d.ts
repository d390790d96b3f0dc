declare module 'brotli/decompress' {
  export default function decompress(packed: Uint8Array, size: number): Uint8Array
}
