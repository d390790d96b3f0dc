// HarfBuzz, which is what browsers shape text with. Lengths are in ems.
import type { Face, Font } from 'harfbuzzjs'
import type { Range } from '../common/ranges.ts'
import type { Kerning } from './sfnt/kern.ts'
import { groupBy } from '../common/collections.ts'
import { unite } from '../common/ranges.ts'
import { readKernTable } from './sfnt/kern.ts'

type HarfBuzz = typeof import('harfbuzzjs')

/** Values by OpenType tag. */
export type Settings = Record<string, number>

export interface Axis {
  tag: string
  min: number
  max: number
}

export interface PathCommand {
  type: string
  /** The x and y of each point. */
  values: number[]
}

/** A font at one point on its axes, with some features switched. */
export interface Shaper {
  glyphOf: (character: number) => number | undefined
  advance: (character: number) => number | undefined
  /** What a text in one writing system is shaped into. */
  glyphsOf: (text: string) => number[]
  /** The width of each text, set by itself. Each must be in one writing system. */
  widthsOf: (texts: string[]) => number[]
  /** In font units. */
  metricChange: (tag: string) => number
  /** It is empty unless the font was opened with its outlines. */
  outlineOf: (character: string) => PathCommand[]
}

export interface ShapedFace {
  characters: Range[]
  axes: Axis[]
  shaper: (variations: Settings, features: Settings) => Shaper
}

// No font kerns it or joins to it, so many texts can be shaped in one call.
const SEPARATOR = '\n'
const GREEK_OR_CYRILLIC = /\p{sc=Greek}|\p{sc=Cyrillic}/u

/** HarfBuzz shapes one writing system a call. Only Latin, Greek and Cyrillic come mixed. */
function alphabetOf(text: string): number {
  const letter = GREEK_OR_CYRILLIC.exec(text)?.[0]
  return letter ? Number(letter >= '\u0400') + 1 : 0
}

function createShaper(
  hb: HarfBuzz,
  face: Face,
  font: Font,
  settings: Settings,
  oldKerning?: Kerning,
): Shaper {
  const features = Object.entries(settings).map(([tag, value]) => new hb.Feature(tag, value))
  const buffer = new hb.Buffer()

  function shape(text: string): void {
    buffer.reset()
    buffer.addText(text)
    buffer.guessSegmentProperties()
    hb.shape(font, buffer, features)
  }

  /** Shapes the texts at some indices in one call, and adds their widths to `widths`. */
  function measure(texts: string[], indices: number[], widths: number[]): void {
    const joined = indices.map(index => texts[index]).join(SEPARATOR)
    const owners = new Int32Array(joined.length + 1).fill(-1)
    let start = 0
    for (const index of indices) {
      owners.fill(index, start, start + texts[index].length)
      start += texts[index].length + SEPARATOR.length
    }

    shape(joined)
    const positions = buffer.getGlyphPositions()
    const glyphs = buffer.getGlyphInfos()
    glyphs.forEach(({ cluster, codepoint: glyph }, at) => {
      const owner = owners[cluster]
      if (owner < 0) return
      const next = glyphs[at + 1]
      const isPair = next && owners[next.cluster] === owner
      const kerning = isPair ? (oldKerning?.(glyph, next.codepoint) ?? 0) : 0
      widths[owner] += (positions[at].xAdvance + kerning) / face.upem
    })
  }

  return {
    glyphOf: character => font.nominalGlyph(character),

    advance(character) {
      const glyph = font.nominalGlyph(character)
      return glyph ? font.glyphHAdvance(glyph) / face.upem : undefined
    },

    glyphsOf(text) {
      shape(text)
      return buffer.getGlyphInfos().map(({ codepoint: glyph }) => glyph)
    },

    widthsOf(texts) {
      const widths = texts.map(() => 0)
      const given = [...texts.keys()].filter(index => texts[index])
      const byAlphabet = groupBy(given, index => alphabetOf(texts[index]))
      for (const indices of byAlphabet.values()) measure(texts, indices, widths)
      return widths
    },

    metricChange(tag) {
      const number = [...tag].reduce((total, letter) => total * 256 + letter.charCodeAt(0), 0)
      return font.getMetricVariation(number as never)
    },

    outlineOf(character) {
      shape(character)
      const positions = buffer.getGlyphPositions()
      let pen = 0
      return buffer.getGlyphInfos().flatMap(({ codepoint: glyph }, index) => {
        const { xOffset, yOffset, xAdvance } = positions[index]
        const origin = [pen + xOffset, yOffset]
        pen += xAdvance
        return font.glyphToJson(glyph).map(({ type, values }) => ({
          type,
          values: values.map((value, at) => (value + origin[at % 2]) / face.upem),
        }))
      })
    },
  }
}

/** Takes a plain TrueType or OpenType file. */
export async function openShapedFace(sfnt: Uint8Array, kernTable?: DataView): Promise<ShapedFace> {
  const hb = await import('harfbuzzjs')
  const face = new hb.Face(new hb.Blob(sfnt))
  const needsKernTable = kernTable && !face.getTableFeatureTags('GPOS').includes('kern')
  const oldKerning = needsKernTable ? readKernTable(kernTable) : undefined
  return {
    characters: unite(Array.from(face.collectUnicodes(), (code): Range => [code, code])),
    axes: Object.entries(face.getAxisInfos()).map(([tag, { min, max }]) => ({ tag, min, max })),
    shaper(variations, features) {
      const font = new hb.Font(face)
      font.setVariations(
        Object.entries(variations).map(([tag, value]) => new hb.Variation(tag, value)),
      )
      return createShaper(hb, face, font, features, features.kern === 0 ? undefined : oldKerning)
    },
  }
}
