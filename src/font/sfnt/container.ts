import { brotliDecompressSync, inflateSync } from 'node:zlib'
import { MAX_UNPACKED_BYTES, MEGABYTE } from '../../common/limits.ts'
import { Problem } from '../../common/problem.ts'

/** Looks a table up by its tag. A read past a table's end throws a RangeError. */
export type Tables = (tag: string) => DataView | undefined

// WOFF2 numbers these tags instead of spelling them.
const WOFF2_TAGS =
  'cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDTEBLCgasphdmxkernLTSHPCLTVDMXvheavmtxBASEGDEFGPOSGSUBEBSCJSTFMATHCBDTCBLCCOLRCPALSVG sbixacntavarbdatblocbslncvarfdscfeatfmtxfvargvarhstyjustlcarmortmorxopbdproptrakZapfSilfGlatGlocFeatSill'
const MAX_COLLECTION_SIZE = 1024

export function tagAt(view: DataView, at: number): string {
  return String.fromCharCode(
    view.getUint8(at),
    view.getUint8(at + 1),
    view.getUint8(at + 2),
    view.getUint8(at + 3),
  )
}

export function viewOf(
  bytes: ArrayBufferView,
  start: number = 0,
  length: number = bytes.byteLength - start,
): DataView {
  if (length < 0 || start + length > bytes.byteLength) throw new RangeError('past the end')
  return new DataView(bytes.buffer, bytes.byteOffset + start, length)
}

export function times<Item>(count: number, read: (index: number) => Item): Item[] {
  const items: Item[] = []
  for (let index = 0; index < count; index++) items.push(read(index))
  return items
}

function checkUnpackedSize(size: number): void {
  if (size > MAX_UNPACKED_BYTES)
    throw new Problem(
      `it unpacks to more than ${MAX_UNPACKED_BYTES / MEGABYTE} MB`,
      'Split the font into subsets.',
    )
}

function checkCollectionSize(count: number): number {
  if (count === 0 || count > MAX_COLLECTION_SIZE) throw new RangeError('not a collection')
  return count
}

function unpackSfnt(file: DataView, start: number): Tables {
  const records = new Map(
    times(file.getUint16(start + 4), index => [
      tagAt(file, start + 12 + 16 * index),
      start + 12 + 16 * index,
    ]),
  )
  // A browser refuses a file that is cut short, even if the tables that we need are whole.
  for (const at of records.values()) viewOf(file, file.getUint32(at + 8), file.getUint32(at + 12))
  return tag => {
    const at = records.get(tag)
    return at === undefined
      ? undefined
      : viewOf(file, file.getUint32(at + 8), file.getUint32(at + 12))
  }
}

function unpackWoff(file: DataView): Tables {
  const records = times(file.getUint16(12), index => 44 + 20 * index).map(at => ({
    tag: tagAt(file, at),
    packed: viewOf(file, file.getUint32(at + 4), file.getUint32(at + 8)),
    length: file.getUint32(at + 12),
  }))
  checkUnpackedSize(records.reduce((size, record) => size + record.length, 0))
  return tag => {
    const record = records.find(candidate => candidate.tag === tag)
    if (!record || record.packed.byteLength >= record.length) return record?.packed
    return viewOf(inflateSync(record.packed, { maxOutputLength: record.length }))
  }
}

function unpackWoff2(file: DataView): Tables[] {
  let at = 48
  const byte = (): number => file.getUint8(at++)
  function base128(): number {
    for (let value = 0, count = 0; count < 5; count++) {
      const next = byte()
      value = value * 128 + (next & 127)
      if (next < 128) return value
    }
    throw new RangeError('number too long')
  }
  function packedUint16(): number {
    const code = byte()
    return code < 253
      ? code
      : code === 253
        ? byte() * 256 + byte()
        : byte() + (code === 255 ? 253 : 506)
  }

  let size = 0
  const records = times(file.getUint16(12), () => {
    const flags = byte()
    const known = flags & 63
    const tag =
      known === 63
        ? String.fromCharCode(...times(4, byte))
        : WOFF2_TAGS.slice(known * 4, known * 4 + 4)
    const transformed = flags >> 6 !== (tag === 'glyf' || tag === 'loca' ? 3 : 0)
    const plainLength = base128()
    const length = transformed ? base128() : plainLength
    size += length
    // A transformed hmtx is a byte of flags and then the advances alone, so it goes by another name.
    return { tag: transformed ? `${tag}*` : tag, start: size - length, length }
  })
  checkUnpackedSize(size)

  let fonts = [records]
  if (tagAt(file, 4) === 'ttcf') {
    at += 4
    fonts = times(checkCollectionSize(packedUint16()), () => {
      const count = packedUint16()
      at += 4
      return times(count, () => records[packedUint16()])
    })
  }
  const data = brotliDecompressSync(viewOf(file, at, file.getUint32(20)), { maxOutputLength: size })
  return fonts.map(font => tag => {
    const record = font.find(candidate => candidate.tag === tag)
    return record && viewOf(data, record.start, record.length)
  })
}

/** The fonts in a file: one, or several for a collection. The format comes from the bytes. */
export function unpack(bytes: Uint8Array): Tables[] {
  if (bytes.length === 0) throw new Problem('the file is empty', 'Replace it with a whole copy.')
  const file = viewOf(bytes)
  switch (tagAt(file, 0)) {
    case 'wOF2':
      return unpackWoff2(file)
    case 'wOFF':
      return [unpackWoff(file)]
    case 'ttcf':
      return times(
        checkCollectionSize(file.getUint32(8)),
        index => (tag: string) => unpackSfnt(file, file.getUint32(12 + 4 * index))(tag),
      )
    case '\0\x01\0\0':
    case 'OTTO':
    case 'true':
      return [unpackSfnt(file, 0)]
    case 'vers':
      throw new Problem('the file is a Git LFS pointer', 'Run `git lfs pull`.')
    default:
      throw new Problem(
        'it is not a WOFF2, WOFF, TrueType or OpenType font',
        "Add a WOFF2 file to the rule's `src`.",
      )
  }
}
