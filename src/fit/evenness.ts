// Keeps the scales near enough to each other for the fallback to read as ordinary text.
import type { Range } from '../common/ranges.ts'
import type { TextKind } from '../metrics/text-statistics.ts'
import type { Grouping } from './grouping.ts'
import type { Solution } from './least-squares.ts'
import { clamp } from '../common/ranges.ts'
import { TEXT_KINDS } from '../metrics/text-statistics.ts'
import { groupWith } from './grouping.ts'
import { slackBetween, tie } from './least-squares.ts'

interface Limit {
  /** Its scale, divided by the reference's, stays within `ratios`. */
  character: string
  reference: string
  ratios: Range
  /** The kinds of text that cannot be fitted once the limit is reached. */
  texts: string[]
}

// Within 6%, and 0.9 or more, with room for rounding.
const AMONG_DIGITS: Range = [0.9445, 1.0588]
const TO_LOWER_CASE: Range = [0.9015, 1.249]
const LATIN_CAPITALS = ['English capitals', 'European capitals']

const LIMITS: Limit[] = [
  { character: '1', reference: '0', ratios: AMONG_DIGITS, texts: ['Figures'] },
  { character: 'E', reference: 'e', ratios: TO_LOWER_CASE, texts: LATIN_CAPITALS },
  // Left free, commas shrink to dots to make up for digits that are too wide.
  { character: ',', reference: 'e', ratios: [0.751, 1.25], texts: [] },
  { character: 'Ж', reference: 'ж', ratios: TO_LOWER_CASE, texts: ['Russian capitals'] },
  { character: 'Λ', reference: 'λ', ratios: TO_LOWER_CASE, texts: ['Greek capitals'] },
]

// Where the zero must be exact, this could be kept only by bending the lower case.
const FOR_FREE_DIGITS: Limit = {
  character: '1',
  reference: 'e',
  ratios: [0.8, 1.15],
  texts: ['Figures'],
}

const WEIGHT_OF_A_LIMITED_TEXT = 0.2
const NEGLIGIBLE = 1e-6

function limitsFor(usesCh: boolean): Limit[] {
  return usesCh ? LIMITS : [...LIMITS, FOR_FREE_DIGITS]
}

/** The solution with one pair held at its limit, or the same one if the pair is within it. */
function heldTo(limit: Limit, { groups, solution }: Grouping): Solution {
  const limited = groupWith(limit.character, groups).index
  const reference = groupWith(limit.reference, groups).index
  const ratio = solution.scales[limited] / solution.scales[reference]
  const allowed = clamp(ratio, limit.ratios)
  const isBeyond = Math.abs(allowed - ratio) > NEGLIGIBLE
  const canMove = slackBetween(solution, limited, reference, allowed) > NEGLIGIBLE
  return isBeyond && canMove ? tie(solution, limited, reference, allowed) : solution
}

/** Holding one pair at its limit can move another past its own, so it goes round more than once. */
export function evenedOut({ groups, solution: start }: Grouping, usesCh: boolean): Solution {
  const rounds = [1, 2, 3].flatMap(() => limitsFor(usesCh))
  return rounds.reduce((solution, limit) => heldTo(limit, { groups, solution }), start)
}

/**
 * A kind of text that a limit keeps from fitting counts for less. Otherwise the fit would make up
 * for it by bending the letters and spaces of all prose.
 */
export function textsWorthFitting(grouping: Grouping, usesCh: boolean): TextKind[] {
  const reached = limitsFor(usesCh).filter(limit => heldTo(limit, grouping) !== grouping.solution)
  const limited = reached.flatMap(limit => limit.texts)
  if (limited.length === 0) return TEXT_KINDS
  return TEXT_KINDS.map(text =>
    limited.includes(text.name) ? { ...text, share: text.share * WEIGHT_OF_A_LIMITED_TEXT } : text,
  )
}
