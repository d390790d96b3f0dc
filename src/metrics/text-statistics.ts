import data from './data/text-statistics.json'
import { times } from './sfnt/views.ts'

/** How often each character and pair occurs in one kind of text. */
export interface TextKind {
  name: string
  isProse: boolean
  /** It is one line whose words are known, so its width has no variance. */
  isKnown?: boolean
  share: number
  characters: Rate[]
  pairs: Rate[]
}

type Pair = { left: number; right: number }

/** `index` points into CHARACTERS or PAIRS. */
interface Rate {
  index: number
  rate: number
}

/** The tables store lists of pairs flat. */
export function inTwos(numbers: number[]): [number, number][] {
  return times(numbers.length / 2, at => [numbers[2 * at], numbers[2 * at + 1]])
}

const ratesOf = (numbers: number[]): Rate[] =>
  inTwos(numbers).map(([index, count]) => ({ index, rate: count / data.per }))

/** The code points that are measured. */
export const CHARACTERS: number[] = data.characters
/** The pairs whose kerning is measured, as indices into CHARACTERS. */
export const PAIRS: Pair[] = inTwos(data.pairs).map(([left, right]) => ({ left, right }))

export const TEXT_KINDS: TextKind[] = data.texts.map(text => ({
  name: text.name,
  isProse: text.kind === 'prose',
  share: text.share,
  characters: ratesOf(text.characters),
  pairs: ratesOf(text.pairs),
}))
