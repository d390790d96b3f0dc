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
  return ranges
    .toSorted((a, b) => a[0] - b[0])
    .reduce<Range[]>((joined, range) => {
      const last = joined.at(-1)
      return last && range[0] <= last[1]
        ? [...joined.slice(0, -1), [last[0], Math.max(last[1], range[1])]]
        : [...joined, range]
    }, [])
}

function specOf({ family: name, weights = [], styles = [], axes = {} }: GoogleFamily): string {
  const values = new Map(
    Object.entries(axes).map(([tag, value]): [string, Range[]] => [
      tag,
      [typeof value === 'number' ? [value, value] : value],
    ]),
  )
  if (weights.length > 0) {
    values.set(
      'wght',
      withoutOverlap([
        ...(values.get('wght') ?? []),
        ...weights.map(value => parseWeight(String(value))!),
      ]),
    )
  }
  if (styles.includes('italic')) {
    values.set(
      'ital',
      styles.includes('normal')
        ? [
            [0, 0],
            [1, 1],
          ]
        : [[1, 1]],
    )
  }
  // Registered axes, in lower case, come before custom ones, and each kind is in alphabetical
  // order.
  const tags = [...values.keys()].sort(
    (a, b) => Number(/^[A-Z]/.test(a)) - Number(/^[A-Z]/.test(b)) || (a < b ? -1 : 1),
  )
  const tuples = tags.reduce<string[][]>(
    (heads, tag) => {
      return heads.flatMap(head =>
        values
          .get(tag)!
          .map(([first, last]) => [...head, first === last ? `${first}` : `${first}..${last}`]),
      )
    },
    [[]],
  )
  return (
    encodeURIComponent(name.trim()).replaceAll('%20', '+') +
    (tags.length > 0 ? `:${tags.join()}@${tuples.join(';')}` : '')
  )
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
