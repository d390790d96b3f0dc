import type { Category } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import { minBy } from '../common/collections.ts'
import { nearestWords } from '../common/nearest.ts'

/** Lengths are in font units. */
export interface DatabaseVariant {
  weight: number
  italic: boolean
  unitsPerEm: number
  ascent: number
  descent: number
  lineGap: number
  xWidthAvg: number
  /** For the fonts that come with an operating system. */
  localNames: string[]
}

export interface DatabaseFont {
  family: string
  category: Category
  /** What the font can be trusted to have. The database holds no character maps. */
  characters: Range[]
  variants: DatabaseVariant[]
}

const LATIN: Record<string, Range[]> = {
  none: [],
  basic: [[0x20, 0x7e]],
  extended: [
    [0x20, 0x7e],
    [0xc0, 0xff],
    [0x2013, 0x2014],
    [0x2018, 0x2019],
    [0x201c, 0x201d],
  ],
}

const keyOf = (family: string): string => family.toLowerCase().replace(/[\s_-]/g, '')

let index: Map<string, string> | undefined

function parseEntry(line: string): DatabaseFont {
  const [family, category, latin, ...entries] = line.split('|')
  let vertical: number[] = []
  const variants = entries.map(entry => {
    const [name, width, metrics, ...localNames] = entry.split(':')
    // Left out where they are those of the variant before.
    if (metrics) vertical = metrics.split(',').map(Number)
    const [unitsPerEm, ascent, descent, lineGap] = vertical
    const style = { weight: Number.parseInt(name), italic: name.endsWith('i') }
    return { ...style, unitsPerEm, ascent, descent, lineGap, xWidthAvg: Number(width), localNames }
  })
  return { family, category: category as Category, characters: LATIN[latin], variants }
}

export async function findInDatabase(family: string): Promise<DatabaseFont | undefined> {
  const { default: lines } = await import('./data/database.json')
  index ??= new Map(lines.map(line => [keyOf(line.slice(0, line.indexOf('|'))), line]))
  const line =
    index.get(keyOf(family)) ?? index.get(keyOf(family).replace(/(?:variable|var|vf)$/, ''))
  return line ? parseEntry(line) : undefined
}

/** What to tell someone who has named a family that is not here. */
export async function spellingHint(family: string): Promise<string> {
  const { default: lines } = await import('./data/database.json')
  const names = lines.map(line => line.slice(0, line.indexOf('|')))
  const [nearest] = nearestWords(family, names, Math.min(3, Math.ceil(family.length / 5)))
  return nearest ? `Did you mean "${nearest}"?` : 'Check its spelling.'
}

export function nearestVariant(
  { variants }: DatabaseFont,
  weight: number,
  italic: boolean,
): DatabaseVariant {
  // A tie goes to the bolder variant above 500 and to the lighter below, as in CSS.
  const target = weight + (weight > 500 ? 1 : -1)
  return minBy(
    variants,
    variant => Math.abs(variant.weight - target) + (variant.italic === italic ? 0 : 1000),
  )!
}
