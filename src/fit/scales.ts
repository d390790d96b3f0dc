// Chooses the scales of an installed font that make it as wide as a web font.
import type { Fit, TextSettings } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFace } from '../metrics/system-fonts.ts'
import type { TextKind } from '../metrics/text-statistics.ts'
import type { Widths } from '../metrics/widths.ts'
import type { CharacterClass } from './classes.ts'
import type { ErrorModel } from './error-model.ts'
import type { Grouping } from './grouping.ts'
import type { Solution } from './least-squares.ts'
import { minBy, sum } from '../common/collections.ts'
import { findMeasuredFont } from '../metrics/system-fonts.ts'
import { TEXT_KINDS } from '../metrics/text-statistics.ts'
import { FITTED_CHARACTERS } from './alphabets.ts'
import { CLASSES, ONE_CLASS, widthBands, ZERO } from './classes.ts'
import { addToModel, emptyModel } from './error-model.ts'
import { evenedOut, textsWorthFitting } from './evenness.ts'
import { groupsOf, groupWith, joinBestPair, joinGroups } from './grouping.ts'
import { pin, solve } from './least-squares.ts'
import { PRICES, setsLongText, usageShare } from './prices.ts'

export interface Scale {
  characters: Range[]
  scale: number
}

export interface FaceSettings extends Pick<TextSettings, 'sizeAdjustedBy' | 'hasLineHeight'> {
  fit: Fit
  /** The `ch` unit is the width of the zero, and a column of 65ch multiplies any error in it. */
  usesCh: boolean
}

export type MeasuredProfile = Profile & { widths: Widths }

// A face that sets this share of the first screens is fitted half to those, and half to any text.
const UNSEEN_TEXT = 0.03
const PROSE = TEXT_KINDS.filter(text => text.isProse)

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
  texts: TextKind[] = TEXT_KINDS,
): ErrorModel {
  const model = emptyModel(classes.length)
  for (const profile of profiles) {
    const { widths, lines = [] } = profile
    const seen = sum(lines, ({ share }) => share)
    const known = seen / (seen + UNSEEN_TEXT)
    addToModel(model, classes, widths, system, usageShare(profile) * (1 - known), texts)
    addToModel(model, classes, widths, system, usageShare(profile) * known, lines)
  }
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

/**
 * The scales for weights that share their faces, the commonest characters first. It starts with a
 * scale for each class, then lets classes share one for as long as that pays.
 */
export function chooseScales(band: Profile[], font: SystemFace, settings: FaceSettings): Scale[] {
  if (takesOneScale(band, font, settings.fit)) {
    const scale = meanByUsage(band, profile => overallScale(profile, font))
    return [{ characters: FITTED_CHARACTERS, scale }]
  }
  const profiles = band as MeasuredProfile[]
  const system = font.widths!
  const web = mostUsed(profiles).widths
  const isTight = settings.fit === 'tight'
  const classes = isTight ? widthBands(web, system) : CLASSES

  /** A scale for each class, but for the zero: that is exact, or else one of the digits. */
  function startFor(texts: TextKind[]): Grouping {
    const model = modelOf(profiles, classes, system, texts)
    const groups = groupsOf(classes, web, model)
    const start = { groups, solution: solve(model) }
    const zero = groupWith('0', groups)
    if (!settings.usesCh && !isTight) return joinGroups(start, [zero, groupWith('1', groups)])
    if (!zero.isMeasured) return start
    const exactScale = web.advances[ZERO] / system.advances[ZERO]
    return { groups, solution: pin(start.solution, zero.index, exactScale) }
  }

  let grouping = startFor(TEXT_KINDS)
  const texts = isTight ? TEXT_KINDS : textsWorthFitting(grouping, settings.usesCh)
  if (texts !== TEXT_KINDS) grouping = startFor(texts)

  const { face, change } = PRICES[settings.fit]
  const changePrice = profiles.some(setsLongText) ? change : 0
  const priceOf = (rate: number): number => face + changePrice * rate ** 2
  const finish = (joined: Grouping): Solution =>
    isTight ? joined.solution : evenedOut(joined, settings.usesCh)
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
