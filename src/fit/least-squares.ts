// Finds the scales with the least error, and what it costs to hold some of them to each other.
import type { ErrorModel } from './error-model.ts'

export interface Solution {
  scales: number[]
  /** The inverse of the model's quadratic part, which says how cheaply each scale can change. */
  inverse: number[][]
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
  const inverse = invert(quadratic)
  const pull = linear.map(value => value + RIDGE)
  const scales = inverse.map(row => dot(row, pull))
  return { scales, inverse, error: constant - dot(scales, linear) }
}

/** Adds one linear constraint, which the scales now miss by `gap`, at the least added error. */
function constrain(solution: Solution, direction: number[], slack: number, gap: number): Solution {
  const lost = (i: number, j: number): number => (direction[i] * direction[j]) / slack
  return {
    scales: solution.scales.map((scale, i) => scale - (direction[i] * gap) / slack),
    inverse: solution.inverse.map((row, i) => row.map((value, j) => value - lost(i, j))),
    error: solution.error + (gap * gap) / slack,
  }
}

export function pin(solution: Solution, index: number, scale: number): Solution {
  const direction = solution.inverse[index]
  return constrain(solution, direction, direction[index], solution.scales[index] - scale)
}

/** How freely the scale of `a` can move away from `ratio` times that of `b`. */
export function slackBetween({ inverse }: Solution, a: number, b: number, ratio: number): number {
  return inverse[a][a] + ratio * ratio * inverse[b][b] - 2 * ratio * inverse[a][b]
}

/** The error that is added when two classes must share a scale. */
export function costOfTying(solution: Solution, a: number, b: number): number {
  return (solution.scales[a] - solution.scales[b]) ** 2 / slackBetween(solution, a, b, 1)
}

/** Holds the scale of `a` at `ratio` times that of `b`. */
export function tie(solution: Solution, a: number, b: number, ratio: number = 1): Solution {
  const { inverse, scales } = solution
  const direction = inverse[a].map((value, index) => value - ratio * inverse[b][index])
  const slack = slackBetween(solution, a, b, ratio)
  return constrain(solution, direction, slack, scales[a] - ratio * scales[b])
}
