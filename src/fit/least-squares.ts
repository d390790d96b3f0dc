// Finds the scales with the least error, and what it costs to hold some of them to each other.
import type { ErrorModel } from './error-model.ts'

export interface Solution {
  scales: number[]
  /** How freely the scales can still move: the inverse of the model's quadratic part. */
  freedom: number[][]
  error: number
}

// Holds a class that no text uses at a scale of 1, without disturbing the others.
const RIDGE = 1e-12

/** Gauss-Jordan in place. The matrix is positive definite, so it needs no pivoting. */
function invert(matrix: number[][]): number[][] {
  const inverse = matrix.map((row, i) => row.map((value, j) => value + (i === j ? RIDGE : 0)))
  inverse.forEach((pivotRow, pivot) => {
    const divisor = pivotRow[pivot]
    pivotRow[pivot] = 1
    for (let column = 0; column < pivotRow.length; column++) pivotRow[column] /= divisor
    for (const row of inverse) {
      if (row === pivotRow) continue
      const factor = row[pivot]
      row[pivot] = 0
      for (let column = 0; column < row.length; column++) row[column] -= factor * pivotRow[column]
    }
  })
  return inverse
}

export function dot(a: number[], b: number[]): number {
  let total = 0
  for (let index = 0; index < a.length; index++) total += a[index] * b[index]
  return total
}

export function solve({ quadratic, linear, constant }: ErrorModel): Solution {
  const freedom = invert(quadratic)
  const pull = linear.map(value => value + RIDGE)
  const scales = freedom.map(row => dot(row, pull))
  return { scales, freedom, error: constant - dot(scales, linear) }
}

/** Moves every scale in the least harmful way that closes `gap`. */
function constrain(solution: Solution, direction: number[], play: number, gap: number): Solution {
  const lost = (i: number, j: number): number => (direction[i] * direction[j]) / play
  return {
    scales: solution.scales.map((scale, i) => scale - (direction[i] * gap) / play),
    freedom: solution.freedom.map((row, i) => row.map((value, j) => value - lost(i, j))),
    error: solution.error + (gap * gap) / play,
  }
}

export function pin(solution: Solution, index: number, scale: number): Solution {
  const direction = solution.freedom[index]
  return constrain(solution, direction, direction[index], solution.scales[index] - scale)
}

/** How freely the scale of `a` can move away from `ratio` times that of `b`. */
export function playBetween(
  { freedom }: Solution,
  a: number,
  b: number,
  ratio: number = 1,
): number {
  return freedom[a][a] + ratio * ratio * freedom[b][b] - 2 * ratio * freedom[a][b]
}

/** The error that is added when two classes must share a scale. */
export function costOfTying(solution: Solution, a: number, b: number): number {
  return (solution.scales[a] - solution.scales[b]) ** 2 / playBetween(solution, a, b)
}

/** Holds the scale of `a` at `ratio` times that of `b`. */
export function tie(solution: Solution, a: number, b: number, ratio: number = 1): Solution {
  const { freedom, scales } = solution
  const direction = freedom[a].map((value, index) => value - ratio * freedom[b][index])
  const play = playBetween(solution, a, b, ratio)
  return constrain(solution, direction, play, scales[a] - ratio * scales[b])
}
