// The axes that an entry's `variationSettings` name, and whether its files have them.
import type { FontDeclaration } from '../options/font-types.ts'
import type { Fault } from './faults.ts'
import type { ServedFace } from './shrink.ts'
import { parseTagSettings } from '../scan/css/font-face.ts'
import { readTokens } from '../scan/css/tokens.ts'

export function variationsOf({ variationSettings = '' }: FontDeclaration): Record<string, number> {
  return parseTagSettings(readTokens(variationSettings))
}

function remedyFor({ src, axes = {} }: FontDeclaration, tag: string, value: number): string {
  if (tag in axes) return `\`axes\` pins ${tag}: give it a range there, or drop the setting.`
  if (src) {
    return 'Use a variable file that has it, since `axes` cannot add one, or drop the setting.'
  }
  return `Ask for it with \`axes: { ${tag}: ${value} }\`, from a source that has the variable font.`
}

export function missingAxes(entry: FontDeclaration, faces: ServedFace[]): Fault[] {
  const { family, src, axes } = entry
  const missing = Object.entries(variationsOf(entry)).find(
    ([tag, value]) => axes?.[tag] !== value && !faces.some(face => face.axes.includes(tag)),
  )
  if (!missing) return []
  const message =
    `\`variationSettings\` sets ${missing[0]} on "${family}", whose files have no such axis, so ` +
    `it does nothing. ${remedyFor(entry, ...missing)}`
  // The user has chosen a local file, and may share one setting among several.
  return [{ code: 'axis-missing', level: src ? 'advice' : 'warning', message, family }]
}
