import type { Tables } from './container.ts'
import { remember } from '../../common/collections.ts'
import { tagAt, times } from './container.ts'

export interface Kern {
  units: number
  /** Indices into GDEF's variation store. */
  variations: number[]
}

export type KernLookup = (left: number, right: number) => Kern | undefined

// Far above any real font's. It bounds the work that a damaged table can cause.
const MAX_SUBTABLES = 1024
const X_ADVANCE = 0x04
const X_ADVANCE_DEVICE = 0x40

/** Finds the last record whose first field is at most `key`. */
function search(
  table: DataView,
  start: number,
  count: number,
  size: number,
  key: number,
): number | undefined {
  let [low, high] = [0, count]
  while (low < high) {
    const middle = (low + high) >> 1
    if (table.getUint16(start + middle * size) <= key) low = middle + 1
    else high = middle
  }
  return low ? start + (low - 1) * size : undefined
}

function coverageIndex(gpos: DataView, at: number, glyph: number): number | undefined {
  const listed = gpos.getUint16(at) === 1
  const record = search(gpos, at + 4, gpos.getUint16(at + 2), listed ? 2 : 6, glyph)
  if (record === undefined || glyph > gpos.getUint16(listed ? record : record + 2)) return undefined
  return listed
    ? (record - at - 4) / 2
    : gpos.getUint16(record + 4) + glyph - gpos.getUint16(record)
}

function classOf(gpos: DataView, at: number, glyph: number): number {
  if (gpos.getUint16(at) === 1) {
    const index = glyph - gpos.getUint16(at + 2)
    return index >= 0 && index < gpos.getUint16(at + 4) ? gpos.getUint16(at + 6 + 2 * index) : 0
  }
  const record = search(gpos, at + 4, gpos.getUint16(at + 2), 6, glyph)
  return record !== undefined && glyph <= gpos.getUint16(record + 2)
    ? gpos.getUint16(record + 4)
    : 0
}

/** The bytes taken by the fields that a value format names. */
function valueSize(format: number): number {
  return format ? (format & 1) * 2 + valueSize(format >> 1) : 0
}

/** Adds a pair's adjustment to `kern`, and says whether the subtable had one. */
function applyPair(
  gpos: DataView,
  subtable: number,
  covered: number,
  left: number,
  right: number,
  kern: Kern,
): boolean {
  const formats = [gpos.getUint16(subtable + 4), gpos.getUint16(subtable + 6)]
  const size = valueSize(formats[0]) + valueSize(formats[1])
  let base = subtable
  let at: number
  if (gpos.getUint16(subtable) === 1) {
    base += gpos.getUint16(subtable + 10 + 2 * covered)
    const record = search(gpos, base + 2, gpos.getUint16(base), size + 2, right)
    if (record === undefined || gpos.getUint16(record) !== right) return false
    at = record + 2
  } else {
    const row = classOf(gpos, subtable + gpos.getUint16(subtable + 8), left)
    at =
      subtable +
      16 +
      size *
        (row * gpos.getUint16(subtable + 14) +
          classOf(gpos, subtable + gpos.getUint16(subtable + 10), right))
  }
  for (const format of formats) {
    if (format & X_ADVANCE) kern.units += gpos.getInt16(at + valueSize(format & (X_ADVANCE - 1)))
    const device =
      format & X_ADVANCE_DEVICE && gpos.getUint16(at + valueSize(format & (X_ADVANCE_DEVICE - 1)))
    if (device && gpos.getUint16(base + device + 4) === 0x8000)
      kern.variations.push(gpos.getUint32(base + device))
    at += valueSize(format)
  }
  return true
}

/** The pair subtables of each lookup of the `kern` feature. */
function findLookups(gpos: DataView): number[][] {
  const [features, lookups] = [gpos.getUint16(6), gpos.getUint16(8)]
  let budget = MAX_SUBTABLES
  const indices = times(
    Math.min(gpos.getUint16(features), MAX_SUBTABLES),
    index => features + 2 + 6 * index,
  )
    .filter(record => tagAt(gpos, record) === 'kern')
    .map(record => features + gpos.getUint16(record + 4))
    .flatMap(feature =>
      times(Math.min(gpos.getUint16(feature + 2), MAX_SUBTABLES), index =>
        gpos.getUint16(feature + 4 + 2 * index),
      ),
    )
  return [...new Set(indices)]
    .map(index => {
      const lookup = lookups + gpos.getUint16(lookups + 2 + 2 * index)
      const count = Math.min(gpos.getUint16(lookup + 4), budget)
      budget -= count
      return times(count, position => lookup + gpos.getUint16(lookup + 6 + 2 * position)).flatMap(
        subtable => {
          if (gpos.getUint16(lookup) === 9)
            return gpos.getUint16(subtable + 2) === 2
              ? [subtable + gpos.getUint32(subtable + 4)]
              : []
          return gpos.getUint16(lookup) === 2 ? [subtable] : []
        },
      )
    })
    .filter(subtables => subtables.length > 0)
}

function readLegacyKerning(table: DataView | undefined): KernLookup {
  // Only the common form: Microsoft's header, with a list of horizontal pairs first.
  if (!table || table.byteLength < 18 || table.getUint16(0) !== 0 || table.getUint16(8) !== 1)
    return () => undefined
  const count = Math.min(table.getUint16(10), Math.floor((table.byteLength - 18) / 6))
  const pairs = new Map(
    times(count, index => [table.getUint32(18 + 6 * index), table.getInt16(22 + 6 * index)]),
  )
  return (left, right) => ({ units: pairs.get(left * 0x10000 + right) ?? 0, variations: [] })
}

export function readKerning(tables: Tables): KernLookup {
  const gpos = tables('GPOS')
  const lookups = gpos?.getUint16(6) ? findLookups(gpos) : []
  if (!gpos || lookups.length === 0) return readLegacyKerning(tables('kern'))

  const byLeftGlyph = new Map<number, { subtable: number; covered: number }[][]>()
  return (left, right) => {
    const candidates = remember(byLeftGlyph, left, () =>
      lookups.map(subtables =>
        subtables.flatMap(subtable => {
          const covered = coverageIndex(gpos, subtable + gpos.getUint16(subtable + 2), left)
          return covered === undefined ? [] : [{ subtable, covered }]
        }),
      ),
    )
    const kern: Kern = { units: 0, variations: [] }
    for (const subtables of candidates)
      subtables.some(({ subtable, covered }) =>
        applyPair(gpos, subtable, covered, left, right, kern),
      )
    return kern
  }
}
