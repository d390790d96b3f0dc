// Redraws an outline with as few lines and quadratic curves as stay within a tolerance of it.
import type { Point } from '../../metrics/sfnt/write-font.ts'
import type { PathCommand } from '../../metrics/shaper.ts'
import { minBy } from '../../common/collections.ts'
import { inTwos } from '../../metrics/text-statistics.ts'

type Vector = [x: number, y: number]

/** From the end of the piece before. A line has no control point. */
interface Piece {
  control?: Vector
  end: number
}

const STEPS_IN_A_CURVE = 6
const ROUNDS_OF_FITTING = 4
// Glyphs with more than this are textures, which no copy of a few kilobytes could follow.
const MOST_POINTS = 4000

function distance(a: Vector, b: Vector): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1])
}

function mix(a: Vector, b: Vector, share: number): Vector {
  return [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share]
}

/** De Casteljau's construction, for a curve of any degree. */
function pointOn(curve: Vector[], t: number): Vector {
  if (curve.length === 1) return curve[0]
  const shorter = curve.slice(1).map((point, index) => mix(curve[index], point, t))
  return pointOn(shorter, t)
}

/** Closed rings of points, which are near enough to each other to stand for the outline. */
export function flatten(path: PathCommand[], scale: number, longestStep: number): Vector[][] {
  const rings: Vector[][] = []
  for (const { type, values } of path) {
    const points = inTwos(values.map(value => value * scale))
    if (type === 'M') rings.push(points)
    const ring = rings.at(-1)
    if (type === 'M' || !ring) continue
    const curve = [ring.at(-1)!, ...(type === 'Z' ? [ring[0]] : points)]
    const length = distance(curve[0], curve.at(-1)!)
    const wanted = curve.length > 2 ? STEPS_IN_A_CURVE : Math.ceil(length / longestStep)
    const steps = Math.min(wanted, 4 * STEPS_IN_A_CURVE)
    for (let step = 1; step <= steps; step++) ring.push(pointOn(curve, step / steps))
  }
  if (rings.flat().length > MOST_POINTS) throw new RangeError('too many points')
  return rings.filter(ring => ring.length > 3)
}

function nearestOnLine(point: Vector, from: Vector, to: Vector): Vector {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]]
  const along = ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy || 1)
  return mix(from, to, Math.min(1, Math.max(0, along)))
}

function isStraight(points: Vector[], tolerance: number): boolean {
  const [from, to] = [points[0], points.at(-1)!]
  return points.every(point => distance(point, nearestOnLine(point, from, to)) <= tolerance)
}

/** The control point that brings the curve nearest to the points, each at its own time. */
function bestControl(points: Vector[], times: number[]): Vector {
  const [from, to] = [points[0], points.at(-1)!]
  const control: Vector = [0, 0]
  let total = 0
  points.forEach((point, index) => {
    const t = times[index]
    const pull = 2 * t * (1 - t)
    for (const axis of [0, 1]) {
      control[axis] += pull * (point[axis] - (1 - t) ** 2 * from[axis] - t * t * to[axis])
    }
    total += pull * pull
  })
  return [control[0] / total, control[1] / total]
}

/** Gives nothing if no one curve is near enough to all the points. */
function fitCurve(points: Vector[], tolerance: number): Vector | undefined {
  const [from, to] = [points[0], points.at(-1)!]
  let length = 0
  const lengths = points.map(
    (point, index) => (length += distance(point, points[index - 1] ?? point)),
  )
  const times = lengths.map(along => along / length)

  for (let round = 0; round < ROUNDS_OF_FITTING; round++) {
    const control = bestControl(points, times)
    let worst = 0
    points.forEach((point, index) => {
      // One step towards the time at which the curve passes nearest.
      const t = times[index]
      const [before, after] = [mix(from, control, t), mix(control, to, t)]
      const here = mix(before, after, t)
      const [dx, dy] = [2 * (after[0] - before[0]), 2 * (after[1] - before[1])]
      const step =
        ((point[0] - here[0]) * dx + (point[1] - here[1]) * dy) / (dx * dx + dy * dy || 1)
      const next = Math.min(1, Math.max(0, t + step))
      times[index] = next
      const nearest = mix(mix(from, control, next), mix(control, to, next), next)
      worst = Math.max(worst, distance(point, nearest))
    })
    if (worst <= tolerance) return control
    if (!(worst < 4 * tolerance)) break
  }
}

/** How sharply the ring turns at each of its points, in radians. */
function turnsOf(ring: Vector[]): number[] {
  return ring.map((point, index) => {
    const [before, after] = [ring.at(index - 1)!, ring[(index + 1) % ring.length]]
    const arriving = Math.atan2(point[1] - before[1], point[0] - before[0])
    const leaving = Math.atan2(after[1] - point[1], after[0] - point[0])
    return Math.abs(Math.atan2(Math.sin(leaving - arriving), Math.cos(leaving - arriving)))
  })
}

/** Corners and extremes, which is where a designer puts points, and where the eye checks them. */
function isLandmark(ring: Vector[], turns: number[], index: number): boolean {
  const [before, point, after] = [ring[index - 1], ring[index], ring[index + 1]]
  const turnsBack = (axis: number): boolean => {
    const [arriving, leaving] = [point[axis] - before[axis], after[axis] - point[axis]]
    return Math.sign(Math.round(arriving * 100)) !== Math.sign(Math.round(leaving * 100))
  }
  return turns[index] > 0.5 || turnsBack(0) || turnsBack(1)
}

/** TrueType implies a point halfway between two control points, so one there can be left out. */
function withoutImplied(points: Point[], tolerance: number): Point[] {
  return points.filter((point, index) => {
    const [before, after] = [points.at(index - 1)!, points[(index + 1) % points.length]]
    if (!point.isOnCurve || before.isOnCurve || after.isOnCurve) return true
    const middle = mix([before.x, before.y], [after.x, after.y], 0.5)
    const onLine = nearestOnLine([point.x, point.y], [before.x, before.y], [after.x, after.y])
    // Sliding along the tangent changes the shape far less than leaving it does.
    return (
      distance([point.x, point.y], onLine) > tolerance / 2 ||
      distance(onLine, middle) > 3 * tolerance
    )
  })
}

/** Its points lie on multiples of `grid`, which compress well. */
export function simplifyRing(closed: Vector[], tolerance: number, grid: number): Point[] {
  const distinct = closed.slice(1).filter((point, index) => distance(point, closed[index]) > 1e-6)
  if (distinct.length < 3) return []
  const sharpness = turnsOf(distinct)
  const sharpest = minBy(distinct.keys(), index => -sharpness[index])!
  const first =
    sharpness[sharpest] > 0.5 ? sharpest : minBy(distinct.keys(), index => distinct[index][1])!
  const open = [...distinct.slice(first), ...distinct.slice(0, first)]
  const ring = [...open, open[0]]
  const turns = turnsOf(open)
  const landmarks = ring.map(
    (_, index) => index % open.length === 0 || isLandmark(ring, turns, index),
  )

  function longestPiece(start: number, mayEndAt: (end: number) => boolean): Piece | undefined {
    let best: Piece | undefined
    for (let end = start + 1, misses = 0; end < ring.length && misses < 2; end++) {
      if (!mayEndAt(end)) continue
      const run = ring.slice(start, end + 1)
      // A stem or a baseline that leans shows more than a curve that is a little off.
      const isLine = isStraight(run, tolerance * 0.7)
      const control = isLine ? undefined : fitCurve(run, tolerance)
      if (isLine || control) best = { control, end }
      else misses++
    }
    return best
  }

  const snap = ([x, y]: Vector, isOnCurve: boolean): Point => {
    return { x: Math.round(x / grid) * grid, y: Math.round(y / grid) * grid, isOnCurve }
  }
  const points: Point[] = []
  for (let start = 0; start < open.length;) {
    const toLandmark = longestPiece(start, end => landmarks[end])
    const { control, end } = toLandmark ?? longestPiece(start, () => true)!
    points.push(snap(ring[start], true), ...(control ? [snap(control, false)] : []))
    start = end
  }
  return points.length > 2 ? withoutImplied(points, tolerance) : []
}

/** Twice the area over the length of the outline: about the thickness of its strokes. */
export function strokeWidthOf(rings: Vector[][]): number {
  let area = 0
  let length = 0
  for (const ring of rings) {
    ring.slice(1).forEach((point, index) => {
      area += ring[index][0] * point[1] - point[0] * ring[index][1]
      length += distance(point, ring[index])
    })
  }
  return Math.abs(area) / length
}
