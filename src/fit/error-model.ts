import type { TextKind } from '../metrics/text-statistics.ts'
import type { Widths } from '../metrics/widths.ts'
import type { CharacterClass } from './classes.ts'
import { sum } from '../common/collections.ts'
import { zeros } from '../metrics/sfnt/pack.ts'
import { CHARACTERS, PAIRS } from '../metrics/text-statistics.ts'
import { SPACE } from './classes.ts'

/**
 * The expected squared error in the width of a line, as a function of the classes' scales s:
 * s·(quadratic·s) - 2 linear·s + constant. Models add up, so one fit can serve several weights.
 */
export interface ErrorModel {
  quadratic: number[][]
  linear: number[]
  constant: number
}

/** One kind of text set in both fonts, per character of text. */
export interface TextWidths {
  /** The share of the text that both fonts can draw. */
  covered: number
  webWidth: number
  /** By class, like the rest. */
  systemWidths: number[]
  /**
   * Sums of squares and products of the advances, for the scatter between one line and the next.
   */
  systemSquares: number[]
  products: number[]
  webSquares: number
}

// In characters. Both are on the short side, which keeps the fit from trusting the frequencies too
// far.
const PROSE_LINE = 40
const LABEL_LINE = 20
// Words have a usual length, so the count of spaces varies less from line to line than a letter's
// does.
const SPACE_SCATTER = 0.3

export function measureText(
  text: TextKind,
  classes: CharacterClass[],
  web: Widths,
  system: Widths,
): TextWidths {
  const classOf = new Int8Array(CHARACTERS.length).fill(-1)
  classes.forEach(({ members }, position) => {
    for (const index of members) {
      if (web.advances[index] && system.advances[index]) classOf[index] = position
    }
  })
  const widths: TextWidths = {
    covered: 0,
    webWidth: 0,
    systemWidths: zeros(classes.length),
    systemSquares: zeros(classes.length),
    products: zeros(classes.length),
    webSquares: 0,
  }
  for (const { index, rate } of text.characters) {
    const position = classOf[index]
    if (position < 0) continue
    const wanted = web.advances[index]
    const given = system.advances[index]
    const scatter = index === SPACE ? rate * SPACE_SCATTER : rate
    widths.covered += rate
    widths.webWidth += rate * wanted
    widths.systemWidths[position] += rate * given
    widths.systemSquares[position] += scatter * given * given
    widths.products[position] += scatter * given * wanted
    widths.webSquares += scatter * wanted * wanted
  }
  for (const { index, rate } of text.pairs) {
    const left = classOf[PAIRS[index].left]
    const right = classOf[PAIRS[index].right]
    if (left < 0 || right < 0) continue
    widths.webWidth += rate * web.kerning[index]
    // A browser does not kern across faces.
    if (left === right) widths.systemWidths[left] += rate * system.kerning[index]
  }
  return widths
}

export function emptyModel(size: number): ErrorModel {
  return { quadratic: zeros(size).map(() => zeros(size)), linear: zeros(size), constant: 0 }
}

/**
 * Adds one weight of a font to a model. A line's error is the mean error of its kind of text (the
 * bias), plus the variance that comes from which letters the line happens to have (the scatter).
 */
export function addToModel(
  model: ErrorModel,
  classes: CharacterClass[],
  web: Widths,
  system: Widths,
  use: number,
  texts: TextKind[],
): ErrorModel {
  const measured = texts
    .map(text => ({ text, ...measureText(text, classes, web, system) }))
    .filter(widths => widths.webWidth > 0)
  // A site is unlikely to set a language that its font can hardly draw.
  const likelihood = ({ text, covered }: (typeof measured)[0]): number => text.share * covered ** 4
  const total = sum(measured, likelihood)
  for (const widths of measured) {
    const { text, covered, webWidth, systemWidths } = widths
    const bias = (use * likelihood(widths)) / total / webWidth ** 2
    const lineLength = text.isProse ? PROSE_LINE : LABEL_LINE
    const scatter = text.isKnown ? 0 : (bias * covered) / lineLength
    systemWidths.forEach((width, row) => {
      if (width === 0) return
      for (let column = 0; column < classes.length; column++) {
        model.quadratic[row][column] += bias * width * systemWidths[column]
      }
      model.quadratic[row][row] += scatter * widths.systemSquares[row]
      model.linear[row] += bias * width * webWidth + scatter * widths.products[row]
    })
    model.constant += bias * webWidth ** 2 + scatter * widths.webSquares
  }
  return model
}

export function addModels(a: ErrorModel, b: ErrorModel): ErrorModel {
  return {
    quadratic: a.quadratic.map((row, i) => row.map((value, j) => value + b.quadratic[i][j])),
    linear: a.linear.map((value, i) => value + b.linear[i]),
    constant: a.constant + b.constant,
  }
}
