// Chooses the scales of an installed font that make it as wide as a web font.
import type { Fit } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Profile } from '../font/profile.ts'
import type { SystemFace } from '../font/system-fonts.ts'
import type { Widths } from '../font/widths.ts'
import type { CharacterClass } from './classes.ts'
import type { ErrorModel } from './error-model.ts'
import type { Solution } from './least-squares.ts'
import { minBy, sum } from '../common/collections.ts'
import { clamp, includes, unite } from '../common/ranges.ts'
import { findMeasuredFont } from '../font/system-fonts.ts'
import { TEXT_KINDS } from '../font/text-statistics.ts'
import { FITTED_CHARACTERS } from './alphabets.ts'
import { CLASSES, FREQUENCIES, ONE_CLASS, widthBands, ZERO } from './classes.ts'
import { addToModel, emptyModel } from './error-model.ts'
import { costOfTying, pin, playBetween, solve, tie } from './least-squares.ts'
import { PRICES, setsLongText, usageShare } from './prices.ts'

export interface Scale {
  characters: Range[]
  scale: number
}

export interface ScaleSettings {
  fit: Fit
  /** The `ch` unit is the width of the zero, and a column of 65ch multiplies any error in it. */
  usesCh: boolean
}

export type MeasuredProfile = Profile & { widths: Widths }

/** Classes that share a scale. `index` is that of the commonest. */
interface Group {
  index: number
  characters: Range[]
  /** Its share of English prose. */
  rate: number
  isMeasured: boolean
}

interface Grouping {
  groups: Group[]
  solution: Solution
}

const PROSE = TEXT_KINDS.filter(text => text.isProse)
const ENGLISH_RATES = new Map(PROSE[0].characters.map(({ index, rate }) => [index, rate]))

// Within 6%, and 0.9 or more, with room for rounding.
const AMONG_DIGITS: Range = [0.9445, 1.0588]
const CAPITALS_TO_LOWER_CASE: Range = [0.9005, 1.25]
// Left free, commas shrink to dots to make up for digits that are too wide.
const PUNCTUATION_TO_LOWER_CASE: Range = [0.75, 1.25]

/** For the text to look ordinary, the first character's scale stays this near to the second's. */
const EVENNESS: [string, string, Range][] = [
  ['1', '0', AMONG_DIGITS],
  ['E', 'e', CAPITALS_TO_LOWER_CASE],
  [',', 'e', PUNCTUATION_TO_LOWER_CASE],
  ['Ж', 'ж', CAPITALS_TO_LOWER_CASE],
  ['Λ', 'λ', CAPITALS_TO_LOWER_CASE],
]

export function isMeasured(profile: Profile): profile is MeasuredProfile {
  return typeof profile.widths !== 'number'
}

export function mostUsed<Item extends Profile>(profiles: Item[]): Item {
  return minBy(profiles, profile => -usageShare(profile))!
}

export function meanByUsage(profiles: Profile[], valueOf: (profile: Profile) => number): number {
  return (
    sum(profiles, profile => usageShare(profile) * valueOf(profile)) / sum(profiles, usageShare)
  )
}

export function modelOf(
  profiles: MeasuredProfile[],
  classes: CharacterClass[],
  system: Widths,
): ErrorModel {
  const model = emptyModel(classes.length)
  for (const profile of profiles)
    addToModel(model, classes, profile.widths, system, usageShare(profile))
  return model
}

/** The one scale that suits running text. */
export function overallScale(profile: Profile, system: SystemFace): number {
  if (!system.meanWidth) return 1
  if (!isMeasured(profile)) return (profile.widths as number) / system.meanWidth
  if (system.widths) {
    return solve(addToModel(emptyModel(1), ONE_CLASS, profile.widths, system.widths, 1, PROSE))
      .scales[0]
  }
  // A font with both kinds of measure carries the file's widths over to the database's scale.
  const bridge = findMeasuredFont('Arial')!.face(profile.looks.bold, profile.looks.italic)
  return (overallScale(profile, bridge) * bridge.meanWidth!) / system.meanWidth
}

/** The commonest first. */
function groupsOf(classes: CharacterClass[], web: Widths, model: ErrorModel): Group[] {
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

function groupWith(character: string, groups: Group[]): Group {
  return groups.find(({ characters }) => includes(characters, character.charCodeAt(0)))!
}

/** The rarer of the two goes into the commoner. */
function joinGroups({ groups, solution }: Grouping, pair: Group[]): Grouping {
  const [kept, joined] = groups.filter(group => pair.includes(group))
  const characters = unite([...kept.characters, ...joined.characters])
  const both = { ...kept, characters, rate: kept.rate + joined.rate }
  return {
    groups: groups.filter(group => group !== joined).map(group => (group === kept ? both : group)),
    solution: joined.isMeasured ? tie(solution, kept.index, joined.index) : solution,
  }
}

/** Joins the two groups that gain most by sharing a face, if any do. */
function joinBestPair(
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

/** Holding one pair at its limit can move another past its own, so it goes round more than once. */
function evenedOut({ groups, solution: start }: Grouping): Solution {
  let solution = start
  for (const [character, reference, limits] of [...EVENNESS, ...EVENNESS, ...EVENNESS]) {
    const [a, b] = [groupWith(character, groups).index, groupWith(reference, groups).index]
    const ratio = solution.scales[a] / solution.scales[b]
    const allowed = clamp(ratio, limits)
    const canMove = playBetween(solution, a, b, allowed) > 1e-6
    if (canMove && Math.abs(allowed - ratio) > 1e-6) solution = tie(solution, a, b, allowed)
  }
  return solution
}

/** Starts with a scale for each class, then lets classes share one for as long as that pays. */
function scalesByClass(
  profiles: MeasuredProfile[],
  system: Widths,
  { fit, usesCh }: ScaleSettings,
): Scale[] {
  const web = mostUsed(profiles).widths
  const isTight = fit === 'tight'
  const classes = isTight ? widthBands(web, system) : CLASSES
  const model = modelOf(profiles, classes, system)
  const groups = groupsOf(classes, web, model)
  let grouping = { groups, solution: solve(model) }

  const zero = groupWith('0', groups)
  if (!usesCh && !isTight) {
    grouping = joinGroups(grouping, [zero, groupWith('1', groups)])
  } else if (zero.isMeasured) {
    const exactScale = web.advances[ZERO] / system.advances[ZERO]
    grouping.solution = pin(grouping.solution, zero.index, exactScale)
  }

  const { face, change } = PRICES[fit]
  const changePrice = profiles.some(setsLongText) ? change : 0
  const priceOf = (rate: number): number => face + changePrice * rate ** 2
  const finish = isTight ? ({ solution }: Grouping) => solution : evenedOut
  for (let next; (next = joinBestPair(grouping, priceOf, finish));) grouping = next

  const { scales } = finish(grouping)
  return grouping.groups.map(({ characters, index }) => ({ characters, scale: scales[index] }))
}

export function takesOneScale(profiles: Profile[], system: SystemFace, fit: Fit): boolean {
  return (
    fit === 'simple' ||
    !system.widths ||
    profiles.some(profile => profile.mayStay || !isMeasured(profile))
  )
}

/** The scales for weights that share their faces. The commonest characters come first. */
export function chooseScales(
  profiles: Profile[],
  system: SystemFace,
  settings: ScaleSettings,
): Scale[] {
  if (!takesOneScale(profiles, system, settings.fit)) {
    return scalesByClass(profiles as MeasuredProfile[], system.widths!, settings)
  }
  const scale = meanByUsage(profiles, profile => overallScale(profile, system))
  return [{ characters: FITTED_CHARACTERS, scale }]
}
