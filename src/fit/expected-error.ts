import type { OverrideFace } from '../common/faces.ts'
import type { Widths } from '../metrics/widths.ts'
import { TEXT_KINDS } from '../metrics/text-statistics.ts'
import { classOf } from './classes.ts'
import { addToModel, emptyModel, measureText } from './error-model.ts'
import { dot } from './least-squares.ts'

// The mean of a normal distribution's absolute value, for each unit of its standard deviation.
const MEAN_OF_ABSOLUTE = Math.sqrt(2 / Math.PI)
const LEAST_COVERAGE = 0.95

/** The usual error in a line's width, as a share. Nothing if the font cannot set that text. */
export function expectedError(
  textName: string,
  faces: Pick<OverrideFace, 'characters' | 'sizeAdjust'>[],
  web: Widths,
  system: Widths,
): number | undefined {
  const text = TEXT_KINDS.find(({ name }) => name === textName)!
  const classes = faces.map(({ characters }) => classOf(characters))
  if (measureText(text, classes, web, system).covered < LEAST_COVERAGE) return undefined

  const model = addToModel(emptyModel(classes.length), classes, web, system, 1, [text])
  const scales = faces.map(({ sizeAdjust }) => sizeAdjust)
  const byRow = model.quadratic.map(row => dot(row, scales))
  const squared = dot(scales, byRow) - 2 * dot(scales, model.linear) + model.constant
  return MEAN_OF_ABSOLUTE * Math.sqrt(Math.max(0, squared))
}
