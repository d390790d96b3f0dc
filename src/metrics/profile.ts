// A face as the browser will draw it, in plain numbers.
import type { FaceStyle, TextSettings, VerticalMetrics, WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { DatabaseFont } from './database.ts'
import type { FontFile } from './font-file.ts'
import type { WordWidths } from './word-widths.ts'
import type { Settings } from './shaper.ts'
import type { TextKind } from './text-statistics.ts'
import type { Widths } from './widths.ts'
import { isSlanted, weightOf } from '../common/faces.ts'
import { clamp, includes, intersect } from '../common/ranges.ts'
import { stretchRange } from '../common/stretch.ts'
import { nearestVariant } from './database.ts'
import { measureWords } from './word-widths.ts'
import { checkHeights, checkWords, sensibleWidths } from './sanity-checks.ts'
import { guardAgainstDamage } from './sfnt/container.ts'
import { inEms } from './sfnt/vertical.ts'
import { measureWidths } from './widths.ts'

/** Where some of a profile's glyphs can be had. */
export interface GlyphSource {
  font: FontFile
  variations: Settings
  features: Settings
  characters: Range[]
  scale: number
}

/** A face at one weight and width. Lengths are in ems. */
export interface Profile extends FaceStyle {
  /** The weights that this profile stands for. */
  weight: Range
  /** The weight at which it was measured. */
  measuredAt: number
  /** The whole range that the face declares. */
  declaredWeight: Range
  /** It is one of several widths of a variable font, and not the usual one. */
  isOtherWidth?: boolean
  /** With `font-display: optional`, the fallback may stay for the whole visit. */
  mayStay: boolean
  looks: { bold: boolean; italic: boolean }
  vertical: VerticalMetrics
  xHeight?: number
  capHeight?: number
  characters: Range[]
  /** A file gives every width, and the database only a mean. */
  widths: Widths | number
  /** By the name of each writing system that it has beyond Latin, Greek and Cyrillic. */
  words: Record<string, WordWidths>
  /** Where two have a character, the later one draws it. */
  sources: GlyphSource[]
  /** Those of the site's first screens that it sets. */
  lines?: TextKind[]
}

type WeightSlice = Pick<Profile, 'weight' | 'measuredAt'>
type WidthSlice = Pick<Profile, 'stretch' | 'isOtherWidth'> & { percent: number }

const BOLD = 550
const CSS_WEIGHTS: Range = [1, 1000]
// An optical-size axis follows the font size, and body text decides most of a layout.
const BODY_TEXT_PX = 16
// A site that loads a width axis uses it, even where no stylesheet shows how.
const LIKELY_WIDTHS = [75, 125]
const MOST_WIDTHS = 5

/** Cuts a range of weights into one slice for each hundred. */
function weightSlices([lightest, boldest]: Range): WeightSlice[] {
  const [first, last] = [lightest, boldest].map(weight => clamp(Math.round(weight / 100), [1, 9]))
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const hundred = (first + index) * 100
    const from = index === 0 ? lightest : hundred - 50
    const to = first + index === last ? boldest : hundred + 49
    return { weight: [from, to], measuredAt: clamp(hundred, [lightest, boldest]) }
  })
}

/** One slice for each width that the site uses, reaching halfway to the next. */
function widthSlices({ stretch }: WebFace, font: FontFile, used: number[] = []): WidthSlice[] {
  const axis = font.axes.find(({ tag, min, max }) => tag === 'wdth' && min < max)
  const range: Range = stretch || !axis ? stretchRange(stretch) : [axis.min, axis.max]
  const usual = clamp(100, range)
  const others = used.length > 0 || !stretch ? used : LIKELY_WIDTHS
  const wanted = new Set([usual, ...others.map(percent => clamp(percent, range))])
  const percents = [...wanted].slice(0, MOST_WIDTHS).sort((a, b) => a - b)
  if (!axis || percents.length === 1) return [{ stretch, percent: usual }]

  return percents.map((percent, index) => {
    const from = index === 0 ? range[0] : Math.floor((percents[index - 1] + percent) / 2) + 1
    const isLast = index === percents.length - 1
    const to = isLast ? range[1] : Math.floor((percent + percents[index + 1]) / 2)
    return { stretch: `${from}% ${to}%`, percent, isOtherWidth: percent !== usual }
  })
}

function adjusted(metrics: VerticalMetrics, { overrides, sizeAdjust }: WebFace): VerticalMetrics {
  return {
    ascent: (overrides.ascent ?? metrics.ascent) * sizeAdjust,
    descent: (overrides.descent ?? metrics.descent) * sizeAdjust,
    lineGap: (overrides.lineGap ?? metrics.lineGap) * sizeAdjust,
  }
}

export function weightRangeOf({ axes }: FontFile): Range | undefined {
  const axis = axes.find(({ tag, min, max }) => tag === 'wght' && min < max)
  return (
    axis && [clamp(Math.round(axis.min), CSS_WEIGHTS), clamp(Math.round(axis.max), CSS_WEIGHTS)]
  )
}

function styledByFile(face: WebFace, font: FontFile): WebFace {
  const own = clamp(font.declared.weight ?? 400, CSS_WEIGHTS)
  const weight = face.weight ?? weightRangeOf(font) ?? [own, own]
  return { ...face, weight, style: font.declared.italic ? 'italic' : face.style }
}

export function profileFile(written: WebFace, font: FontFile, page: TextSettings = {}): Profile[] {
  const face = written.styledByFile ? styledByFile(written, font) : written
  const { style, sizeAdjust: scale } = face
  const axis = weightRangeOf(font)
  // With no descriptor, a browser uses all of a variable font's range.
  const declaredWeight = face.weight ?? axis ?? weightOf(face)
  const characters = intersect(font.characters, face.characters)
  const has = (character: number): boolean => includes(characters, character)
  const features = { ...face.features, ...page.features }

  function profileAt(weight: WeightSlice, { percent, ...width }: WidthSlice): Profile {
    const ital = Number(style === 'italic')
    const byStyle = { wght: weight.measuredAt, wdth: percent, opsz: BODY_TEXT_PX, ital }
    const variations = { ...byStyle, ...face.variations, ...page.variations }
    const instance = font.instance(variations, features)
    const drawnWeight = axis ? clamp(variations.wght, axis) : (font.declared.weight ?? 400)
    const words = measureWords(instance, has, scale)
    checkHeights(instance.vertical.android, face.overrides)
    checkWords(words, scale)
    return {
      words,
      ...weight,
      ...width,
      style,
      declaredWeight,
      characters,
      mayStay: Boolean(face.isOptional),
      looks: {
        bold: Math.max(drawnWeight, declaredWeight[0]) >= BOLD,
        italic: isSlanted(face) || font.declared.italic,
      },
      vertical: adjusted(instance.vertical.android, face),
      xHeight: instance.xHeight && instance.xHeight * scale,
      capHeight: instance.capHeight && instance.capHeight * scale,
      widths: sensibleWidths(measureWidths(instance, has, scale), scale),
      sources: [{ font, variations, features, characters, scale }],
    }
  }

  const widths = widthSlices(face, font, page.stretches)
  const weights = weightSlices(declaredWeight)
  return guardAgainstDamage(() =>
    widths.flatMap(width => weights.map(weight => profileAt(weight, width))),
  )
}

export function profileDatabaseFont(face: WebFace, font: DatabaseFont): Profile[] {
  const { style, stretch } = face
  const italic = isSlanted(face)
  return weightSlices(weightOf(face)).map(slice => {
    const variant = nearestVariant(font, slice.measuredAt, italic)
    const { unitsPerEm } = variant
    return {
      ...slice,
      style,
      stretch,
      declaredWeight: weightOf(face),
      mayStay: Boolean(face.isOptional),
      looks: { bold: slice.measuredAt >= BOLD, italic },
      vertical: adjusted(inEms(variant, unitsPerEm), face),
      characters: intersect(font.characters, face.characters),
      widths: (variant.xWidthAvg / unitsPerEm) * face.sizeAdjust,
      words: {},
      sources: [],
    }
  })
}
