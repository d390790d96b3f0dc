// Makes a coarse copy of a face: its advances, its main kerning and simplified outlines.
import type { Range } from '../../common/ranges.ts'
import type { FontInstance } from '../../metrics/font-file.ts'
import type { GlyphSource } from '../../metrics/profile.ts'
import type { Glyph, KerningPair } from '../../metrics/sfnt/write-font.ts'
import type { MeasuredProfile } from '../scales.ts'
import { groupBy, remember } from '../../common/collections.ts'
import { clamp, includes } from '../../common/ranges.ts'
import { scaleFieldWidths } from '../../metrics/sfnt/field-widths.ts'
import { codesOf } from '../../metrics/sfnt/pack.ts'
import { writeFont } from '../../metrics/sfnt/write-font.ts'
import { CHARACTERS, PAIRS, TEXT_KINDS } from '../../metrics/text-statistics.ts'
import { setsLongText } from '../prices.ts'
import { flatten, simplifyRing, strokeWidthOf } from './simplify.ts'

export interface CopyPlan {
  profile: MeasuredProfile
  unitsPerEm: number
  /** In order. The profile has each. */
  characters: number[]
  /** Those that the site's text has, all of which keep their kerning. */
  pairs: string[]
  isForAnyText: boolean
}

const SPACE = 0x20
const TOLERANCE_IN_EMS: Range = [0.004, 0.014]
const TOLERANCE_IN_STROKES = 0.25
// Kerning adds up over a line, and bold and italic seldom fill one.
const PAIRS_FOR_LONG_TEXT = 200
const PAIRS_FOR_SHORT_TEXT = 100
// These take many points, and are seldom seen.
const RARE_SIGNS = '#%&*@{}~'
const RARE_SIGN_TOLERANCE = 1.8

const PAIR_RATES = PAIRS.map(() => 0)
for (const { pairs, share } of TEXT_KINDS) {
  for (const { index, rate } of pairs) PAIR_RATES[index] += rate * share
}

/** The file that draws a character. Where two have it, the later one does. */
function sourceOf({ sources }: MeasuredProfile, character: number): GlyphSource | undefined {
  return sources.findLast(each => includes(each.characters, character))
}

function mainKerning({ profile, characters, unitsPerEm }: CopyPlan): KerningPair[] {
  const { widths } = profile
  const count = setsLongText(profile) ? PAIRS_FOR_LONG_TEXT : PAIRS_FOR_SHORT_TEXT
  const copied = new Set(characters)
  const pairs = PAIRS.map(({ left, right }, index) => ({
    left: CHARACTERS[left],
    right: CHARACTERS[right],
    value: Math.round(widths.kerning[index] * unitsPerEm),
    effect: PAIR_RATES[index] * Math.abs(widths.kerning[index]),
  }))
  const usable = pairs.filter(
    ({ left, right, value }) => value && copied.has(left) && copied.has(right),
  )
  const main = usable.sort((a, b) => b.effect - a.effect).slice(0, count)
  return main.map(({ left, right, value }) => [left, right, value])
}

function kerningOfPairs({ profile, characters, pairs, unitsPerEm }: CopyPlan): KerningPair[] {
  const copiedFrom = (code: number): GlyphSource | undefined =>
    characters.includes(code) ? sourceOf(profile, code) : undefined
  // A browser does not kern across files.
  const bySource = groupBy(new Set(pairs), pair => {
    const [left, right] = codesOf(pair).map(copiedFrom)
    return left === right ? left : undefined
  })
  return [...bySource].flatMap(([source, own]) => {
    if (!source) return []
    const instance = source.font.instance(source.variations, source.features)
    const widths = instance.widthsOf(own.flatMap(pair => [pair, ...pair]))
    return own.map((pair, at): KerningPair => {
      const [together, first, second] = widths.slice(3 * at, 3 * at + 3)
      const [left, right] = codesOf(pair)
      return [left, right, Math.round((together - first - second) * source.scale * unitsPerEm)]
    })
  })
}

async function simplifiedGlyphs({ profile, characters, unitsPerEm }: CopyPlan): Promise<Glyph[]> {
  const instances = new Map<GlyphSource, FontInstance>()
  const advances: number[] = []
  const outlines: ReturnType<typeof flatten>[] = []
  for (const character of characters) {
    const source = sourceOf(profile, character)!
    const { variations, features, scale } = source
    const font = await source.font.withOutlines()
    const instance = remember(instances, source, () => font.instance(variations, features))
    const text = String.fromCharCode(character)
    advances.push(Math.max(0, Math.round(instance.widthsOf([text])[0] * scale * unitsPerEm)))
    outlines.push(flatten(instance.outlineOf(text), scale * unitsPerEm, unitsPerEm / 10))
  }

  const strokes = outlines
    .map(strokeWidthOf)
    .filter(Boolean)
    .sort((a, b) => a - b)
  // A thin font would lose its strokes at the tolerance that suits a regular one.
  const usualStroke = (strokes[strokes.length >> 1] ?? 0) / unitsPerEm
  const tolerance = clamp(usualStroke * TOLERANCE_IN_STROKES, TOLERANCE_IN_EMS) * unitsPerEm
  const grid = tolerance >= 2 ? 2 : 1
  return characters.map((character, index) => {
    const isRare = RARE_SIGNS.includes(String.fromCharCode(character))
    const allowed = isRare ? tolerance * RARE_SIGN_TOLERANCE : tolerance
    const contours = outlines[index].map(ring => simplifyRing(ring, allowed, grid))
    const drawn = contours.filter(points => points.length > 0)
    return { characters: [character], advance: advances[index], contours: drawn }
  })
}

/** As WOFF2. */
export async function copyFont(plan: CopyPlan): Promise<Uint8Array> {
  const { profile, unitsPerEm } = plan
  // A browser takes the file that has the space for an element's font.
  const { font, scale } = sourceOf(profile, SPACE) ?? profile.sources[0]
  const { declared, axes, notices } = profile.sources.at(-1)!.font
  // A regular file that is declared as bold is thickened by the browser, and so must its copy be.
  const isDrawnBold = axes.some(({ tag }) => tag === 'wght') || (declared.weight ?? 400) >= 600
  const pairs = [...(plan.isForAnyText ? mainKerning(plan) : []), ...kerningOfPairs(plan)]
  const byPair = new Map(pairs.map(pair => [`${pair[0]} ${pair[1]}`, pair]))
  const sfnt = writeFont({
    unitsPerEm,
    vertical: profile.vertical,
    xHeight: profile.xHeight,
    capHeight: profile.capHeight,
    glyphs: await simplifiedGlyphs(plan),
    kerning: [...byPair.values()].filter(([, , value]) => value !== 0),
    fieldWidths: scaleFieldWidths(font.fieldWidths, (scale * unitsPerEm) / font.unitsPerEm),
    looks: { bold: profile.looks.bold && isDrawnBold, italic: declared.italic },
    licence: { notices: notices(), embedding: declared.embedding },
  })
  const { compress } = await import('woff2-encoder')
  return compress(sfnt)
}
