// Which faces get a preload link. Each one competes with the page itself, so there should be few.
import type { FontDeclaration, FontFilter } from '../options/font-types.ts'
import type { FaceDescription } from './source-face.ts'
import { minBy } from '../common/collections.ts'
import { weightOf } from '../common/faces.ts'
import { Problem } from '../common/problem.ts'
import { clamp, includes, overlaps } from '../common/ranges.ts'
import { styleOf, weightRange } from './source-face.ts'

const REGULAR = 400
const LETTER_E = 0x65

/** One of the many numbered files of a CJK family. Which of them a page needs cannot be known. */
function isSlice(face: FaceDescription, all: FaceDescription[]): boolean {
  return face.subset === undefined && all.some(other => other.subset !== undefined)
}

function isInSubset(face: FaceDescription, subset: string, all: FaceDescription[]): boolean {
  if (face.subset !== undefined) return face.subset === subset
  if (!face.characters) return true
  return subset === 'latin' && !isSlice(face, all) && includes(face.characters, LETTER_E)
}

function matching(faces: FaceDescription[], filter: FontFilter): FaceDescription[] {
  const { weight, style, subset } = filter
  return faces.filter(
    face =>
      (weight === undefined || overlaps(weightOf(face), weightRange(weight))) &&
      (style === undefined || styleOf(face) === style) &&
      (subset === undefined ? !isSlice(face, faces) : isInSubset(face, subset, faces)),
  )
}

/** `preload: true` takes what the entry names, and otherwise the upright regular in Latin. */
function usualFilter(
  { weights, styles, subsets }: FontDeclaration,
  faces: FaceDescription[],
): FontFilter {
  const upright = faces.filter(face => styleOf(face) === 'normal')
  const candidates = upright.length > 0 ? upright : faces
  const nearestWeights = candidates.map(face => clamp(REGULAR, weightOf(face)))
  const hasLatin = faces.some(face => isInSubset(face, 'latin', faces))
  return {
    weight: weights ? undefined : minBy(nearestWeights, weight => Math.abs(weight - REGULAR)),
    style: styles ? undefined : styleOf(candidates[0]),
    subset: !subsets && hasLatin ? 'latin' : undefined,
  }
}

export function facesToPreload(
  entry: FontDeclaration,
  faces: FaceDescription[],
): FaceDescription[] {
  const { preload } = entry
  if (!preload) return []
  if (preload === true) return matching(faces, usualFilter(entry, faces))
  const filters = [preload].flat()
  const chosen = filters.flatMap(filter => matching(faces, filter))
  if (filters.length > 0 && chosen.length === 0) {
    const remedy = 'Filter by a weight, style and subset that are declared.'
    throw new Problem('`preload` matches none of its faces', remedy)
  }
  return chosen
}
