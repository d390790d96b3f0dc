// A file's weight, style and stretch: from the font's own tables, then from its name.
import type { FaceStyle } from '../common/faces.ts'
import type { FontFile } from '../metrics/font-file.ts'
import { basename } from 'node:path'
import { STRETCH_KEYWORDS } from '../common/stretch.ts'
import { weightRangeOf } from '../metrics/profile.ts'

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

function staticWeight({ declared }: FontFile, name: string): number {
  const fromName =
    named(name, NAMED_WEIGHTS) ?? (Number(/\b[1-9]00\b/.exec(name)?.[0]) || undefined)
  const stated = declared.weight ?? 0
  if (stated < 100 || stated > 1000) return fromName ?? 400
  // Old Windows could not draw weights below 250, so thin fonts often claim these.
  return stated === 250 || stated === 275 ? (fromName ?? stated) : stated
}

function stretchOf({ axes, declared }: FontFile, name: string): string | undefined {
  const axis = axes.find(({ tag, min, max }) => tag === 'wdth' && min < max)
  if (axis) return `${axis.min}% ${axis.max}%`
  const byClass = [...STRETCH_KEYWORDS.values()][(declared.widthClass ?? 0) - 1]
  const percent = byClass ?? named(name, NAMED_WIDTHS) ?? 100
  return percent === 100 ? undefined : `${percent}%`
}

export function describeFile(font: FontFile, path: string): FaceStyle {
  const name = `${font.names.style ?? ''} ${basename(path).replaceAll('_', '-')}`
  const weight = staticWeight(font, name)
  return {
    weight: weightRangeOf(font) ?? [weight, weight],
    style: font.declared.italic || /italic|oblique/i.test(name) ? 'italic' : 'normal',
    stretch: stretchOf(font, name),
  }
}
