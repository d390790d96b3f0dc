// How a browser chooses among a family's faces.
import type { FaceStyle, TextFont } from './faces.ts'
import { minBy } from './collections.ts'
import { isSlanted, weightOf } from './faces.ts'
import { clamp } from './ranges.ts'

// More than any two weights differ by.
const WORSE = 1000

/** Light text looks lighter first, and bold text bolder. From 400, it looks up to 500 first. */
function distanceOf(offered: number, wanted: number): number {
  const distance = Math.abs(offered - wanted)
  if (wanted > 500) return offered >= wanted ? distance : WORSE + distance
  if (wanted >= 400 && offered >= wanted && offered <= 500) return distance
  return offered <= wanted ? WORSE + distance : 2 * WORSE + distance
}

export function faceFor<Face extends FaceStyle>(
  { weight, italic }: TextFont,
  faces: Face[],
): Face | undefined {
  return minBy(faces, face => {
    const slant = isSlanted(face) === italic ? 0 : 3 * WORSE
    return slant + distanceOf(clamp(weight, weightOf(face)), weight)
  })
}
