// Moves the positions in a source map past our edits, and changes nothing else in it. So taking
// the edits out gives the map back, byte for byte.
import type { Edit } from './edits.ts'
import { inOrder } from './edits.ts'

/** Both are counted from 0. */
type Point = [line: number, column: number]

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
// A segment starts with its column. Every digit of that but the last is 32 or more.
const COLUMN = /^[g-z\d+/]*[A-Za-f]/

function decodeNumber(digits: string): number {
  const value = [...digits].reduceRight((sum, digit) => sum * 32 + (DIGITS.indexOf(digit) % 32), 0)
  return value % 2 ? -(value - 1) / 2 : value / 2
}

function encodeBits(value: number): string {
  return value < 32 ? DIGITS[value] : DIGITS[32 + (value % 32)] + encodeBits(Math.floor(value / 32))
}

function advanced([line, column]: Point, text: string): Point {
  const lines = text.split('\n')
  if (lines.length === 1) return [line, column + text.length]
  return [line + lines.length - 1, lines.at(-1)!.length]
}

const isBefore = (a: Point, b: Point): boolean => (a[0] - b[0] || a[1] - b[1]) < 0

/** Gives a function from a point to where it is after the edits. Points must come in order. */
function mover(source: string, edits: Edit[]): (point: Point) => Point {
  let [oldEnd, newEnd, offset]: [Point, Point, number] = [[0, 0], [0, 0], 0]
  // Text that is replaced letter for letter stays in its place.
  const moving = edits.filter(
    ({ at, end = at, text }) => text.length !== end - at || /\n/.test(text + source.slice(at, end)),
  )
  const moves = inOrder(moving).map(({ at, end = at, text }) => {
    const start = advanced(oldEnd, source.slice(offset, at))
    newEnd = advanced(newEnd, source.slice(offset, at) + text)
    oldEnd = advanced(start, source.slice(at, end))
    offset = end
    return { start, oldEnd, newEnd }
  })

  let passed = 0
  return point => {
    while (passed < moves.length && !isBefore(point, moves[passed].start)) passed++
    if (passed === 0) return point
    const { oldEnd, newEnd } = moves[passed - 1]
    if (isBefore(point, oldEnd)) return newEnd
    const [line, column] = point
    const columnShift = line === oldEnd[0] ? newEnd[1] - oldEnd[1] : 0
    return [line + newEnd[0] - oldEnd[0], column + columnShift]
  }
}

/** Gives nothing if the segments are out of order. */
export function shiftMappings(mappings: string, source: string, edits: Edit[]): string | undefined {
  const move = mover(source, edits)
  let result = ''
  let last: Point = [0, 0]
  for (const [line, segments] of mappings.split(';').entries()) {
    let column = 0
    for (const segment of segments ? segments.split(',') : []) {
      const digits = COLUMN.exec(segment)?.[0]
      if (!digits || decodeNumber(digits) < 0) return undefined
      const point = move([line, (column += decodeNumber(digits))])
      const isNewLine = point[0] > last[0]
      result += isNewLine ? ';'.repeat(point[0] - last[0]) : result && ','
      result +=
        encodeBits(2 * (point[1] - (isNewLine ? 0 : last[1]))) + segment.slice(digits.length)
      last = point
    }
  }
  return result + /(?<!;);*$/.exec(mappings)![0]
}
