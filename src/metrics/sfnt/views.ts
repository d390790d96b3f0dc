export function tagAt(view: DataView, at: number): string {
  return String.fromCharCode(...times(4, index => view.getUint8(at + index)))
}

export function viewOf(
  bytes: ArrayBufferView,
  start: number = 0,
  length: number = bytes.byteLength - start,
): DataView {
  if (length < 0 || start + length > bytes.byteLength) throw new RangeError('past the end')
  return new DataView(bytes.buffer, bytes.byteOffset + start, length)
}

export function bytesOf(view: DataView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength)
}

export function times<Item>(count: number, read: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => read(index))
}
