// Moves the positions in a stylesheet's source map past our edits, and changes nothing else in it.
// So taking the edits out gives the map back, byte for byte.
import type { Insertion } from '../../common/insertions.ts'
import { inlineMapOf } from '../../common/source-maps.ts'

/** Both are counted from 0. */
type Point = [line: number, column: number]

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
const MAPPINGS = /(?<="mappings"\s*:\s*")[\w+/,;]*(?=")/g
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
  return lines.length > 1
    ? [line + lines.length - 1, lines.at(-1)!.length]
    : [line, column + text.length]
}

const isBefore = (a: Point, b: Point): boolean => (a[0] - b[0] || a[1] - b[1]) < 0

/** Gives a function from a point to where it is after the edits. Points must come in order. */
function mover(css: string, insertions: Insertion[]): (point: Point) => Point {
  let [oldEnd, newEnd, offset]: [Point, Point, number] = [[0, 0], [0, 0], 0]
  const moves = insertions
    .toSorted((a, b) => a.at - b.at)
    .map(({ at, end = at, text }) => {
      const start = advanced(oldEnd, css.slice(offset, at))
      newEnd = advanced(newEnd, css.slice(offset, at) + text)
      oldEnd = advanced(start, css.slice(at, end))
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
    return [
      line - oldEnd[0] + newEnd[0],
      line === oldEnd[0] ? column - oldEnd[1] + newEnd[1] : column,
    ]
  }
}

function movedMappings(mappings: string, move: (point: Point) => Point): string | undefined {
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

function isJson(map: string): boolean {
  try {
    // A map may begin with a line that keeps it from being run as a script.
    return Boolean(JSON.parse(map.replace(/^\uFEFF?(?:\)\]\}.*)?/, '')))
  } catch {
    return false
  }
}

/** Gives nothing for a map that is damaged, in sections, or has its segments out of order. */
export function mapEdits(
  map: string,
  css: string,
  insertions: Insertion[],
): Insertion[] | undefined {
  const [found, ...others] = map.matchAll(MAPPINGS)
  if (!found || others.length > 0 || !isJson(map)) return undefined
  const text = movedMappings(found[0], mover(css, insertions))
  if (text === undefined) return undefined
  return text ? [{ at: found.index, end: found.index + found[0].length, text }] : []
}

/** For a map in the stylesheet's last comment. */
export function inlineMapEdits(css: string, insertions: Insertion[]): Insertion[] | undefined {
  const map = inlineMapOf(css)
  if (!map) return css.includes('/*# sourceMappingURL=data:') ? undefined : []
  const edits = mapEdits(map, css, insertions)
  if (!edits?.length) return edits
  const [edit] = edits
  const [before, after] = [map, map.slice(0, edit.at) + edit.text + map.slice(edit.end)].map(text =>
    Buffer.from(text).toString('base64'),
  )
  const at = css.lastIndexOf(before)
  return at < 0 ? undefined : [{ at, end: at + before.length, text: after }]
}
