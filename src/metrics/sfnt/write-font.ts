// Writes a small TrueType font. Lengths are in font units, unless said otherwise.
import type { VerticalMetrics } from '../../common/faces.ts'
import type { FieldWidths } from './field-widths.ts'
import type { Notices } from './names.ts'
import { characterMap } from './character-map.ts'
import { packSfnt, searchFields, u16, u32, zeros } from './pack.ts'

export interface Point {
  x: number
  y: number
  /** Otherwise it is the control point of a quadratic curve. */
  isOnCurve: boolean
}

export interface Glyph {
  /** Those that it draws. */
  characters: number[]
  advance: number
  contours: Point[][]
}

export type KerningPair = [left: number, right: number, value: number]

export interface SmallFont {
  unitsPerEm: number
  /** These three are in ems. */
  vertical: VerticalMetrics
  xHeight?: number
  capHeight?: number
  /** They are numbered from 1. */
  glyphs: Glyph[]
  /** Between characters. */
  kerning?: KerningPair[]
  /** A browser would thicken or slant a font that does not say that it is so already. */
  looks?: { bold: boolean; italic: boolean }
  /** The terms of the font that this is a copy of. */
  licence?: { notices: Notices; embedding: number }
  /** Those of the font that this stands for. Otherwise they come from the glyphs. */
  fieldWidths?: FieldWidths
  /** That of the missing glyph, which is blank. */
  missingAdvance?: number
  /** A GSUB table. */
  substitutions?: number[]
}

// Browsers refuse a font with no outlines at all, so the glyph for missing characters is a point.
const MISSING_GLYPH: Glyph = {
  characters: [],
  advance: 0,
  contours: [[{ x: 0, y: 0, isOnCurve: true }]],
}
const USE_TYPO_METRICS = 0x80

/** Rounds ems to font units, and keeps them within a 16-bit field. */
export function inUnits(ems: number, unitsPerEm: number): number {
  return Math.min(0x7fff, Math.round(ems * unitsPerEm))
}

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

function glyphNumbers({ glyphs }: SmallFont): Map<number, number> {
  const pairs = glyphs.flatMap(({ characters }, index) =>
    characters.map((character): [number, number] => [character, index + 1]),
  )
  return new Map(pairs.sort((a, b) => a[0] - b[0]))
}

/** The family name and the PostScript name are both "S", since a licence may reserve the font's. */
function nameTable({ licence }: SmallFont): number[] {
  const names: Notices = [[1, 'S'], [6, 'S'], ...(licence?.notices ?? [])]
  let text: number[] = []
  const records = names
    .sort((a, b) => a[0] - b[0])
    .flatMap(([id, name]) => {
      const offset = text.length
      text = text.concat(name.split('').flatMap(letter => u16(letter.charCodeAt(0))))
      return u16(3, 1, 0x409, id, text.length - offset, offset)
    })
  if (text.length > 0xffff) throw new RangeError('notices too long')
  return [...u16(0, names.length, 6 + records.length), ...records, ...text]
}

function kernTable(kerning: KerningPair[], numbers: Map<number, number>): number[] {
  const glyphOf = (character: number): number => numbers.get(character)!
  const pairs = kerning.map(([left, right, value]) => [glyphOf(left), glyphOf(right), value])
  pairs.sort((a, b) => a[0] - b[0] || a[1] - b[1])
  const header = u16(0, 1, 0, 14 + 6 * pairs.length, 1, pairs.length)
  return [...header, ...searchFields(pairs.length, 6), ...u16(...pairs.flat())]
}

export function writeFont(font: SmallFont): Uint8Array {
  const { unitsPerEm, vertical, kerning = [], looks = { bold: false, italic: false } } = font
  const units = (ems: number = 0): number => inUnits(ems, unitsPerEm)
  const [ascent, descent, lineGap] = [vertical.ascent, vertical.descent, vertical.lineGap].map(
    units,
  )
  const numbers = glyphNumbers(font)
  const characters = [...numbers.keys()].map(code => Math.min(code, 0xffff))
  const glyphs = [{ ...MISSING_GLYPH, advance: font.missingAdvance ?? 0 }, ...font.glyphs]
  const outlines = glyphs.map(outlineOf)
  let length = 0
  const offsets = [0, ...outlines.map(outline => (length += outline.length))]
  const points = glyphs.map(({ contours }) => contours.flat())
  const mostPoints = Math.max(...points.map(all => all.length))
  const mostContours = Math.max(...glyphs.map(({ contours }) => contours.length))
  const [ownLeft, bottom, ownRight, top] = boundsOf(points.flat())
  const { left = ownLeft, right = ownRight, widest: stated = 0 } = font.fieldWidths ?? {}
  const widest = Math.max(stated, ...glyphs.map(({ advance }) => advance))
  const mean = font.fieldWidths?.mean ?? font.glyphs[0].advance
  const style = Number(looks.italic) | (looks.bold ? 0x20 : 0) || 0x40
  const macStyle = Number(looks.bold) | (Number(looks.italic) << 1)

  const tables: Record<string, number[]> = {
    'OS/2': [
      // Version 4, with the flag that makes every platform use the same vertical metrics.
      ...u16(4, mean, looks.bold ? 700 : 400, 5, font.licence?.embedding ?? 0),
      ...zeros(52),
      ...u16(USE_TYPO_METRICS | style, characters[0], characters.at(-1)!),
      ...u16(ascent, -descent, lineGap, ascent, descent),
      ...u32(1, 0),
      ...u16(units(font.xHeight), units(font.capHeight), 0, 0x20, 0),
    ],
    cmap: characterMap(numbers),
    glyf: outlines.flat(),
    head: [
      ...u32(0x10000, 0, 0, 0x5f0f3cf5),
      ...u16(3, unitsPerEm, ...zeros(8), left, bottom, right, top, macStyle, 8, 2, 1, 0),
    ],
    hhea: [
      ...u32(0x10000),
      ...u16(ascent, -descent, lineGap, widest),
      ...u16(0, 0, 0, 1, ...zeros(7), glyphs.length),
    ],
    hmtx: glyphs.flatMap(({ advance }, index) => u16(advance, boundsOf(points[index])[0])),
    loca: offsets.flatMap(offset => u32(offset)),
    maxp: [...u32(0x10000), ...u16(glyphs.length, mostPoints, mostContours, 0, 0, 1), ...zeros(16)],
    name: nameTable(font),
    post: [...u32(0x30000), ...zeros(28)],
    ...(kerning.length > 0 && { kern: kernTable(kerning, numbers) }),
    ...(font.substitutions && { GSUB: font.substitutions }),
  }
  return packSfnt(Object.entries(tables))
}
