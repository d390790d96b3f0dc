import type { ErrorModel } from './error-model.ts'

/** The best scales so far, and how freely they can still move: the inverse of the model's quadratic part. */
export interface Solution {
  scales: number[]
  freedom: number[][]
  error: number
}

// Holds a class that no text uses at a scale of 1, without disturbing the others.
const RIDGE = 1e-12

function invert(matrix: number[][]): number[][] {
  const inverse = matrix.map((row, i) => row.map((value, j) => value + (i === j ? RIDGE : 0)))
  // Gauss-Jordan in place. The matrix is positive definite, so it needs no pivoting.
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

function dot(a: number[], b: number[]): number {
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

/** Moves every scale the least harmful way that closes `gap`. */
function constrain(
  { scales, freedom, error }: Solution,
  direction: number[],
  stiffness: number,
  gap: number,
): Solution {
  return {
    scales: scales.map((scale, i) => scale - (direction[i] * gap) / stiffness),
    freedom: freedom.map((row, i) =>
      row.map((value, j) => value - (direction[i] * direction[j]) / stiffness),
    ),
    error: error + (gap * gap) / stiffness,
  }
}

export function pin(solution: Solution, index: number, scale: number): Solution {
  return constrain(
    solution,
    solution.freedom[index],
    solution.freedom[index][index],
    solution.scales[index] - scale,
  )
}

function play({ freedom }: Solution, a: number, b: number): number {
  return freedom[a][a] + freedom[b][b] - 2 * freedom[a][b]
}

/** The error that is added when two classes must share a scale. */
export function costOfTying(solution: Solution, a: number, b: number): number {
  return (solution.scales[a] - solution.scales[b]) ** 2 / play(solution, a, b)
}

export function tie(solution: Solution, a: number, b: number): Solution {
  const direction = solution.freedom[a].map((value, index) => value - solution.freedom[b][index])
  return constrain(
    solution,
    direction,
    play(solution, a, b),
    solution.scales[a] - solution.scales[b],
  )
}
