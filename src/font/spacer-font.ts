import type { VerticalMetrics } from '../common/faces.ts'

const UNITS_PER_EM = 4096
const GLYPH_COUNT = 3

const u16 = (...values: number[]): number[] =>
  values.flatMap(value => [(value >> 8) & 255, value & 255])
const u32 = (...values: number[]): number[] => values.flatMap(value => u16(value >>> 16, value))
const zeros = (count: number): number[] => Array.from({ length: count }, () => 0)
const ascii = (text: string): number[] => Array.from(text, character => character.charCodeAt(0))

function checksum(bytes: number[]): number {
  return bytes.reduce(
    (total, byte, index) => (total + byte * 2 ** (24 - 8 * (index % 4))) % 2 ** 32,
    0,
  )
}

function assemble(tables: [string, number[]][]): Uint8Array {
  const directory = [...u32(0x10000), ...u16(tables.length, 128, 3, 16 * tables.length - 128)]
  const body: number[] = []
  for (const [tag, bytes] of tables) {
    directory.push(
      ...ascii(tag),
      ...u32(checksum(bytes), 12 + 16 * tables.length + body.length, bytes.length),
    )
    body.push(...bytes, ...zeros(-bytes.length & 3))
  }
  return Uint8Array.from([...directory, ...body])
}

/** A TrueType font with the given metrics, a space, a zero and no outlines. All lengths are in ems. */
export function spacerFont(
  vertical: VerticalMetrics,
  spaceWidth: number,
  zeroWidth: number,
): Uint8Array {
  const [ascent, descent, lineGap, space, zero] = [
    vertical.ascent,
    vertical.descent,
    vertical.lineGap,
    spaceWidth,
    zeroWidth,
  ].map(ems => Math.min(0x7fff, Math.round(ems * UNITS_PER_EM)))
  return assemble([
    // Version 4, with the flag that makes every platform use the same vertical metrics.
    [
      'OS/2',
      [
        ...u16(4, space, 400, 5),
        ...zeros(54),
        ...u16(0xc0, 0x20, 0x30, ascent, -descent, lineGap, ascent, descent),
        ...u32(1, 0),
        ...u16(UNITS_PER_EM / 2, 0, 0, 0x20, 0),
      ],
    ],
    [
      'cmap',
      [
        ...u16(0, 1, 3, 1),
        ...u32(12),
        ...u16(
          4,
          40,
          0,
          6,
          4,
          1,
          2,
          0x20,
          0x30,
          0xffff,
          0,
          0x20,
          0x30,
          0xffff,
          1 - 0x20,
          2 - 0x30,
          1,
          0,
          0,
          0,
        ),
      ],
    ],
    // Browsers refuse an empty table, so the first glyph is a single point.
    ['glyf', [...u16(1, 0, 0, 0, 0, 0, 0), 0x31, 0]],
    [
      'head',
      [
        ...u32(0x10000, 0, 0, 0x5f0f3cf5),
        ...u16(3, UNITS_PER_EM),
        ...zeros(26),
        ...u16(8, 2, 0, 0),
      ],
    ],
    [
      'hhea',
      [
        ...u32(0x10000),
        ...u16(ascent, -descent, lineGap, Math.max(space, zero), 0, 0, 0, 1),
        ...zeros(14),
        ...u16(GLYPH_COUNT),
      ],
    ],
    ['hmtx', u16(0, 0, space, 0, zero, 0)],
    ['loca', u16(0, 8, 8, 8)],
    ['maxp', [...u32(0x10000), ...u16(GLYPH_COUNT, 1, 1, 0, 0, 1), ...zeros(16)]],
    ['name', [...u16(0, 2, 30, 3, 1, 0x409, 1, 2, 0, 3, 1, 0x409, 6, 2, 0), ...u16(...ascii('S'))]],
    ['post', [...u32(0x30000), ...zeros(28)]],
  ])
}
