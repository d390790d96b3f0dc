// Takes a font file apart into its tables. The format comes from the bytes.
import { brotliDecompressSync, inflateSync } from 'node:zlib'
import { MAX_UNPACKED_BYTES, MEGABYTE } from '../../common/limits.ts'
import { Problem } from '../../common/problem.ts'
import { readWoff2Directory } from './woff2.ts'
import { tagAt, times, viewOf } from './views.ts'

export interface Tables {
  /** A table that WOFF2 has transformed has `*` after its tag. */
  tags: string[]
  /** A read past a table's end throws a RangeError. */
  get: (tag: string) => DataView | undefined
}

const MAX_COLLECTION_SIZE = 1024
// OpenType defines fewer than a hundred. Each font of a collection could claim the same 65,535.
const MAX_TABLES = 256

function checkUnpackedSize(size: number): void {
  if (size <= MAX_UNPACKED_BYTES) return
  const cause = `it unpacks to more than ${MAX_UNPACKED_BYTES / MEGABYTE} MB`
  throw new Problem(cause, 'Split the font into subsets.')
}

function tablesFrom(readers: [tag: string, read: () => DataView][]): Tables {
  const byTag = new Map(readers)
  return { tags: [...byTag.keys()], get: tag => byTag.get(tag)?.() }
}

function unpackSfnt(file: DataView, start: number): Tables {
  const count = file.getUint16(start + 4)
  if (count > MAX_TABLES) throw new RangeError('too many tables')
  const records = times(count, index => start + 12 + 16 * index)
  return tablesFrom(
    records.map(at => {
      // At once, since a browser refuses a file that is cut short in any table.
      const table = viewOf(file, file.getUint32(at + 8), file.getUint32(at + 12))
      return [tagAt(file, at), () => table]
    }),
  )
}

function unpackCollection(file: DataView): Tables[] {
  const count = file.getUint32(8)
  if (count === 0 || count > MAX_COLLECTION_SIZE) throw new RangeError('not a collection')
  return times(count, index => unpackSfnt(file, file.getUint32(12 + 4 * index)))
}

function unpackWoff(file: DataView): Tables {
  const records = times(file.getUint16(12), index => 44 + 20 * index)
  checkUnpackedSize(records.reduce((size, at) => size + file.getUint32(at + 12), 0))
  return tablesFrom(
    records.map(at => {
      const packed = viewOf(file, file.getUint32(at + 4), file.getUint32(at + 8))
      const length = file.getUint32(at + 12)
      const inflate = (): DataView => viewOf(inflateSync(packed, { maxOutputLength: length }))
      return [tagAt(file, at), packed.byteLength >= length ? () => packed : inflate]
    }),
  )
}

function unpackWoff2(file: DataView): Tables[] {
  const { fonts, size, packed } = readWoff2Directory(file, MAX_COLLECTION_SIZE)
  checkUnpackedSize(size)
  const data = brotliDecompressSync(packed, { maxOutputLength: size })
  return fonts.map(records =>
    tablesFrom(records.map(({ tag, start, length }) => [tag, () => viewOf(data, start, length)])),
  )
}

/** The fonts in a file: one, or several for a collection. */
export function unpack(bytes: Uint8Array): Tables[] {
  if (bytes.length === 0) throw new Problem('the file is empty', 'Replace it with a whole copy.')
  const file = viewOf(bytes)
  switch (tagAt(file, 0)) {
    case 'wOF2':
      return unpackWoff2(file)
    case 'wOFF':
      return [unpackWoff(file)]
    case 'ttcf':
      return unpackCollection(file)
    case '\0\x01\0\0':
    case 'OTTO':
    case 'true':
      return [unpackSfnt(file, 0)]
    case 'vers':
      throw new Problem('the file is a Git LFS pointer', 'Run `git lfs pull`.')
    default:
      throw new Problem(
        'it is not a WOFF2, WOFF, TrueType or OpenType font',
        'Use a font file in one of those formats.',
      )
  }
}

export function asDamage(error: unknown): Problem {
  if (error instanceof Problem) return error
  return new Problem('the file is damaged or cut short', 'Replace it with a whole copy.')
}

/** Reading is lazy, so damage can show at any call. */
export function guardAgainstDamage<Result>(read: () => Result): Result {
  try {
    return read()
  } catch (error) {
    throw asDamage(error)
  }
}
