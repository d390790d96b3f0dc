// From each text's fate in one visit to what the reports keep.
import type { Diagnosis, Drawing } from './diagnose.ts'
import type { Box, TextElement } from './in-page.ts'
import type { Finding, FontUse, Measurement, MovedElement } from './results.ts'
import { groupBy } from '../../common/collections.ts'
import { exactFitAdvice } from './advice.ts'

export interface Text extends Diagnosis {
  element: TextElement
  move: Box
  drawing?: Drawing
}

const MOST_MOVED = 5
// Chromium's own threshold for a shift.
const LEAST_MOVE_PX = 3
// The least scores at which the exact fit is worth its bytes.
const WORTH_FIXING = { heading: 0.001, other: 0.01 }

export function movement(before: Box, after: Box): Box {
  const change = (side: keyof Box): number => Math.round((after[side] - before[side]) * 10) / 10
  return { x: change('x'), y: change('y'), width: change('width'), height: change('height') }
}

const distance = ({ x, y, width, height }: Box): number =>
  Math.max(Math.abs(x), Math.abs(y), Math.abs(height), Math.abs(width) / 4)

function firstOfEach<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return [...groupBy(items, keyOf).values()].map(([first]) => first)
}

export function hasOtherLines({ element, move }: Text): boolean {
  return Math.abs(move.height) > element.fontSize / 2
}

/** As `exact.faces` names them. */
export function facesOf(texts: Text[]): string[] {
  return [...new Set(texts.map(({ font, element }) => `${font} ${element.style}`))]
}

function wrapFindings(inView: Text[], cls: number): Finding[] {
  const rewrapped = inView.filter(text => {
    const { element, overrideRendered, drawing } = text
    const least = WORTH_FIXING[element.isHeading ? 'heading' : 'other']
    return overrideRendered && !drawing?.isCopy && hasOtherLines(text) && cls >= least
  })
  if (rewrapped.length === 0) return []
  const faces = facesOf(rewrapped)
  const [{ font: family, element }] = rewrapped
  const message = exactFitAdvice(faces)
  return [{ kind: 'wraps-differently', family, selector: element.selector, message, faces }]
}

export function summarise(
  texts: Text[],
  { height, cls }: Pick<Measurement, 'height' | 'cls'>,
): Pick<Measurement, 'fonts' | 'moved' | 'findings'> {
  const uses = texts.flatMap(({ font, drawing, overrideRendered }): FontUse[] => {
    const drawnWith = drawing?.isCopy ? 'a stand-in' : (drawing?.familyName ?? '')
    return overrideRendered === null ? [] : [{ family: font, drawnWith, overrideRendered }]
  })
  const inView = texts.filter(({ element }) => element.box.y < height)
  const moved = inView
    .filter(({ move }) => distance(move) >= LEAST_MOVE_PX)
    .sort((a, b) => distance(b.move) - distance(a.move))
    .map(({ element: { selector, text }, move, font, overrideRendered }): MovedElement => {
      return { selector, text, ...move, font, overrideRendered }
    })
  const findings = [...texts.flatMap(({ finding }) => finding ?? []), ...wrapFindings(inView, cls)]
  return {
    fonts: firstOfEach(uses, use => JSON.stringify(use)),
    moved: moved.slice(0, MOST_MOVED),
    findings: firstOfEach(findings, ({ kind, family }) => `${kind} ${family}`),
  }
}
