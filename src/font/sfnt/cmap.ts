import type { Range } from '../../common/ranges.ts'
import { times, viewOf } from './container.ts'

export interface CharacterMap {
  characters: Range[]
  /** Glyph numbers, for the alphabets and punctuation only: a CJK font's others would be a waste. */
  glyphs: Map<number, number>
  /** The font declares that it holds symbols and not text. */
  symbolic: boolean
}

const LAST_MEASURED = 0x22ff
// Platform and encoding, in the order that browsers prefer them.
const ENCODINGS = ['3,10', '0,6', '0,4', '3,1', '0,3', '0,2', '0,1', '0,0', '3,0']

type Segment = [first: number, last: number, glyphOf: (codePoint: number) => number]

function readSegments(table: DataView): Segment[] | undefined {
  const format = table.getUint16(0)
  if (format === 0) return [[0, 255, codePoint => table.getUint8(6 + codePoint)]]
  if (format === 6) {
    const first = table.getUint16(6)
    return [
      [
        first,
        first + table.getUint16(8) - 1,
        codePoint => table.getUint16(10 + 2 * (codePoint - first)),
      ],
    ]
  }
  if (format === 4) {
    const stride = table.getUint16(6)
    return times(stride / 2, index => {
      const at = 16 + stride + 2 * index
      const [first, delta, offset] = [
        table.getUint16(at),
        table.getUint16(at + stride),
        table.getUint16(at + 2 * stride),
      ]
      return [
        first,
        Math.min(table.getUint16(14 + 2 * index), 0xfffe),
        codePoint => {
          const glyph = offset
            ? table.getUint16(at + 2 * stride + offset + 2 * (codePoint - first))
            : codePoint
          return offset && !glyph ? 0 : (glyph + delta) & 0xffff
        },
      ]
    })
  }
  if (format !== 12 && format !== 13) return undefined
  return times(Math.min(table.getUint32(12), 0x110000), index => {
    const at = 16 + 12 * index
    const [first, glyph] = [table.getUint32(at), table.getUint32(at + 8)]
    return [
      first,
      Math.min(table.getUint32(at + 4), 0x10ffff),
      codePoint => (format === 12 ? glyph + codePoint - first : glyph),
    ]
  })
}

export function readCharacterMap(cmap: DataView, glyphCount: number): CharacterMap {
  const offsets = new Map(
    times(cmap.getUint16(2), index => [
      `${cmap.getUint16(4 + 8 * index)},${cmap.getUint16(6 + 8 * index)}`,
      cmap.getUint32(8 + 8 * index),
    ]),
  )
  for (const encoding of ENCODINGS) {
    const segments = offsets.has(encoding) && readSegments(viewOf(cmap, offsets.get(encoding)))
    if (!segments) continue
    const characters: [number, number][] = []
    const glyphs = new Map<number, number>()
    // Never going back bounds the work, whatever the segments claim.
    let codePoint = 0
    for (const [first, last, glyphOf] of segments) {
      for (codePoint = Math.max(codePoint, first); codePoint <= last; codePoint++) {
        const glyph = glyphOf(codePoint)
        if (glyph === 0 || glyph >= glyphCount) continue
        if (codePoint <= LAST_MEASURED) glyphs.set(codePoint, glyph)
        const run = characters[characters.length - 1]
        if (run?.[1] === codePoint - 1) run[1] = codePoint
        else characters.push([codePoint, codePoint])
      }
    }
    return { characters, glyphs, symbolic: encoding === '3,0' }
  }
  throw new RangeError('no Unicode character map')
}
