// Lets classes of characters share a scale, and so a face, where that costs little.
import type { Range } from '../common/ranges.ts'
import type { Widths } from '../metrics/widths.ts'
import type { CharacterClass } from './classes.ts'
import type { ErrorModel } from './error-model.ts'
import type { Solution } from './least-squares.ts'
import { sum } from '../common/collections.ts'
import { includes, unite } from '../common/ranges.ts'
import { TEXT_KINDS } from '../metrics/text-statistics.ts'
import { FREQUENCIES } from './classes.ts'
import { costOfTying, tie } from './least-squares.ts'

/** Classes that share a scale. `index` is that of the commonest. */
export interface Group {
  index: number
  characters: Range[]
  /** Its share of English prose. */
  rate: number
  isMeasured: boolean
}

export interface Grouping {
  groups: Group[]
  solution: Solution
}

const [ENGLISH] = TEXT_KINDS
const ENGLISH_RATES = new Map(ENGLISH.characters.map(({ index, rate }) => [index, rate]))

/** The commonest first. */
export function groupsOf(classes: CharacterClass[], web: Widths, model: ErrorModel): Group[] {
  const frequencyOf = ({ index }: Group): number =>
    sum(classes[index].members, member => (web.advances[member] ? FREQUENCIES[member] : 0))
  const groups = classes.map(({ characters, members }, index) => ({
    index,
    characters,
    rate: sum(members, member => ENGLISH_RATES.get(member) ?? 0),
    isMeasured: model.linear[index] !== 0,
  }))
  return groups.sort((a, b) => frequencyOf(b) - frequencyOf(a))
}

export function groupWith(character: string, groups: Group[]): Group {
  return groups.find(({ characters }) => includes(characters, character.charCodeAt(0)))!
}

/** The rarer of the two goes into the commoner. */
export function joinGroups({ groups, solution }: Grouping, pair: Group[]): Grouping {
  const [kept, joined] = groups.filter(group => pair.includes(group))
  const characters = unite([...kept.characters, ...joined.characters])
  const both = { ...kept, characters, rate: kept.rate + joined.rate }
  return {
    groups: groups.filter(group => group !== joined).map(group => (group === kept ? both : group)),
    solution: joined.isMeasured ? tie(solution, kept.index, joined.index) : solution,
  }
}

/** Joins the two groups that gain most by sharing a face, if any do. */
export function joinBestPair(
  grouping: Grouping,
  priceOf: (rate: number) => number,
  finish: (grouping: Grouping) => Solution,
): Grouping | undefined {
  const { groups, solution } = grouping
  // A class that could not be measured goes with the commonest.
  const unmeasured = groups.slice(1).find(group => !group.isMeasured)
  if (unmeasured) return joinGroups(grouping, [groups[0], unmeasured])

  const candidates = groups.flatMap((kept, at) =>
    groups.slice(at + 1).map(joined => {
      const price = priceOf(Math.min(kept.rate, joined.rate))
      const saving = price - costOfTying(solution, kept.index, joined.index)
      return { pair: [kept, joined], price, saving }
    }),
  )
  const promising = candidates.filter(({ saving }) => saving > 0)
  // The limits on evenness can make a join dear: letters that join the digits are held to the zero.
  const { error } = finish(grouping)
  for (const { pair, price } of promising.sort((a, b) => b.saving - a.saving)) {
    const joined = joinGroups(grouping, pair)
    if (finish(joined).error - error < price) return joined
  }
  return undefined
}
