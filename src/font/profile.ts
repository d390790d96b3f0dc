import type { FaceStyle, VerticalMetrics, WebFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { DatabaseFont } from './database.ts'
import type { FontFile } from './font-file.ts'
import type { Widths } from './widths.ts'
import { isSlanted, weightOf } from '../common/faces.ts'
import { clamp, includes, intersect } from '../common/ranges.ts'
import { nearestVariant } from './database.ts'
import { guardAgainstDamage } from './font-file.ts'
import { measureWidths } from './widths.ts'

/** A face at one weight, as the browser will draw it. Lengths are in ems. */
export interface Profile extends FaceStyle {
  /** The weights that this profile stands for. */
  weight: Range
  /** The weight at which it was measured. */
  measuredAt: number
  /** The whole range that the face declares. */
  declaredWeight: Range
  looks: { bold: boolean; italic: boolean }
  vertical: VerticalMetrics
  characters: Range[]
  /** A file gives every width, and the database only a mean. */
  widths: Widths | number
}

const BOLD = 550
// An optical-size axis follows the font size, and body text decides most of a layout.
const BODY_TEXT_PX = 16
const STRETCHES = [
  'ultra-condensed',
  'extra-condensed',
  'condensed',
  'semi-condensed',
  'normal',
  'semi-expanded',
  'expanded',
  'extra-expanded',
  'ultra-expanded',
]
export const STRETCH_PERCENTAGES: number[] = [50, 62.5, 75, 87.5, 100, 112.5, 125, 150, 200]

/** Cuts a range of weights into one slice for each hundred. */
function slices([lightest, boldest]: Range): Pick<Profile, 'weight' | 'measuredAt'>[] {
  const [first, last] = [lightest, boldest].map(weight => clamp(Math.round(weight / 100), [1, 9]))
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const hundred = (first + index) * 100
    return {
      weight: [
        index === 0 ? lightest : hundred - 50,
        first + index === last ? boldest : hundred + 49,
      ],
      measuredAt: clamp(hundred, [lightest, boldest]),
    }
  })
}

function adjusted(
  { ascent, descent, lineGap }: VerticalMetrics,
  { overrides, sizeAdjust }: WebFace,
): VerticalMetrics {
  return {
    ascent: (overrides.ascent ?? ascent) * sizeAdjust,
    descent: (overrides.descent ?? descent) * sizeAdjust,
    lineGap: (overrides.lineGap ?? lineGap) * sizeAdjust,
  }
}

function usualWidth(stretch: string = 'normal'): number {
  const percentages = stretch
    .split(' ')
    .map(word => STRETCH_PERCENTAGES[STRETCHES.indexOf(word)] ?? Number.parseFloat(word))
  return clamp(100, [Math.min(...percentages), Math.max(...percentages)])
}

export function weightRangeOf({ axes }: FontFile): Range | undefined {
  const axis = axes.find(({ tag }) => tag === 'wght')
  return axis && axis.min < axis.max
    ? [clamp(Math.round(axis.min), [1, 1000]), clamp(Math.round(axis.max), [1, 1000])]
    : undefined
}

function styledByFile(face: WebFace, font: FontFile): WebFace {
  const weight = clamp(font.declared.weight ?? 400, [1, 1000])
  return {
    ...face,
    weight: face.weight ?? weightRangeOf(font) ?? [weight, weight],
    style: font.declared.italic ? 'italic' : face.style,
  }
}

export function profileFile(written: WebFace, font: FontFile): Profile[] {
  const face = written.styledByFile ? styledByFile(written, font) : written
  const axis = weightRangeOf(font)
  // With no descriptor, a browser uses all of a variable font's range.
  const declaredWeight = face.weight ?? axis ?? weightOf(face)
  const { style, stretch } = face
  return guardAgainstDamage(() =>
    slices(declaredWeight).map(slice => {
      const settings = {
        wght: slice.measuredAt,
        wdth: usualWidth(stretch),
        opsz: BODY_TEXT_PX,
        ital: Number(style === 'italic'),
        ...face.variations,
      }
      const instance = font.instance(settings)
      const drawnWeight = axis ? clamp(settings.wght, axis) : (font.declared.weight ?? 400)
      return {
        ...slice,
        style,
        stretch,
        declaredWeight,
        looks: {
          bold: Math.max(drawnWeight, declaredWeight[0]) >= BOLD,
          italic: isSlanted(face) || font.declared.italic,
        },
        vertical: adjusted(instance.vertical.android, face),
        characters: intersect(font.characters, face.characters),
        widths: measureWidths(
          instance,
          character => includes(face.characters, character),
          face.sizeAdjust,
        ),
      }
    }),
  )
}

export function profileDatabaseFont(face: WebFace, font: DatabaseFont): Profile[] {
  const { style, stretch } = face
  return slices(weightOf(face)).map(slice => {
    const { unitsPerEm, ascent, descent, lineGap, xWidthAvg } = nearestVariant(
      font,
      slice.measuredAt,
      isSlanted(face),
    )
    return {
      ...slice,
      style,
      stretch,
      declaredWeight: weightOf(face),
      looks: { bold: slice.measuredAt >= BOLD, italic: isSlanted(face) },
      vertical: adjusted(
        {
          ascent: ascent / unitsPerEm,
          descent: Math.abs(descent) / unitsPerEm,
          lineGap: Math.max(0, lineGap) / unitsPerEm,
        },
        face,
      ),
      characters: intersect(font.characters, face.characters),
      widths: (xWidthAvg / unitsPerEm) * face.sizeAdjust,
    }
  })
}
