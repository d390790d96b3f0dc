// Cuts a font down with HarfBuzz: bytes and what to keep in, bytes out.
import type { Range } from '../common/ranges.ts'
import type { SubsetRequest } from './harfbuzz-subset.ts'
import { textOf } from '../common/ranges.ts'
import { isIconFont } from '../metrics/classify.ts'
import { openFont } from '../metrics/font-file.ts'
import { unpack } from '../metrics/sfnt/container.ts'
import { dropLigatures, readLigatures } from '../metrics/sfnt/ligatures.ts'
import { packSfnt } from '../metrics/sfnt/pack.ts'
import { bytesOf } from '../metrics/sfnt/views.ts'
import { toWoff, toWoff2 } from '../metrics/sfnt/woff.ts'
import { subsetSfnt } from './harfbuzz-subset.ts'
import { formatOf } from './source-face.ts'

/** What a font is cut down to. Every layout feature stays. */
export interface Cut extends Omit<SubsetRequest, 'characters'> {
  /** Without these, it keeps all its characters. */
  kept?: Range[]
  /** Of an icon font's ligatures, only those that this text spells stay. */
  spelt?: string
}

const TABLES_THAT_SHOW = ['COLR', 'CPAL', 'SVG ', 'CBDT', 'sbix', 'morx', 'kerx']

/** A copy of the file's first font, as plain TrueType or OpenType. */
export async function toSfnt(bytes: Uint8Array): Promise<Uint8Array> {
  const isWoff2 = formatOf(bytes) === 'woff2'
  const plain = isWoff2 ? await (await import('woff2-encoder/decompress')).default(bytes) : bytes
  const [{ tags, get }] = unpack(plain)
  return packSfnt(tags.map(tag => [tag, bytesOf(get(tag)!)]))
}

/** Any other format than `woff2` and `woff` leaves it plain. */
export async function packAs(format: string, sfnt: Uint8Array): Promise<Uint8Array> {
  if (format === 'woff2') return toWoff2(sfnt)
  return format === 'woff' ? toWoff(sfnt) : sfnt
}

/** A wanted icon keeps its other forms. */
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
  if (table) dropLigatures(table, all, wanted)
  return sfnt
}

/** Gives plain TrueType or OpenType. */
export async function cutFont(bytes: Uint8Array, cut: Cut): Promise<Uint8Array> {
  const { kept, spelt, ...request } = cut
  const source = spelt === undefined ? bytes : await withOnlyIcons(bytes, spelt)
  const characters = kept && Array.from(textOf(kept), character => character.codePointAt(0)!)
  return subsetSfnt(await toSfnt(source), { ...request, characters })
}

/** The tables that change how the font draws, and that the cut file lacks. */
export function lostTables(original: Uint8Array, cut: Uint8Array): string[] {
  const [before, after] = [original, cut].map(bytes => unpack(bytes)[0].tags)
  const needed = before.includes('GPOS') ? TABLES_THAT_SHOW : [...TABLES_THAT_SHOW, 'kern']
  return needed.filter(tag => before.includes(tag) && !after.includes(tag))
}
