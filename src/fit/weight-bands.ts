// Groups the weights whose scales nearly agree. Every platform gets the same groups, since a
// browser falls from one face to the next only among those with equal descriptors.
import type { Fit } from '../common/faces.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFace } from '../metrics/system-fonts.ts'
import type { ErrorModel } from './error-model.ts'
import type { MeasuredProfile } from './scales.ts'
import { groupBy, minBy } from '../common/collections.ts'
import { CLASSES } from './classes.ts'
import { addModels } from './error-model.ts'
import { solve } from './least-squares.ts'
import { PRICES, usageShare } from './prices.ts'
import { isMeasured, modelOf, overallScale, takesOneScale } from './scales.ts'

/** Neighbouring weights of one style that share their override faces. */
interface Band {
  profiles: Profile[]
  /** One for the Latin, Greek and Cyrillic, and then one for each other writing system. */
  models: ErrorModel[]
}

// Weights that the site names one by one share faces only if that loses next to nothing.
const PRICE_ACROSS_FACES = 1e-7
const SAME_HEIGHT = 0.002

function oneScaleModel(scale: number, share: number): ErrorModel {
  return { quadratic: [[share / scale ** 2]], linear: [share / scale], constant: share }
}

function firstBand(profile: Profile, system: SystemFace, fit: Fit): Band {
  const share = usageShare(profile)
  const alphabets = takesOneScale([profile], system, fit)
    ? oneScaleModel(overallScale(profile, system), share)
    : modelOf([profile as MeasuredProfile], CLASSES, system.widths!)
  const others = Object.values(profile.words).map(({ web }) => oneScaleModel(web, share))
  return { profiles: [profile], models: [alphabets, ...others] }
}

function joinBands(lighter: Band, bolder: Band): Band {
  const models = lighter.models.map((model, at) => addModels(model, bolder.models[at]))
  return { profiles: [...lighter.profiles, ...bolder.profiles], models }
}

function errorOf({ models }: Band): number {
  return Math.max(...models.map(model => solve(model).error))
}

function canShareFaces(a: Profile, b: Profile, isSameFace: boolean): boolean {
  const metrics = ['ascent', 'descent', 'lineGap'] as const
  const kindOf = (each: Profile): string =>
    JSON.stringify([each.looks, isMeasured(each), each.mayStay, Object.keys(each.words)])
  // A wider gap may hold a weight that another stylesheet declares.
  const gap = b.weight[0] - a.weight[1]
  return (
    gap > 0 &&
    gap <= 100 &&
    kindOf(a) === kindOf(b) &&
    metrics.every(metric => Math.abs(a.vertical[metric] - b.vertical[metric]) < SAME_HEIGHT) &&
    (isSameFace || a.characters.join() === b.characters.join())
  )
}

function savingOfJoining(lighter: Band, bolder: Band, fit: Fit, standsAlone: Set<Profile>): number {
  const [a, b] = [lighter.profiles.at(-1)!, bolder.profiles[0]]
  const isSameFace = a.declaredWeight.join() === b.declaredWeight.join()
  if (standsAlone.has(a) || standsAlone.has(b) || !canShareFaces(a, b, isSameFace)) return -Infinity
  const price = isSameFace ? PRICES[fit].face * PRICES[fit].facesInBand : PRICE_ACROSS_FACES
  return price - (errorOf(joinBands(lighter, bolder)) - errorOf(lighter) - errorOf(bolder))
}

/** The profiles in `standsAlone` share their faces with no others. */
export function groupWeights(
  profiles: Profile[],
  systemFaceFor: (profile: Profile) => SystemFace,
  fit: Fit,
  standsAlone: Set<Profile>,
): Profile[][] {
  const styles = groupBy(profiles, ({ style, stretch }) => `${style}/${stretch}`)
  return [...styles.values()].flatMap(ofStyle => {
    if (ofStyle.length === 1) return [ofStyle]
    const byWeight = ofStyle.toSorted((a, b) => a.weight[0] - b.weight[0])
    const bands = byWeight.map(profile => firstBand(profile, systemFaceFor(profile), fit))
    for (;;) {
      const savings = bands
        .slice(1)
        .map((bolder, at) => savingOfJoining(bands[at], bolder, fit, standsAlone))
      const best = minBy(savings.keys(), at => -savings[at])
      if (best === undefined || !(savings[best] > 0)) return bands.map(band => band.profiles)
      bands.splice(best, 2, joinBands(bands[best], bands[best + 1]))
    }
  })
}
