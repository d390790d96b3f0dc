import type { Range } from '../common/ranges.ts'
import type { Tables } from './sfnt/container.ts'
import type { FieldWidths } from './sfnt/field-widths.ts'
import type { Ligature } from './sfnt/ligatures.ts'
import type { FontNames, Notices } from './sfnt/names.ts'
import type { Table } from './sfnt/pack.ts'
import type { PlatformMetrics } from './sfnt/vertical.ts'
import type { Axis, Settings, Shaper } from './shaper.ts'
import { once } from '../common/collections.ts'
import { asDamage, unpack } from './sfnt/container.ts'
import { readFieldWidths } from './sfnt/field-widths.ts'
import { readLigatures } from './sfnt/ligatures.ts'
import { readNames, readNotices } from './sfnt/names.ts'
import { packSfnt } from './sfnt/pack.ts'
import { readVertical } from './sfnt/vertical.ts'
import { bytesOf, times } from './sfnt/views.ts'
import { openShapedFace } from './shaper.ts'

/** A font at one point on its axes. Lengths are in ems, and characters are code points. */
export interface FontInstance extends Shaper {
  vertical: PlatformMetrics
  xHeight?: number
  capHeight?: number
}

/** The font's own account of itself, which may be missing or wrong. */
export interface StatedStyle {
  weight?: number
  widthClass?: number
  italic: boolean
  familyClass?: number
  panose: number[]
  /** The flags that say what its licence lets a document embed. */
  embedding: number
}

export interface FontFile {
  characters: Range[]
  /** The font declares that it holds symbols and not text. */
  symbolic: boolean
  names: FontNames
  notices: () => Notices
  unitsPerEm: number
  axes: Axis[]
  tables: string[]
  declared: StatedStyle
  /** In font units. */
  fieldWidths: FieldWidths
  ligatures: () => Ligature[]
  /** The room before a letter. WOFF2 may leave it to the outlines. */
  leftBearing: (character: number) => number | undefined
  instance: (variations?: Settings, features?: Settings) => FontInstance
  /** The same font with its outlines, which measuring does without. */
  withOutlines: () => Promise<FontFile>
}

const FOR_MEASURING = /^(?:cmap|head|hhea|hmtx|maxp|OS\/2|GDEF|GSUB|GPOS|[fa]var|[HM]VAR)$/
const FOR_DRAWING = /^(?:glyf|loca|gvar|CFF |CFF2)$/
const SHORTEST_OS2 = 78
const SYMBOL_ENCODING = 0x30000

function required(tables: Tables, tag: string): DataView {
  const table = tables.get(tag)
  if (!table) throw new RangeError(`no ${tag} table`)
  return table
}

/** A transformed table is a byte of flags and then the advances. The bearings are left at zero. */
function plainAdvances(transformed: DataView, count: number): Uint8Array {
  const plain = new DataView(new ArrayBuffer(4 * count))
  times(count, index => plain.setUint16(4 * index, transformed.getUint16(1 + 2 * index)))
  return bytesOf(plain)
}

function sfntOf(tables: Tables, hasOutlines: boolean): Uint8Array {
  const tags = tables.tags.filter(
    tag => FOR_MEASURING.test(tag) || (hasOutlines && FOR_DRAWING.test(tag)),
  )
  const kept = tags.map((tag): Table => [tag, bytesOf(tables.get(tag)!)])
  const transformed = tables.get('hmtx*')
  const count = required(tables, 'hhea').getUint16(34)
  if (transformed) kept.push(['hmtx', plainAdvances(transformed, count)])
  else if (required(tables, 'hmtx').byteLength < 4 * count) throw new RangeError('too few advances')
  return packSfnt(kept)
}

function isSymbolic(cmap: DataView): boolean {
  const encodings = times(cmap.getUint16(2), index => cmap.getUint32(4 + 8 * index))
  const isUnicode = (encoding: number): boolean => encoding < 0x10000 || encoding > SYMBOL_ENCODING
  return encodings.includes(SYMBOL_ENCODING) && !encodings.some(isUnicode)
}

function readStatedStyle(head: DataView, os2: DataView | undefined): StatedStyle {
  if (!os2) return { italic: Boolean(head.getUint16(44) & 2), panose: [], embedding: 0 }
  const italicOrOblique = 0x201
  return {
    weight: os2.getUint16(4) || undefined,
    widthClass: os2.getUint16(6),
    embedding: os2.getUint16(8),
    italic: Boolean(os2.getUint16(62) & italicOrOblique),
    familyClass: os2.getUint8(30),
    panose: [os2.getUint8(32), os2.getUint8(33)],
  }
}

function pick(bytes: Uint8Array, member: string | undefined): Tables {
  const fonts = unpack(bytes)
  const named = member && fonts.find(tables => readNames(tables.get('name')).postscript === member)
  return named || fonts[0]
}

async function readFont(
  bytes: Uint8Array,
  member: string | undefined,
  wantsOutlines: boolean,
): Promise<FontFile> {
  const packed = pick(bytes, member)
  // With no HVAR table, a variable font keeps the changes to its advances with its outlines.
  const hasOutlines =
    wantsOutlines || (packed.tags.includes('gvar') && !packed.tags.includes('HVAR'))
  // WOFF2's outlines need a decoder that is slow to load, so it is asked only for them.
  const needsDecoder = hasOutlines && packed.tags.includes('glyf*')
  const decoder = needsDecoder && (await import('woff2-encoder/decompress'))
  const tables = decoder ? pick(await decoder.default(bytes), member) : packed

  const head = required(tables, 'head')
  const hhea = required(tables, 'hhea')
  const unitsPerEm = head.getUint16(18)
  if (unitsPerEm < 16 || unitsPerEm > 16384) throw new RangeError('impossible em size')
  const os2 = [tables.get('OS/2')].find(table => table && table.byteLength >= SHORTEST_OS2)
  const hmtx = tables.get('hmtx')
  const sfnt = sfntOf(tables, hasOutlines)
  const { characters, axes, shaper } = await openShapedFace(sfnt, tables.get('kern'))
  if (characters.length === 0) throw new RangeError('no characters')

  function instance(variations: Settings = {}, features: Settings = {}): FontInstance {
    const shaped = shaper(variations, features)
    const heightAt = (at: number, tag: string): number | undefined => {
      const units = os2 && os2.byteLength >= at + 2 ? os2.getInt16(at) : 0
      return units > 0 ? (units + shaped.metricChange(tag)) / unitsPerEm : undefined
    }
    const vertical = readVertical(hhea, os2, unitsPerEm, shaped.metricChange)
    return { ...shaped, vertical, xHeight: heightAt(86, 'xhgt'), capHeight: heightAt(88, 'cpht') }
  }

  const defaults = once(() => shaper({}, {}))
  function leftBearing(character: number): number | undefined {
    const glyph = defaults().glyphOf(character)
    const count = hhea.getUint16(34)
    if (!glyph || !hmtx) return undefined
    return hmtx.getInt16(glyph < count ? 4 * glyph + 2 : 2 * (count + glyph)) / unitsPerEm
  }

  const font: FontFile = {
    characters,
    axes,
    unitsPerEm,
    tables: tables.tags,
    symbolic: isSymbolic(required(tables, 'cmap')),
    names: readNames(tables.get('name')),
    notices: () => readNotices(tables.get('name')),
    ligatures: () => readLigatures(tables.get('GSUB')),
    declared: readStatedStyle(head, os2),
    fieldWidths: readFieldWidths(head, hhea, os2),
    instance,
    leftBearing,
    withOutlines: once(async () => (hasOutlines ? font : openFont(bytes, member, true))),
  }
  return font
}

/**
 * `member` is the PostScript name that picks a font from a collection, as a URL's fragment does.
 */
export async function openFont(
  bytes: Uint8Array,
  member?: string,
  withOutlines: boolean = false,
): Promise<FontFile> {
  // Outside the guard, so that a broken install is not taken for a broken font.
  await import('harfbuzzjs')
  return readFont(bytes, member, withOutlines).catch(error => Promise.reject(asDamage(error)))
}
