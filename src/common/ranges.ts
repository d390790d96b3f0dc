/** Both ends are included. */
export type Range = readonly [first: number, last: number]

export const ALL_CHARACTERS: Range[] = [[0, 0x10ffff]]

/** Sorts and joins. The other functions here take and give ranges in this form. */
export function unite(ranges: Iterable<Range>): Range[] {
  const united: [number, number][] = []
  for (const [first, last] of [...ranges].sort((a, b) => a[0] - b[0])) {
    const previous = united.at(-1)
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last)
    else united.push([first, last])
  }
  return united
}

export function intersect(a: Range[], b: Range[]): Range[] {
  const shared: Range[] = []
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const first = Math.max(a[i][0], b[j][0])
    const last = Math.min(a[i][1], b[j][1])
    if (first <= last) shared.push([first, last])
    if (a[i][1] < b[j][1]) i++
    else j++
  }
  return shared
}

export function subtract(from: Range[], removed: Range[]): Range[] {
  const gaps: Range[] = []
  let next = 0
  for (const [first, last] of removed) {
    if (first > next) gaps.push([next, first - 1])
    next = last + 1
  }
  return intersect(from, [...gaps, [next, Infinity]])
}

export function includes(ranges: Range[], value: number): boolean {
  let low = 0
  let high = ranges.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (ranges[middle][1] < value) low = middle + 1
    else high = middle
  }
  return low < ranges.length && ranges[low][0] <= value
}

export function sizeOf(ranges: Range[]): number {
  return ranges.reduce((size, [first, last]) => size + last - first + 1, 0)
}

export function rangesOf(text: string): Range[] {
  const codePoints = Array.from(text, character => character.codePointAt(0)!)
  return unite(codePoints.map(point => [point, point]))
}

export function clamp(value: number, [first, last]: Range): number {
  return Math.min(last, Math.max(first, value))
}

export function overlaps(a: Range, b: Range): boolean {
  return a[0] <= b[1] && b[0] <= a[1]
}

export function textOf(ranges: Range[]): string {
  let text = ''
  for (const [first, last] of ranges) {
    for (let character = first; character <= last; character++) {
      text += String.fromCodePoint(character)
    }
  }
  return text
}

/** Where icon fonts keep their icons. */
export const PRIVATE_USE: Range[] = [
  [0xe000, 0xf8ff],
  [0xf0000, 0x10ffff],
]
