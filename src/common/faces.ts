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
  /** No rule describes this face, so the file says whether it is bold or italic. */
  styledByFile?: boolean
}

export interface OverrideFace extends FaceStyle, VerticalMetrics {
  weight: Range
  source: { localNames: string[] } | { dataUrl: string }
  characters: Range[]
  sizeAdjust: number
}

export type Fit = 'simple' | 'balanced' | 'tight'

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
