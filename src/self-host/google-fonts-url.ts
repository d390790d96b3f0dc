import type { FontDeclaration, FontStyle, FontWeight } from '../options/font-types.ts'
import type { Range } from '../common/ranges.ts'
import { parseWeight } from '../scan/css/font-face.ts'
import { axesOf, axisValue, display, family, style, weight } from '../options/font-rules.ts'
import { check, either, listOf, refuse, shape, text } from '../options/rules.ts'

export interface GoogleFamily {
  family: string
  weights?: FontWeight[]
  styles?: FontStyle[]
  /** A number or `[min, max]` for each other axis. */
  axes?: FontDeclaration['axes']
}

export interface GoogleFontsOptions {
  /** @default 'swap' */
  display?: FontDeclaration['display']
  /** Asks for these characters only. */
  text?: string
}

const FAMILIES = listOf(
  either(
    family,
    shape(
      { family, weights: listOf(weight), styles: listOf(style), axes: axesOf(axisValue) },
      '{ family, weights }',
      ['family'],
    ),
  ),
)
const OPTIONS = shape({ display, text: text('some text') }, 'an object')

/** Google refuses tuples that overlap or touch. */
function withoutOverlap(ranges: Range[]): Range[] {
  const joined: [number, number][] = []
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = joined.at(-1)
    if (previous && first <= previous[1]) previous[1] = Math.max(previous[1], last)
    else joined.push([first, last])
  }
  return joined
}

function specOf({ family: name, weights = [], styles = [], axes = {} }: GoogleFamily): string {
  const values: Record<string, Range[]> = {}
  for (const [tag, value] of Object.entries(axes)) {
    values[tag] = [typeof value === 'number' ? [value, value] : value]
  }
  const ranges = weights.map(value => parseWeight(String(value))!)
  if (ranges.length > 0) values.wght = withoutOverlap([...(values.wght ?? []), ...ranges])
  const slants = styles.includes('normal') ? [0, 1] : [1]
  if (styles.includes('italic')) values.ital = slants.map(slant => [slant, slant])

  // Google wants registered axes, in lower case, before custom ones, and each kind in order.
  const isCustom = (tag: string): number => Number(/^[A-Z]/.test(tag))
  const tags = Object.keys(values).sort((a, b) => isCustom(a) - isCustom(b) || (a < b ? -1 : 1))
  let tuples: string[][] = [[]]
  for (const tag of tags) {
    const spans = values[tag].map(range => [...new Set(range)].join('..'))
    tuples = tuples.flatMap(tuple => spans.map(span => [...tuple, span]))
  }
  const encoded = encodeURIComponent(name.trim()).replaceAll('%20', '+')
  return tags.length > 0 ? `${encoded}:${tags.join()}@${tuples.join(';')}` : encoded
}

/** A stylesheet URL for version 2 of the Google Fonts API. It makes no request. */
export function googleFontsUrl(
  families: (string | GoogleFamily)[],
  options: GoogleFontsOptions = {},
): string {
  check(FAMILIES, families, 'families')
  check(OPTIONS, options, 'options')
  if (families.length === 0) refuse('`families` is empty. Name at least one.')
  const entries = families.map(entry => (typeof entry === 'string' ? { family: entry } : entry))
  const odd = entries.find(entry => /[:|]/.test(entry.family))
  if (odd) refuse(`"${odd.family}" is not a family name. Give weights as { family, weights }.`)
  const query = [
    ...entries.map(entry => `family=${specOf(entry)}`),
    ...(options.text ? [`text=${encodeURIComponent(options.text)}`] : []),
    `display=${options.display ?? 'swap'}`,
  ]
  return `https://fonts.googleapis.com/css2?${query.join('&')}`
}
