import data from './data/text-statistics.json'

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

/** `index` points into CHARACTERS or PAIRS. */
interface Rate {
  index: number
  rate: number
}

export function inTwos<Item>(
  numbers: number[],
  make: (first: number, second: number) => Item,
): Item[] {
  const items: Item[] = []
  for (let at = 0; at < numbers.length; at += 2) items.push(make(numbers[at], numbers[at + 1]))
  return items
}

const ratesOf = (numbers: number[]): Rate[] =>
  inTwos(numbers, (index, count) => ({ index, rate: count / data.per }))

/** The code points that are measured. */
export const CHARACTERS: number[] = data.characters
/** The pairs whose kerning is measured, as indices into CHARACTERS. */
export const PAIRS: { left: number; right: number }[] = inTwos(data.pairs, (left, right) => ({
  left,
  right,
}))

export const TEXT_KINDS: TextKind[] = data.texts.map(text => ({
  name: text.name,
  isProse: text.kind === 'prose',
  share: text.share,
  characters: ratesOf(text.characters),
  pairs: ratesOf(text.pairs),
}))
