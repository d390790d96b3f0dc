// Writes a small TrueType font. Every length is in font units.
import type { VerticalMetrics } from '../../common/faces.ts'
import type { Table } from './pack.ts'
import { codesOf, packSfnt, searchFields, u16, u32, zeros } from './pack.ts'

export interface Point {
  x: number
  y: number
  /** Otherwise it is the control point of a quadratic curve. */
  isOnCurve: boolean
}

export interface Glyph {
  character: number
  advance: number
  contours: Point[][]
}

export interface SmallFont {
  unitsPerEm: number
  vertical: VerticalMetrics
  xHeight: number
  capHeight: number
  /** In the order of their characters, all of which are below U+FFFF. */
  glyphs: Glyph[]
  /** Between characters. */
  kerning: [left: number, right: number, value: number][]
  /** A browser would thicken or slant a font that does not say that it is so already. */
  looks: { bold: boolean; italic: boolean }
}

// Browsers refuse a font with no outlines at all, so the glyph for missing characters is a point.
const MISSING_GLYPH: Glyph = {
  character: 0,
  advance: 0,
  contours: [[{ x: 0, y: 0, isOnCurve: true }]],
}
const USE_TYPO_METRICS = 0x80

function boundsOf(points: Point[]): number[] {
  if (points.length === 0) return [0, 0, 0, 0]
  const xs = points.map(({ x }) => x)
  const ys = points.map(({ y }) => y)
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)]
}

/** With no packing of its own, since WOFF2 encodes the points again. */
function outlineOf({ contours }: Glyph): number[] {
  const points = contours.flat()
  if (points.length === 0) return []
  let count = 0
  const lastPoints = contours.map(contour => (count += contour.length) - 1)
  const steps = (axis: 'x' | 'y'): number[] =>
    points.map((point, index) => point[axis] - (points[index - 1]?.[axis] ?? 0))
  const bytes = [
    ...u16(contours.length, ...boundsOf(points), ...lastPoints, 0),
    ...points.map(({ isOnCurve }) => Number(isOnCurve)),
    ...u16(...steps('x'), ...steps('y')),
  ]
  return [...bytes, ...zeros(-bytes.length & 3)]
}

function characterMap(glyphs: Glyph[]): number[] {
  const runs: { first: number; last: number; glyph: number }[] = []
  for (const [index, { character }] of glyphs.entries()) {
    const run = runs.at(-1)
    if (run?.last === character - 1) run.last = character
    else runs.push({ first: character, last: character, glyph: index + 1 })
  }
  runs.push({ first: 0xffff, last: 0xffff, glyph: 0 })
  return [
    // One subtable, for Windows and Unicode, in format 4.
    ...u16(0, 1, 3, 1),
    ...u32(12),
    ...u16(4, 16 + 8 * runs.length, 0, 2 * runs.length),
    ...searchFields(runs.length, 2),
    ...u16(...runs.map(run => run.last), 0, ...runs.map(run => run.first)),
    ...u16(...runs.map(run => run.glyph - run.first), ...zeros(runs.length)),
  ]
}

function kernTable({ glyphs, kerning }: SmallFont): number[] {
  const numbers = new Map(glyphs.map(({ character }, index) => [character, index + 1]))
  const pairs = kerning.map(([left, right, value]) => [
    numbers.get(left)!,
    numbers.get(right)!,
    value,
  ])
  pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1])
  const header = u16(0, 1, 0, 14 + 6 * pairs.length, 1, pairs.length)
  return [...header, ...searchFields(pairs.length, 6), ...u16(...pairs.flat())]
}

function metricsTable({ vertical, glyphs, xHeight, capHeight, looks }: SmallFont): number[] {
  const { ascent, descent, lineGap } = vertical
  const style = Number(looks.italic) | (looks.bold ? 0x20 : 0) || 0x40
  return [
    // Version 4, with the flag that makes every platform use the same vertical metrics.
    ...u16(4, glyphs[0].advance, looks.bold ? 700 : 400, 5),
    ...zeros(54),
    ...u16(USE_TYPO_METRICS | style, glyphs[0].character, glyphs.at(-1)!.character),
    ...u16(ascent, -descent, lineGap, ascent, descent),
    ...u32(1, 0),
    ...u16(xHeight, capHeight, 0, 0x20, 0),
  ]
}

export function writeFont(font: SmallFont): Uint8Array {
  const { unitsPerEm, vertical, looks } = font
  const glyphs = [MISSING_GLYPH, ...font.glyphs]
  const outlines = glyphs.map(outlineOf)
  let length = 0
  const offsets = [0, ...outlines.map(outline => (length += outline.length))]
  const points = glyphs.map(({ contours }) => contours.flat())
  const mostPoints = Math.max(...points.map(all => all.length))
  const mostContours = Math.max(...glyphs.map(({ contours }) => contours.length))
  const widest = Math.max(...glyphs.map(({ advance }) => advance))
  const macStyle = Number(looks.bold) | (Number(looks.italic) << 1)

  const tables: Record<string, number[]> = {
    'OS/2': metricsTable(font),
    cmap: characterMap(font.glyphs),
    glyf: outlines.flat(),
    head: [
      ...u32(0x10000, 0, 0, 0x5f0f3cf5),
      ...u16(3, unitsPerEm, ...zeros(8), ...boundsOf(points.flat()), macStyle, 8, 2, 1, 0),
    ],
    hhea: [
      ...u32(0x10000),
      ...u16(vertical.ascent, -vertical.descent, vertical.lineGap, widest),
      ...u16(0, 0, 0, 1, ...zeros(7), glyphs.length),
    ],
    hmtx: glyphs.flatMap(({ advance }, index) => u16(advance, boundsOf(points[index])[0])),
    loca: offsets.flatMap(offset => u32(offset)),
    maxp: [...u32(0x10000), ...u16(glyphs.length, mostPoints, mostContours, 0, 0, 1), ...zeros(16)],
    // A family name and a PostScript name, both "S".
    name: u16(0, 2, 30, 3, 1, 0x409, 1, 2, 0, 3, 1, 0x409, 6, 2, 0, ...codesOf('S')),
    post: [...u32(0x30000), ...zeros(28)],
    ...(font.kerning.length > 0 && { kern: kernTable(font) }),
  }
  return packSfnt(
    Object.entries(tables).map(([tag, bytes]): Table => [tag, Uint8Array.from(bytes)]),
  )
}
