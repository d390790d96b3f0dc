// Cuts a font that spells its icons. All names are made of the same letters, so `unicode-range`
// cannot tell a kept name from another. The cut file turns any other into missing glyphs instead,
// and Chromium then draws it from the next face, which is the whole font.
import type { Range } from '../common/ranges.ts'
import { openFont } from '../metrics/font-file.ts'
import { unpack } from '../metrics/sfnt/container.ts'
import { dropLigatures, MISSING_GLYPH, readLigatures } from '../metrics/sfnt/ligatures.ts'
import { withLooseLettersMissing } from '../metrics/sfnt/loose-letters.ts'
import { packSfnt } from '../metrics/sfnt/pack.ts'
import { bytesOf } from '../metrics/sfnt/views.ts'
import { cutFont, toSfnt } from '../self-host/cut.ts'

interface Spelling {
  letters: string[][]
  names: string[]
}

async function glyphFinder(bytes: Uint8Array): Promise<(text: string) => number[]> {
  const { glyphOf } = (await openFont(bytes)).instance()
  return text => Array.from(text, letter => glyphOf(letter.codePointAt(0)!)!)
}

async function withOnlyNames(bytes: Uint8Array, names: string[]): Promise<Uint8Array> {
  const glyphsOf = await glyphFinder(bytes)
  const spelt = names.map(name => `,${glyphsOf(name)},`)
  const sfnt = await toSfnt(bytes)
  const table = unpack(sfnt)[0].get('GSUB')!
  const all = readLigatures(table).filter(({ parts }) => parts.length > 1)
  const wanted = new Set(all.filter(({ parts }) => spelt.includes(`,${parts},`)))

  // A name that holds a kept one, as "add_home" does "home", must go missing in one piece.
  const holding = all.filter(({ parts }) => spelt.some(name => `,${parts},`.includes(name)))
  const wantedRecords = new Set(Array.from(wanted, ({ glyphAt }) => glyphAt))
  for (const { glyphAt } of holding) {
    if (!wantedRecords.has(glyphAt)) table.setUint16(glyphAt, MISSING_GLYPH)
  }
  dropLigatures(table, all, holding)
  return sfnt
}

/** A kept name must be drawn as one icon, and any other be wholly left to the whole font. */
async function isSound(cut: Uint8Array, all: string[], kept: Set<string>): Promise<boolean> {
  const { glyphsOf } = (await openFont(cut)).instance()
  return all.every(name => {
    const glyphs = glyphsOf(name)
    const isDrawn = glyphs.length === 1 && glyphs[0] !== MISSING_GLYPH
    return isDrawn || (!kept.has(name) && glyphs.every(glyph => glyph === MISSING_GLYPH))
  })
}

/** Gives a plain font, or nothing if the font joins its letters in some other way than we know. */
export async function cutNames(
  bytes: Uint8Array,
  spelling: Spelling,
  { kept, names }: { kept: Range[]; names: string[] },
): Promise<Uint8Array | undefined> {
  const source = await withOnlyNames(bytes, names)
  const subset = await cutFont(source, { kept, limits: {}, isFaithful: true })
  const letters = (await glyphFinder(subset))(spelling.letters.map(([first]) => first).join(''))

  const [{ tags, get }] = unpack(subset)
  const substitutions = withLooseLettersMissing(get('GSUB'), letters)
  if (!substitutions) return undefined
  const cut = packSfnt(tags.map(tag => [tag, tag === 'GSUB' ? substitutions : bytesOf(get(tag)!)]))
  return (await isSound(cut, spelling.names, new Set(names))) ? cut : undefined
}
