// Writes a cmap table for Windows and Unicode.
import { searchFields, u16, u32 } from './pack.ts'
import { times } from './views.ts'

/** The number of each character's glyph, in the order of the characters. */
type GlyphNumbers = Map<number, number>

interface Run {
  first: number
  last: number
  glyph: number
}

// A gap in a list of glyphs is zeros, which compress to less than another segment does.
const LONGEST_LISTED_GAP = 64
const LAST_SHORT_CODE = 0xffff

function runsOf(numbers: GlyphNumbers, joins: (run: Run, character: number) => boolean): Run[] {
  const runs: Run[] = []
  for (const [character, glyph] of numbers) {
    const run = runs.at(-1)
    if (run && joins(run, character)) run.last = character
    else runs.push({ first: character, last: character, glyph })
  }
  return runs
}

function consecutiveRuns(numbers: GlyphNumbers): Run[] {
  return runsOf(
    numbers,
    ({ first, last, glyph }, next) =>
      next === last + 1 && numbers.get(next) === glyph + next - first,
  )
}

/** Where characters share glyphs, each segment lists its glyphs. Otherwise they count up. */
function format4(numbers: GlyphNumbers): number[] | undefined {
  const isListed = new Set(numbers.values()).size < numbers.size
  const runs = isListed
    ? runsOf(numbers, ({ last }, next) => next - last <= LONGEST_LISTED_GAP)
    : consecutiveRuns(numbers)
  const count = runs.length + 1
  let listed: number[] = []
  const offsets = runs.map(({ first, last }, index) => {
    if (!isListed) return 0
    const offset = 2 * (count - index + listed.length)
    listed = listed.concat(times(last - first + 1, at => numbers.get(first + at) ?? 0))
    return offset
  })
  const length = 16 + 8 * count + 2 * listed.length
  if (length > 0xffff) return undefined
  return [
    ...u16(4, length, 0, 2 * count),
    ...searchFields(count, 2),
    ...u16(...runs.map(run => run.last), LAST_SHORT_CODE, 0),
    ...u16(...runs.map(run => run.first), LAST_SHORT_CODE),
    ...u16(...runs.map(run => (isListed ? 0 : run.glyph - run.first)), 1),
    ...u16(...offsets, 0),
    ...listed.flatMap(glyph => u16(glyph)),
  ]
}

function format12(numbers: GlyphNumbers): number[] {
  const runs = consecutiveRuns(numbers)
  return [
    ...u32(12 << 16, 16 + 12 * runs.length, 0, runs.length),
    ...runs.flatMap(({ first, last, glyph }) => u32(first, last, glyph)),
  ]
}

export function characterMap(numbers: GlyphNumbers): number[] {
  const short = new Map([...numbers].filter(([character]) => character < LAST_SHORT_CODE))
  const first = format4(short)
  if (first && short.size === numbers.size) return [...u16(0, 1, 3, 1), ...u32(12), ...first]

  // Windows wants a format 4 subtable even where it reads the other.
  const beside = first ?? format4(new Map())!
  const records = [...u16(3, 1), ...u32(20), ...u16(3, 10), ...u32(20 + beside.length)]
  return [...u16(0, 2), ...records, ...beside, ...format12(numbers)]
}
