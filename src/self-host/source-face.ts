import type { FaceStyle, WebFace } from '../common/faces.ts'
import type { FontDeclaration, FontWeight } from '../options/font-types.ts'
import type { Range } from '../common/ranges.ts'
import type { Context } from '../families/context.ts'
import { ALL_CHARACTERS, clamp, overlaps } from '../common/ranges.ts'
import { parseWeight } from '../scan/css/font-face.ts'
import { isSlanted, weightOf } from '../common/faces.ts'

export type Format = 'woff2' | 'woff' | 'truetype' | 'opentype'

export interface FaceDescription extends FaceStyle {
  characters?: Range[]
  subset?: string
  /** As a provider gave them. */
  featureSettings?: string
  variationSettings?: string
}

/** A face as it was found, before it is cut down or converted. */
export interface SourceFace extends FaceDescription {
  /** What an error calls it. */
  name: string
  /** The same face in one format or more. */
  files: Uint8Array[]
  /** A package or a provider has already split it. */
  isSplit?: boolean
  /** The weights that its package or provider has. */
  offered?: string[]
}

export interface DeliveryContext extends Context {
  /** Collects the project's files that were read. */
  files: Set<string>
  timeoutMs?: number
  /** For `autoFonts`: the weights to serve besides the usual ones, if the family has them. */
  usedWeights?: number[]
}

export const EXTENSIONS: Record<Format, string> = {
  woff2: 'woff2',
  woff: 'woff',
  truetype: 'ttf',
  opentype: 'otf',
}

/** For a file's name. */
export function slugOf(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .replace(/^-|-$/g, '')
}

export function formatOf(bytes: Uint8Array): Format {
  const formats: Record<string, Format> = { wOF2: 'woff2', wOFF: 'woff', OTTO: 'opentype' }
  return formats[String.fromCharCode(...bytes.subarray(0, 4))] ?? 'truetype'
}

export function descriptionOf({ weight, style, stretch, characters }: WebFace): FaceDescription {
  const limited = characters === ALL_CHARACTERS ? undefined : characters
  return { weight, style, stretch, characters: limited }
}

export function weightRange(weight: FontWeight): Range {
  return parseWeight(String(weight))!
}

export function styleOf(face: FaceStyle): 'normal' | 'italic' {
  return isSlanted(face) ? 'italic' : 'normal'
}

/**
 * Keeps the faces that were asked for. A variable face is declared once, over the span of the
 * weights that it serves.
 */
export function selectFaces<Face extends FaceDescription>(
  faces: Face[],
  { weights, styles }: Pick<FontDeclaration, 'weights' | 'styles'>,
): Face[] {
  const ofStyles = faces.filter(face => !styles || styles.includes(styleOf(face)))
  if (!weights) return ofStyles
  return ofStyles.flatMap(face => {
    const wanted = weights.map(weightRange).filter(range => overlaps(range, weightOf(face)))
    const ends = wanted.flat().map(end => clamp(end, weightOf(face)))
    return ends.length > 0 ? { ...face, weight: [Math.min(...ends), Math.max(...ends)] } : []
  })
}
