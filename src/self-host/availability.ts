import type { FontDeclaration } from '../options/font-types.ts'
import type { Range } from '../common/ranges.ts'
import type { Axis } from '../metrics/shaper.ts'
import { printWeight } from '../scan/css/print.ts'
import { faceFor } from '../common/face-matching.ts'
import { Problem } from '../common/problem.ts'
import { clamp, overlaps } from '../common/ranges.ts'
import { weightRange } from './source-face.ts'

/** What a family comes in. A list that is left out is not known. */
export interface FamilyMetadata {
  weights?: string[]
  styles?: string[]
  subsets?: string[]
  axes?: Axis[]
}

const USUAL_WEIGHTS = [400, 700]
export const SUGGESTIONS = 3

function nearestWeights(wanted: Range, offered: Range[]): Range[] {
  const distance = ([lightest, boldest]: Range): number =>
    Math.max(lightest - wanted[1], wanted[0] - boldest, 0)
  return offered.toSorted((a, b) => distance(a) - distance(b) || a[0] - b[0])
}

/** Throws unless one of the offered ranges has some of the wanted one. */
function checkWeight(wanted: Range, offered: Range[]): void {
  if (offered.some(range => overlaps(range, wanted))) return
  const nearest = nearestWeights(wanted, offered).slice(0, SUGGESTIONS).map(printWeight)
  const remedy = `The nearest are ${nearest.join(', ')}.`
  throw new Problem(`it has no weight ${printWeight(wanted)}`, remedy)
}

function checkAxis(tag: string, ends: number[], offered: Axis[]): void {
  const axis = offered.find(each => each.tag === tag)
  if (!axis) {
    const tags = offered.map(each => each.tag).join(', ')
    throw new Problem(
      `it has no ${tag} axis`,
      tags ? `It has ${tags}.` : 'It is not a variable font.',
    )
  }
  if (ends.every(end => end >= axis.min && end <= axis.max)) return
  const remedy = `It runs from ${axis.min} to ${axis.max}.`
  throw new Problem(`its ${tag} axis does not reach ${ends.join(' to ')}`, remedy)
}

/** Refuses a request for anything that the family lacks, naming what it has instead. */
export function checkAvailable(font: Partial<FontDeclaration>, offered: FamilyMetadata): void {
  const { weights, styles, subsets, axes } = offered
  for (const weight of font.weights ?? []) {
    if (weights) checkWeight(weightRange(weight), [...new Set(weights)].map(weightRange))
  }
  for (const style of font.styles ?? []) {
    const isOblique = style === 'italic' && styles?.includes('oblique')
    if (!styles || styles.includes(style) || isOblique) continue
    throw new Problem(`it has no ${style} style`, `It has ${[...new Set(styles)].join(', ')}.`)
  }
  for (const subset of font.subsets ?? []) {
    if (!subsets || typeof subset !== 'string' || subsets.includes(subset)) continue
    const names = subsets.filter(name => name !== 'menu')
    throw new Problem(`it has no subset "${subset}"`, `It has ${names.join(', ')}.`)
  }
  for (const [tag, value] of Object.entries(font.axes ?? {})) {
    if (axes) checkAxis(tag, [value].flat(), axes)
  }
}

/** The weights that would draw the `used` ones, if the whole family were served. */
export function matchedWeights(used: number[], offered: string[]): number[] {
  const faces = offered.map(weight => ({ weight: weightRange(weight), style: 'normal' }))
  const drawn = used.map(weight => clamp(weight, faceFor({ weight, italic: false }, faces)!.weight))
  return [...new Set(drawn)]
}

/** Regular and bold, or the nearest to regular in a family that has neither; and the `used`. */
export function usualWeights(
  { weights }: FamilyMetadata,
  used: number[] = [],
): (number | string)[] {
  if (!weights?.length) return [...new Set([...USUAL_WEIGHTS, ...used])]
  const offered = weights.map(weightRange)
  const more = matchedWeights(used, weights)
  if (offered.some(([lightest, boldest]) => lightest <= 400 && boldest >= 700)) {
    const all = [...USUAL_WEIGHTS, ...more]
    return [printWeight([Math.min(...all), Math.max(...all)])]
  }
  const usual = USUAL_WEIGHTS.filter(weight =>
    offered.some(range => overlaps(range, [weight, weight])),
  )
  const base = usual.length > 0 ? usual : [printWeight(nearestWeights([400, 400], offered)[0])]
  return [...new Set([...base, ...more])]
}
