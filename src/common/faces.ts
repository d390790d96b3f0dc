import type { Range } from './ranges.ts'

/** What the browser matches a face by. */
export interface FaceStyle {
  /** Absent when the rule leaves it to the font. */
  weight?: Range
  style: string
  stretch?: string
}

/** In ems. The descent is positive. */
export interface VerticalMetrics {
  ascent: number
  descent: number
  lineGap: number
}

export interface WebFace extends FaceStyle {
  family: string
  /** Empty for a font that is known only by name. */
  urls: string[]
  characters: Range[]
  sizeAdjust: number
  overrides: Partial<VerticalMetrics>
  variations: Record<string, number>
  features: Record<string, number>
  /** It has `font-display: optional`. */
  isOptional?: boolean
  /** No rule describes this face, so the file says whether it is bold or italic. */
  styledByFile?: boolean
  /** It is one of our stand-ins, from an earlier edit. It then has no `urls`. */
  standInUrl?: string
}

export interface OverrideFace extends FaceStyle, VerticalMetrics {
  weight: Range
  source:
    { localNames: string[] } | { dataUrl: string; isForWebKit?: boolean; hasTrueHeights?: boolean }
  characters: Range[]
  sizeAdjust: number
  /** Other machines may lack its fonts, and must not be shown a face that would fail to load. */
  onlyOn?: 'desktop' | 'android' | 'recent-android'
  /** Where the system font is variable, the point on its axes that was measured. */
  variations?: Record<string, number>
}

/** A coarse copy of a web face, for the exact fit. */
export interface Copy {
  face: OverrideFace
  /** Of its file. */
  bytes: number
}

/** The copies that a face can have. The budget decides which it gets. */
export interface FontCopy {
  /** With only the characters that the site needs of it. */
  short: Copy
  full: Copy
  /** Its share of the site's first screens. */
  usage: number
}

/** What some text asks of a family. */
export interface TextFont {
  weight: number
  italic: boolean
}

/** A piece of a site's text that is set in a web font. */
export interface Passage extends TextFont {
  /** Its key. */
  family: string
  text: string
  /** In pixels. */
  size: number
  /** Of the site's first screens. */
  share: number
  /** It stands for text whose words are not known. */
  isGuess?: boolean
}

/** Some words of a first screen that may come to fill one line. */
export interface Line extends TextFont {
  text: string
  share: number
}

/** What the passages of one weight and style need of a copy. */
export interface Sample extends TextFont {
  share: number
  characters: string
  pairs: string[]
  hasOtherText: boolean
}

/** The words in a site's text that may be drawn as icons. */
export interface IconWords {
  /** The text of elements that look like icons, whether or not a font has such a name. */
  inIcons: string[]
  /** Words that stand alone in quotes or between tags. */
  others: string[]
}

/** What a site sets on its text that changes the room which that takes. */
export interface TextSettings {
  usesCh?: boolean
  /** For the whole page, by OpenType tag. */
  features?: Record<string, number>
  variations?: Record<string, number>
  /** The values of `font-stretch` that any rule has, as percentages. */
  stretches?: number[]
  /** What a `font-size-adjust` on the whole page makes equal in every font. */
  sizeAdjustedBy?: 'ex-height' | 'cap-height' | 'ch-width' | 'nothing'
  /** Such a page sets a `line-height` too, so its lines are as high in any font. */
  hasLineHeight?: boolean
}

/** Where `text-box` can trim the top of a line, other than at the ascent. */
export type TrimEdge = 'cap' | 'ex'

export type Fit = 'simple' | 'balanced' | 'tight' | 'exact'

export type Category = 'sans-serif' | 'serif' | 'monospace' | 'display' | 'handwriting'

/** Family names match whatever their case. */
export function familyKey(family: string): string {
  return family.toLowerCase()
}

export function weightOf(face: FaceStyle): Range {
  return face.weight ?? [400, 400]
}

/** An oblique range that takes in the upright angle is upright for ordinary text. */
export function isSlanted({ style }: FaceStyle): boolean {
  const angles = style.match(/-?[\d.]+/g)?.map(Number) ?? []
  return style !== 'normal' && !(Math.min(...angles) <= 0 && Math.max(...angles) >= 0)
}

/** Faces with the same key make up one font, each drawing its own characters. */
export function styleKey({ weight, style, stretch }: FaceStyle): string {
  return `${weight}/${style}/${stretch}`
}

export function dataUrlOf(bytes: Uint8Array, type: string): string {
  const characters = Array.from(bytes, byte => String.fromCharCode(byte))
  return `data:${type};base64,${btoa(characters.join(''))}`
}
