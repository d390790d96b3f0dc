import type { Profile } from '../font/profile.ts'
import type { SystemFace } from '../font/system-fonts.ts'
import type { Widths } from '../font/widths.ts'
import type { Range } from '../common/ranges.ts'
import type { CharacterClass } from './classes.ts'
import type { ErrorModel } from './error-model.ts'
import type { Fit } from '../common/faces.ts'
import { minBy, sum } from '../common/collections.ts'
import { findMeasuredFont } from '../font/system-fonts.ts'
import { TEXT_KINDS } from '../font/text-statistics.ts'
import { unite } from '../common/ranges.ts'
import { FITTED_CHARACTERS } from './alphabets.ts'
import { CLASSES, FREQUENCIES, ONE_CLASS, widthBands, ZERO } from './classes.ts'
import { addToModel, emptyModel } from './error-model.ts'
import { costOfTying, pin, solve, tie } from './least-squares.ts'
import { PRICES, setsLongText, usageShare } from './prices.ts'

export interface Scale {
  characters: Range[]
  scale: number
}

export type MeasuredProfile = Profile & { widths: Widths }

const PROSE = TEXT_KINDS.filter(text => text.isProse)
const ENGLISH_RATES = new Map(PROSE[0].characters.map(({ index, rate }) => [index, rate]))

export function isMeasured(profile: Profile): profile is MeasuredProfile {
  return typeof profile.widths !== 'number'
}

export function mostUsed<Item extends Profile>(profiles: Item[]): Item {
  return minBy(profiles, profile => -usageShare(profile))!
}

export function modelOf(
  profiles: MeasuredProfile[],
  classes: CharacterClass[],
  system: Widths,
): ErrorModel {
  return profiles.reduce(
    (model, profile) => addToModel(model, classes, profile.widths, system, usageShare(profile)),
    emptyModel(classes.length),
  )
}

/** The one scale that suits running text. */
export function overallScale(profile: Profile, system: SystemFace): number {
  if (!system.meanWidth) return 1
  if (!isMeasured(profile)) return (profile.widths as number) / system.meanWidth
  if (system.widths)
    return solve(addToModel(emptyModel(1), ONE_CLASS, profile.widths, system.widths, 1, PROSE))
      .scales[0]
  // A font with both kinds of measure carries the file's widths over to the database's scale.
  const bridge = findMeasuredFont('Arial')!.face(profile.looks.bold, profile.looks.italic)
  return (overallScale(profile, bridge) * bridge.meanWidth!) / system.meanWidth
}

/** Starts with a scale for each class, then lets classes share one for as long as that costs less than it saves. */
function scalesByClass(profiles: MeasuredProfile[], system: Widths, fit: Fit): Scale[] {
  const web = mostUsed(profiles).widths
  const classes = fit === 'tight' ? widthBands(web, system) : CLASSES
  const model = modelOf(profiles, classes, system)
  const changePrice = profiles.some(setsLongText) ? PRICES[fit].change : 0
  let solution = solve(model)
  // The ch unit is the width of the zero, and a column of 65ch multiplies any error in it.
  if (web.advances[ZERO])
    solution = pin(
      solution,
      classes.findIndex(({ members }) => members.includes(ZERO)),
      web.advances[ZERO] / system.advances[ZERO],
    )

  const groups = classes
    .map(({ characters, members }, index) => ({
      index,
      characters,
      rate: sum(members, member => ENGLISH_RATES.get(member) ?? 0),
      frequency: sum(members, member => (web.advances[member] ? FREQUENCIES[member] : 0)),
    }))
    .sort((a, b) => b.frequency - a.frequency)

  for (;;) {
    let best = { saving: 0, kept: -1, joined: -1 }
    for (let kept = 0; kept < groups.length; kept++) {
      for (let joined = kept + 1; joined < groups.length; joined++) {
        const price =
          PRICES[fit].face + changePrice * Math.min(groups[kept].rate, groups[joined].rate) ** 2
        // A class that could not be measured goes with the commonest.
        const unmeasured = model.linear[groups[joined].index] === 0
        const saving = unmeasured
          ? Infinity
          : price - costOfTying(solution, groups[kept].index, groups[joined].index)
        if (saving > best.saving) best = { saving, kept, joined }
      }
    }
    if (best.kept < 0) break
    const kept = groups[best.kept]
    const [joined] = groups.splice(best.joined, 1)
    if (best.saving < Infinity) solution = tie(solution, kept.index, joined.index)
    kept.characters = unite([...kept.characters, ...joined.characters])
    kept.rate += joined.rate
  }
  return groups.map(({ characters, index }) => ({ characters, scale: solution.scales[index] }))
}

/** The scales for weights that share their faces. The commonest characters come first. */
export function chooseScales(profiles: Profile[], system: SystemFace, fit: Fit): Scale[] {
  if (fit !== 'simple' && system.widths && profiles.every(isMeasured))
    return scalesByClass(profiles, system.widths, fit)
  return [
    {
      characters: FITTED_CHARACTERS,
      scale:
        sum(profiles, profile => usageShare(profile) * overallScale(profile, system)) /
        sum(profiles, usageShare),
    },
  ]
}
