import type { FaceStyle } from '../common/faces.ts'
import type { FontFile } from '../font/font-file.ts'
import { basename } from 'node:path'
import { STRETCH_PERCENTAGES, weightRangeOf } from '../font/profile.ts'

// The longer names first, since they contain the shorter.
const NAMED_WEIGHTS: [RegExp, number][] = [
  [/(?:extra|ultra)\W?light/i, 200],
  [/(?:extra|ultra)\W?bold/i, 800],
  [/(?:semi|demi)\W?bold/i, 600],
  [/thin|hairline/i, 100],
  [/light/i, 300],
  [/medium/i, 500],
  [/bold/i, 700],
  [/black|heavy/i, 900],
]
const NAMED_WIDTHS: [RegExp, number][] = [
  [/semi\W?condensed/i, 87.5],
  [/extra\W?condensed/i, 62.5],
  [/condensed|narrow/i, 75],
  [/semi\W?expanded/i, 112.5],
  [/expanded|extended/i, 125],
]

function named(name: string, table: [RegExp, number][]): number | undefined {
  return table.find(([pattern]) => pattern.test(name))?.[1]
}

/** Weight, style and stretch from the font's own tables, then from its name. */
export function describeFile(font: FontFile, path: string): FaceStyle {
  const name = `${font.names.style ?? ''} ${basename(path).replace(/_/g, '-')}`
  const { weight: declared, widthClass, italic } = font.declared
  const fromName =
    named(name, NAMED_WEIGHTS) ?? (Number(/\b[1-9]00\b/.exec(name)?.[0]) || undefined)
  // Old Windows could not draw weights below 250, so thin fonts often claim that.
  const weight =
    declared && declared >= 100 && declared <= 1000 && declared !== 250 && declared !== 275
      ? declared
      : (fromName ?? (declared === 250 || declared === 275 ? declared : 400))
  const axis = font.axes.find(({ tag, min, max }) => tag === 'wdth' && min < max)
  const width = STRETCH_PERCENTAGES[(widthClass ?? 0) - 1] ?? named(name, NAMED_WIDTHS) ?? 100
  return {
    weight: weightRangeOf(font) ?? [weight, weight],
    style: italic || /italic|oblique/i.test(name) ? 'italic' : 'normal',
    stretch: axis ? `${axis.min}% ${axis.max}%` : width === 100 ? undefined : `${width}%`,
  }
}
