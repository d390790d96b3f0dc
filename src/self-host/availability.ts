import type { FontDeclaration } from '../options/font-types.ts'
import type { Range } from '../common/ranges.ts'
import { printWeight } from '../scan/css/print.ts'
import { nearestWords } from '../common/nearest.ts'
import { Problem } from '../common/problem.ts'
import { clamp, overlaps } from '../common/ranges.ts'
import { weightRange } from './source-face.ts'

/** What a family comes in. A list that is left out is not known. */
export interface FamilyMetadata {
  weights?: string[]
  styles?: string[]
  subsets?: string[]
  axes?: { tag: string; min: number; max: number }[]
}

const USUAL_WEIGHTS = [400, 700]
const SUGGESTIONS = 3

function listNearest(...args: Parameters<typeof nearestWeights>): string {
  return nearestWeights(...args)
    .slice(0, SUGGESTIONS)
    .map(printWeight)
    .join(', ')
}

function nearestWeights(wanted: Range, offered: Range[]): Range[] {
  const distance = ([lightest, boldest]: Range): number =>
    Math.max(lightest - wanted[1], wanted[0] - boldest, 0)
  return offered.toSorted((a, b) => distance(a) - distance(b) || a[0] - b[0])
}

export function unknownFamily(family: string, source: string, offered: string[]): Problem {
  const nearest = nearestWords(family, offered, Math.max(3, family.length / 2)).slice(
    0,
    SUGGESTIONS,
  )
  return new Problem(
    `${source} has no such family`,
    nearest.length > 0
      ? `The nearest are ${nearest.map(name => `"${name}"`).join(', ')}.`
      : 'Check its spelling.',
  )
}

/** Refuses a request for anything that the family lacks, naming what it has instead. */
export function checkAvailable(
  font: Partial<FontDeclaration>,
  { weights, styles, subsets, axes }: FamilyMetadata,
): void {
  const offered = [...new Set(weights)].map(weightRange)
  const weight =
    weights &&
    font.weights?.map(weightRange).find(wanted => !offered.some(range => overlaps(range, wanted)))
  if (weight) {
    throw new Problem(
      `it has no weight ${printWeight(weight)}`,
      `The nearest are ${listNearest(weight, offered)}.`,
    )
  }

  const style =
    styles &&
    font.styles?.find(
      wanted => !styles.includes(wanted) && !(wanted === 'italic' && styles.includes('oblique')),
    )
  if (style) {
    throw new Problem(`it has no ${style} style`, `It has ${[...new Set(styles)].join(', ')}.`)
  }

  const subset =
    subsets && font.subsets?.find(wanted => typeof wanted === 'string' && !subsets.includes(wanted))
  if (subset) {
    throw new Problem(
      `it has no subset "${subset}"`,
      `It has ${subsets.filter(name => name !== 'menu').join(', ')}.`,
    )
  }

  for (const [tag, value] of axes ? Object.entries(font.axes ?? {}) : []) {
    const axis = axes!.find(candidate => candidate.tag === tag)
    if (!axis) {
      throw new Problem(
        `it has no ${tag} axis`,
        axes!.length > 0
          ? `It has ${axes!.map(other => other.tag).join(', ')}.`
          : 'It is not a variable font.',
      )
    }
    if ([value].flat().some(end => end < axis.min || end > axis.max)) {
      throw new Problem(
        `its ${tag} axis does not reach ${[value].flat().join(' to ')}`,
        `It runs from ${axis.min} to ${axis.max}.`,
      )
    }
  }
}

/** As browsers choose: light text looks lighter first, bold text bolder, and 400 up to 500. */
function matchedWeight(wanted: number, offered: Range[]): number {
  const nearest = offered.map(range => clamp(wanted, range)).sort((a, b) => a - b)
  const lighter = nearest.findLast(weight => weight <= wanted)
  const bolder = nearest.find(weight => weight >= wanted)
  const looksBolder = wanted > 500 || (wanted >= 400 && bolder !== undefined && bolder <= 500)
  return (looksBolder ? (bolder ?? lighter) : (lighter ?? bolder))!
}

/** The weights that would draw the `used` ones, if the whole family were served. */
export function matchedWeights(used: number[], offered: string[]): number[] {
  const ranges = offered.map(weightRange)
  return [...new Set(used.map(weight => matchedWeight(weight, ranges)))]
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
