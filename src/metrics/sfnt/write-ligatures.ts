// Writes a GSUB table that turns some words into one glyph each.
import type { Ligature as LigatureInFont } from './ligatures.ts'
import { groupBy } from '../../common/collections.ts'
import { codesOf, u16, zeros } from './pack.ts'

type Ligature = Pick<LigatureInFont, 'parts' | 'glyph'>

export interface Substitutions {
  ligatures: Ligature[]
  /** Otherwise `letter-spacing` and `font-variant-ligatures` can switch the ligatures off. */
  areRequired: boolean
  /**
   * With this, only whole words are joined, and any other letter becomes the missing glyph. The
   * font's first glyphs must be that many letters, then their medial forms, then their final ones.
   */
  letterCount?: number
}

const [SINGLE, LIGATURE, IN_CONTEXT] = [1, 4, 6]
// The lookups, by their places in the list.
const [FORMS, JOIN, DROP, TO_MEDIAL, TO_FINAL] = [0, 1, 2, 3, 4]

/** Some fields, an offset to each part, and then the parts. */
function withOffsets(fields: number[], parts: number[][]): number[] {
  let offset = fields.length + 2 * parts.length
  const offsets = parts.map(part => (offset += part.length) - part.length)
  if (offset > 0xffff) throw new RangeError('too many ligatures')
  return [...fields, ...u16(...offsets), ...parts.flat()]
}

const listOf = (parts: number[][]): number[] => withOffsets(u16(parts.length), parts)

const lookupOf = (type: number, subtables: number[][]): number[] =>
  withOffsets(u16(type, 0, subtables.length), subtables)
/** A coverage table. */
const firstGlyphs = (count: number): number[] => u16(2, 1, 1, count, 0)

function ligatureLookup(ligatures: Ligature[]): number[] {
  // The first that matches is taken, so the longest go first.
  const sorted = ligatures.toSorted(
    (a, b) => a.parts[0] - b.parts[0] || b.parts.length - a.parts.length,
  )
  const byFirst = groupBy(sorted, ({ parts }) => parts[0])
  const sets = [...byFirst.values()].map(same =>
    listOf(same.map(({ glyph, parts }) => u16(glyph, parts.length, ...parts.slice(1)))),
  )
  const list = withOffsets(u16(0, 0, sets.length), sets).slice(4)
  const coverage = u16(1, byFirst.size, ...byFirst.keys())
  return lookupOf(LIGATURE, [[...u16(1, 4 + list.length), ...list, ...coverage]])
}

/** The lookups that tell where in its word a letter stands, and so where words end. */
function forWholeWords(ligatures: Ligature[], count: number): number[][] {
  const coverages = [...firstGlyphs(3 * count), ...firstGlyphs(count)]
  // Each has the coverages of what comes before, of the letter and of what follows, and a lookup.
  const medial = [...u16(3, 1, 20, 1, 30, 1, 30, 1, 0, TO_MEDIAL), ...coverages]
  const final = [...u16(3, 1, 18, 1, 28, 0, 1, 0, TO_FINAL), ...coverages]
  const movingBy = (step: number): number[] =>
    lookupOf(SINGLE, [[...u16(1, 6, step), ...firstGlyphs(count)]])
  const missing = [...u16(2, 6 + 6 * count, 3 * count), ...zeros(6 * count)]

  const inForms = ligatures.map(({ glyph, parts }) => {
    const formOf = (at: number): number => (at === 0 ? 0 : at < parts.length - 1 ? 1 : 2)
    return { glyph, parts: parts.map((letter, at) => letter + count * formOf(at)) }
  })
  return [
    lookupOf(IN_CONTEXT, [medial, final]),
    ligatureLookup(inForms),
    lookupOf(SINGLE, [[...missing, ...firstGlyphs(3 * count)]]),
    movingBy(count),
    movingBy(2 * count),
  ]
}

export function writeLigatures({ ligatures, areRequired, letterCount }: Substitutions): number[] {
  const lookups = letterCount ? forWholeWords(ligatures, letterCount) : [ligatureLookup(ligatures)]
  const [joining, always] = letterCount ? [[JOIN], [FORMS, DROP]] : [[0], []]
  const [liga, rlig] = areRequired ? [[], [...always, ...joining]] : [joining, always]
  const [first, second] = [liga, rlig].map(indices => u16(0, indices.length, ...indices.sort()))
  const records = [...codesOf('liga'), ...u16(14), ...codesOf('rlig'), ...u16(14 + first.length)]
  const features = [...u16(2), ...records, ...first, ...second]

  // OpenType's ScriptList. Its two writing systems, the default and Latin, have both features.
  const languageSystem = u16(4, 0, 0, 0xffff, 2, 0, 1)
  const writingSystems = [...u16(2), ...codesOf('DFLT'), ...u16(14), ...codesOf('latn'), ...u16(14)]
  return withOffsets(u16(1, 0), [[...writingSystems, ...languageSystem], features, listOf(lookups)])
}
