// Cuts a font down with HarfBuzz: bytes and what to keep in, bytes out.
import type { Range } from '../common/ranges.ts'
import { loadPeer } from '../common/peers.ts'
import { textOf } from '../common/ranges.ts'
import { isIconFont } from '../metrics/classify.ts'
import { openFont } from '../metrics/font-file.ts'
import { unpack } from '../metrics/sfnt/container.ts'
import { readLigatures } from '../metrics/sfnt/ligatures.ts'
import { packSfnt } from '../metrics/sfnt/pack.ts'
import { bytesOf } from '../metrics/sfnt/views.ts'
import { formatOf } from './source-face.ts'

export type AxisLimits = Record<string, number | { min: number; max: number }>

/** What a font is cut down to. Every layout feature stays. */
export interface Cut {
  /** Without these, it keeps all its characters. */
  kept?: Range[]
  /** Of an icon font's ligatures, only those that this text spells stay. */
  spelt?: string
  limits: AxisLimits
}

// The licence, and the names that say what the font is.
const KEPT_NAMES = [13, 14, 16, 17]
const TABLES_THAT_SHOW = ['COLR', 'CPAL', 'SVG ', 'CBDT', 'sbix', 'morx', 'kerx']
// Glyphs are numbered below this.
const NO_GLYPH = 0xffff

/** A copy of the file's first font, as plain TrueType or OpenType. */
export async function toSfnt(bytes: Uint8Array): Promise<Uint8Array> {
  const isWoff2 = formatOf(bytes) === 'woff2'
  const plain = isWoff2 ? await (await import('woff2-encoder/decompress')).default(bytes) : bytes
  const [{ tags, get }] = unpack(plain)
  return packSfnt(tags.map(tag => [tag, bytesOf(get(tag)!)]))
}

/**
 * HarfBuzz keeps each ligature whose letters stay, and all icons' names share their letters. So the
 * unwanted names are first given a letter that no font has. A wanted icon keeps its other forms.
 */
async function withOnlyIcons(bytes: Uint8Array, text: string): Promise<Uint8Array> {
  const font = await openFont(bytes)
  if (!isIconFont(font)) return bytes
  const { glyphOf } = font.instance()
  const glyphsOf = (letters: string): (number | undefined)[] =>
    Array.from(letters, letter => glyphOf(letter.codePointAt(0)!))
  const letters = new Set(glyphsOf(textOf(font.characters)))
  const spelt = `,${[text, text.toLowerCase(), text.toUpperCase()].map(glyphsOf).join(',,')},`

  const sfnt = await toSfnt(bytes)
  const table = unpack(sfnt)[0].get('GSUB')
  const all = readLigatures(table).filter(({ parts }) => parts.length > 1)
  // A ligature of glyphs that other rules make is a step in some name, and so cannot be judged.
  const wanted = all.filter(
    ({ parts }) => spelt.includes(`,${parts},`) || !parts.every(part => letters.has(part)),
  )
  // Names that differ only in their first letter may share a record.
  const keptRecords = new Set(wanted.map(({ secondPartAt }) => secondPartAt))
  for (const { secondPartAt } of all) {
    if (!keptRecords.has(secondPartAt)) table!.setUint16(secondPartAt, NO_GLYPH)
  }
  return sfnt
}

/** `format` is `woff2`, `woff` or `sfnt`. */
export async function cutFont(bytes: Uint8Array, cut: Cut, format: string): Promise<Uint8Array> {
  const { kept, spelt, limits } = cut
  const { default: subsetFont } = await loadPeer<typeof import('subset-font')>(
    'subset-font',
    'cutting a font down',
  )
  const source = spelt === undefined ? bytes : await withOnlyIcons(bytes, spelt)
  return subsetFont(Buffer.from(source), kept && textOf(kept), {
    targetFormat: format,
    keepAllGlyphs: !kept,
    variationAxes: Object.keys(limits).length > 0 ? limits : undefined,
    preserveNameIds: KEPT_NAMES,
  })
}

/** The tables that change how the font draws, and that the cut file lacks. */
export function lostTables(original: Uint8Array, cut: Uint8Array): string[] {
  const [before, after] = [original, cut].map(bytes => unpack(bytes)[0].tags)
  const needed = before.includes('GPOS') ? TABLES_THAT_SHOW : [...TABLES_THAT_SHOW, 'kern']
  return needed.filter(tag => before.includes(tag) && !after.includes(tag))
}
