import type { OverrideFace } from '../common/faces.ts'
import type { Widths } from '../font/widths.ts'
import { CHARACTERS, TEXT_KINDS } from '../font/text-statistics.ts'
import { includes } from '../common/ranges.ts'
import { addToModel, emptyModel, setText } from './error-model.ts'

// The mean of a normal distribution's absolute value, for each unit of its standard deviation.
const MEAN_OF_ABSOLUTE = Math.sqrt(2 / Math.PI)
const LEAST_COVERAGE = 0.95

/** The usual error in the width of a line of one kind of text, as a share. Nothing if the font cannot set that text. */
export function expectedError(
  textName: string,
  faces: Pick<OverrideFace, 'characters' | 'sizeAdjust'>[],
  web: Widths,
  system: Widths,
): number | undefined {
  const text = TEXT_KINDS.find(({ name }) => name === textName)!
  const classes = faces.map(({ characters }) => ({
    characters,
    members: [...CHARACTERS.keys()].filter(index => includes(characters, CHARACTERS[index])),
  }))
  if (setText(text, classes, web, system).covered < LEAST_COVERAGE) return undefined
  const { quadratic, linear, constant } = addToModel(
    emptyModel(classes.length),
    classes,
    web,
    system,
    1,
    [text],
  )
  const squared = faces.reduce((total, { sizeAdjust }, row) => {
    return (
      total +
      sizeAdjust *
        (faces.reduce((sum, other, column) => sum + quadratic[row][column] * other.sizeAdjust, 0) -
          2 * linear[row])
    )
  }, constant)
  return MEAN_OF_ABSOLUTE * Math.sqrt(Math.max(0, squared))
}
