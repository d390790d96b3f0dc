import type { FontDeclaration } from '../options/font-types.ts'
import type { Range } from '../common/ranges.ts'
import type { FaceDescription } from './source-face.ts'
import { parseUnicodeRange } from '../scan/css/font-face.ts'
import { nearestWords } from '../common/nearest.ts'
import { Problem } from '../common/problem.ts'
import { intersect } from '../common/ranges.ts'
import namedSubsets from './subsets.json'

export type Subset = NonNullable<FontDeclaration['subsets']>[0]

export const NAMED_SUBSETS: Record<string, string> = namedSubsets

export function charactersOf(subset: Subset): Range[] {
  if (typeof subset !== 'string') return parseUnicodeRange(subset.unicodeRange)!
  if (Object.hasOwn(NAMED_SUBSETS, subset)) return parseUnicodeRange(NAMED_SUBSETS[subset])!
  const [nearest] = nearestWords(subset, Object.keys(NAMED_SUBSETS))
  const hint = nearest ? `Did you mean "${nearest}"? ` : ''
  const remedy = `${hint}Give a range of your own as { name, unicodeRange }.`
  throw new Problem(`there is no subset named "${subset}"`, remedy)
}

/**
 * Whether a face that is already split is one of the named subsets. CJK subsets come as many files
 * with no name.
 */
export function isNamedIn(
  face: FaceDescription,
  all: FaceDescription[],
  { subsets = [] }: FontDeclaration,
): boolean {
  const names = subsets.filter(subset => typeof subset === 'string')
  return face.subset === undefined
    ? names.some(name => !all.some(other => other.subset === name))
    : names.includes(face.subset)
}

/** Whether anything will be kept of a face, and so whether it is worth reading. */
export function isWanted(
  face: FaceDescription,
  all: FaceDescription[],
  declaration: FontDeclaration,
): boolean {
  const { subsets } = declaration
  if (!subsets || isNamedIn(face, all, declaration)) return true
  return subsets.some(
    subset =>
      typeof subset !== 'string' &&
      (!face.characters || intersect(face.characters, charactersOf(subset)).length > 0),
  )
}
