import type { Tables } from './container.ts'
import { remember } from '../../common/collections.ts'
import { clamp } from '../../common/ranges.ts'
import { tagAt, times, viewOf } from './container.ts'

export interface Axis {
  tag: string
  min: number
  default: number
  max: number
}

/** The change in one value at an instance, by its index in a variation store: the outer half, then the inner. */
export type Deltas = (index: number) => number

const MAX_AXES = 64
const MAX_REGIONS = 4096

const fraction = (view: DataView, at: number): number => view.getInt16(at) / 0x4000

export function readAxes(fvar: DataView | undefined): Axis[] {
  if (!fvar) return []
  return times(Math.min(fvar.getUint16(8), MAX_AXES), index => {
    const at = fvar.getUint16(4) + index * fvar.getUint16(10)
    const [min, initial, max] = times(3, field => fvar.getInt32(at + 4 + 4 * field) / 0x10000)
    return { tag: tagAt(fvar, at), min, default: initial, max }
  })
}

/** An instance's position on each axis, from -1 to 1. */
export function normalise(
  tables: Tables,
  axes: Axis[],
  settings: Record<string, number>,
): number[] {
  const avar = tables('avar')
  let at = 8
  return axes.map(axis => {
    const distance = clamp(settings[axis.tag] ?? axis.default, [axis.min, axis.max]) - axis.default
    const position =
      distance && distance / (distance < 0 ? axis.default - axis.min : axis.max - axis.default)
    if (!avar) return position
    const stops = times(avar.getUint16(at), index => [
      fraction(avar, at + 2 + 4 * index),
      fraction(avar, at + 4 + 4 * index),
    ])
    at += 2 + 4 * stops.length
    const next = stops.findIndex(([from]) => from >= position)
    if (next <= 0) return position
    const [[fromA, toA], [fromB, toB]] = [stops[next - 1], stops[next]]
    return toA + ((toB - toA) * (position - fromA)) / (fromB - fromA)
  })
}

function influence(regions: DataView, region: number, positions: number[]): number {
  return positions.reduce((product, position, axis) => {
    const at = 4 + 6 * (region * regions.getUint16(0) + axis)
    const [start, peak, end] = [
      fraction(regions, at),
      fraction(regions, at + 2),
      fraction(regions, at + 4),
    ]
    if (peak === 0 || position === peak || (start < 0 && end > 0)) return product
    if (position <= start || position >= end) return 0
    return (
      product *
      (position < peak ? (position - start) / (peak - start) : (end - position) / (end - peak))
    )
  }, 1)
}

/** Reads the item variation store at `offset`, which HVAR, MVAR and GDEF each have. */
export function readDeltas(
  table: DataView | undefined,
  offset: number | undefined,
  positions: number[],
): Deltas {
  if (!table || !offset || positions.every(position => position === 0)) return () => 0
  const store = viewOf(table, offset)
  const regions = viewOf(store, store.getUint32(2))
  const influences = times(Math.min(regions.getUint16(2), MAX_REGIONS), region =>
    influence(regions, region, positions),
  )
  const known = new Map<number, number>()

  return index =>
    remember(known, index, () => {
      if (index >>> 16 >= store.getUint16(6)) return 0
      const data = store.getUint32(8 + 4 * (index >>> 16))
      const columns = Math.min(store.getUint16(data + 4), MAX_REGIONS)
      const wideColumns = store.getUint16(data + 2) & 0x7fff
      const narrow = store.getUint16(data + 2) & 0x8000 ? 2 : 1
      let at = data + 6 + 2 * columns + (index & 0xffff) * (columns + wideColumns) * narrow
      let delta = 0
      for (let column = 0; column < columns; column++) {
        const size = column < wideColumns ? 2 * narrow : narrow
        delta +=
          influences[store.getUint16(data + 6 + 2 * column)] *
          (size === 1 ? store.getInt8(at) : size === 2 ? store.getInt16(at) : store.getInt32(at))
        at += size
      }
      return delta
    })
}

/** Where HVAR keeps a glyph's advance. */
export function advanceIndex(hvar: DataView, glyph: number): number {
  const map = hvar.getUint32(8)
  if (!map) return glyph
  const long = hvar.getUint8(map) === 1
  const format = hvar.getUint8(map + 1)
  const [size, innerBits] = [((format >> 4) & 3) + 1, (format & 15) + 1]
  const at =
    map +
    (long ? 6 : 4) +
    size * Math.min(glyph, (long ? hvar.getUint32(map + 2) : hvar.getUint16(map + 2)) - 1)
  let entry = 0
  for (let byte = 0; byte < size; byte++) entry = (entry << 8) | hvar.getUint8(at + byte)
  return (entry >>> innerBits) * 0x10000 + (entry & ((1 << innerBits) - 1))
}

/** The change in a font-wide metric, by its MVAR tag. */
export function metricDelta(mvar: DataView | undefined, positions: number[], tag: string): number {
  if (!mvar) return 0
  const record = times(mvar.getUint16(8), index => 12 + index * mvar.getUint16(6)).find(
    at => tagAt(mvar, at) === tag,
  )
  return record ? readDeltas(mvar, mvar.getUint16(10), positions)(mvar.getUint32(record + 4)) : 0
}
