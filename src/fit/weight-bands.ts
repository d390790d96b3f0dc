import type { Profile } from '../font/profile.ts'
import type { SystemFace } from '../font/system-fonts.ts'
import type { ErrorModel } from './error-model.ts'
import type { Fit } from '../common/faces.ts'
import { groupBy, minBy } from '../common/collections.ts'
import { CLASSES } from './classes.ts'
import { addModels } from './error-model.ts'
import { solve } from './least-squares.ts'
import { PRICES, usageShare } from './prices.ts'
import { isMeasured, modelOf, overallScale } from './scales.ts'

interface Band {
  profiles: Profile[]
  model: ErrorModel
  error: number
}

// Roughly how many faces a band takes for each platform.
const FACES_IN_BAND: Record<Fit, number> = { simple: 1, balanced: 3, tight: 6 }
// Weights that the site names one by one share faces only if that loses next to nothing.
const PRICE_ACROSS_FACES = 1e-7

function bandOf(profiles: Profile[], model: ErrorModel): Band {
  return { profiles, model, error: solve(model).error }
}

function firstBand(profile: Profile, system: SystemFace, fit: Fit): Band {
  if (fit !== 'simple' && system.widths && isMeasured(profile))
    return bandOf([profile], modelOf([profile], CLASSES, system.widths))
  const [scale, use] = [overallScale(profile, system), usageShare(profile)]
  return bandOf([profile], {
    quadratic: [[use / scale ** 2]],
    linear: [use / scale],
    constant: use,
  })
}

/** What joining two neighbours saves, or -Infinity where one set of faces could not stand for both. */
function savingOf(lighter: Band, bolder: Band, fit: Fit): number {
  const [a, b] = [lighter.profiles.at(-1)!, bolder.profiles[0]]
  const gap = b.weight[0] - a.weight[1]
  const sameFace = a.declaredWeight.join() === b.declaredWeight.join()
  const alike =
    (['ascent', 'descent', 'lineGap'] as const).every(
      metric => Math.abs(a.vertical[metric] - b.vertical[metric]) < 0.002,
    ) &&
    a.looks.bold === b.looks.bold &&
    a.looks.italic === b.looks.italic &&
    isMeasured(a) === isMeasured(b) &&
    (sameFace || a.characters.join() === b.characters.join())
  // A wider gap may hold a weight that another stylesheet declares.
  if (!alike || gap <= 0 || gap > 100) return -Infinity
  const price = sameFace ? PRICES[fit].face * FACES_IN_BAND[fit] : PRICE_ACROSS_FACES
  return (
    price - (solve(addModels(lighter.model, bolder.model)).error - lighter.error - bolder.error)
  )
}

/**
 * Groups the weights whose scales nearly agree. Every platform gets the same groups,
 * since a browser falls from one face to the next only among those with equal descriptors.
 */
export function groupWeights(
  profiles: Profile[],
  systemFaceFor: (profile: Profile) => SystemFace,
  fit: Fit,
): Profile[][] {
  return [...groupBy(profiles, ({ style, stretch }) => `${style}/${stretch}`).values()].flatMap(
    ofStyle => {
      if (ofStyle.length === 1) return [ofStyle]
      const bands = ofStyle
        .toSorted((a, b) => a.weight[0] - b.weight[0])
        .map(profile => firstBand(profile, systemFaceFor(profile), fit))
      for (;;) {
        const joins = bands
          .slice(1)
          .map((bolder, at) => ({ at, saving: savingOf(bands[at], bolder, fit) }))
        const best = minBy(joins, join => -join.saving)
        if (!best || !(best.saving > 0)) return bands.map(band => band.profiles)
        const [lighter, bolder] = bands.slice(best.at)
        bands.splice(
          best.at,
          2,
          bandOf([...lighter.profiles, ...bolder.profiles], addModels(lighter.model, bolder.model)),
        )
      }
    },
  )
}
