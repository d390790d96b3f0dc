// Tells when a page moves more with our faces than without them, and what to do about it.
import type { Finding, Measurement, PageResult } from './results.ts'
import type { Text } from './summarise.ts'
import { exactFitOptions, listOfStrings } from './advice.ts'
import { formatScore } from './results.ts'
import { facesOf, hasOtherLines } from './summarise.ts'

// A smaller rise is a word or two that moves by a few pixels.
const LEAST_RISE = 0.002
const LEAST_RATIO = 1.2

export function mayBeWorse(cls: number): boolean {
  return cls >= LEAST_RISE
}

/** The fitted texts of the first screen that change size, the most changed first. */
export function suspectsAmong(texts: Text[], screenHeight: number): Text[] {
  const changeOf = ({ move }: Text): number => Math.abs(move.width) + Math.abs(move.height)
  const fitted = texts
    .filter(({ element, overrideRendered }) => overrideRendered && element.box.y < screenHeight)
    .sort((a, b) => changeOf(b) - changeOf(a))
  const rewrapped = fitted.filter(hasOtherLines)
  if (rewrapped.length > 0) return rewrapped
  return fitted.filter((text, rank) => rank === 0 || changeOf(text) >= 1)
}

function remedyFor(suspects: Text[]): string {
  const families = listOfStrings([...new Set(suspects.map(({ font }) => font))])
  const leaveAlone = `take the fallback away with \`ignoreFamilies: ${families}\`.`
  const inexact = suspects.filter(({ element, drawing }) => !element.isIcon && !drawing?.isCopy)
  if (inexact.length === 0) return `To undo that, ${leaveAlone}`
  return `${exactFitOptions(facesOf(inexact))} Or ${leaveAlone}`
}

export function harmFindings(
  { cls, width, height }: Measurement,
  clsWithout: number,
  suspects: Text[],
): Finding[] {
  const isWorse = cls - clsWithout >= LEAST_RISE && cls >= LEAST_RATIO * clsWithout
  if (!isWorse) return []
  const scores = `${formatScore(cls)} against ${formatScore(clsWithout)} at ${width} × ${height}`
  const fact = `The page moves more with steadyfont's fallback than without it: ${scores}.`
  const [first] = suspects
  const remedy = first ? remedyFor(suspects) : 'List its font in `ignoreFamilies`.'
  const place = { family: first?.font ?? '', selector: first?.element.selector ?? 'body' }
  return [{ kind: 'made-worse', ...place, message: `${fact} ${remedy}` }]
}

export function isMadeWorse({ measurements }: PageResult): boolean {
  return measurements.some(({ findings }) => findings.some(({ kind }) => kind === 'made-worse'))
}
