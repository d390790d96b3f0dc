// Decides which files each face becomes, and what each keeps.
import type { Range } from '../common/ranges.ts'
import type { FontFile } from '../metrics/font-file.ts'
import type { FontDeclaration } from '../options/font-types.ts'
import type { AxisLimits } from './convert.ts'
import type { DeliveryContext, FaceDescription, SourceFace } from './source-face.ts'
import type { Subset } from './subsets.ts'
import { Problem, withFileName } from '../common/problem.ts'
import { clamp, intersect, rangesOf, textOf } from '../common/ranges.ts'
import { parseUnicodeRange } from '../scan/css/font-face.ts'
import { openFont } from '../metrics/font-file.ts'
import { convert } from './convert.ts'
import { isNamedIn, isWanted, resolveSubset } from './subsets.ts'

/** A face as it will be served: one file for each format. */
export interface ServedFace extends FaceDescription {
  files: Uint8Array[]
}

interface Piece {
  subset?: string
  /** For `unicode-range`. */
  characters?: Range[]
  /** What the file is cut down to. Without this it keeps all that it has. */
  kept?: Range[]
}

function within(ranges: Range[] | undefined, limit: Range[]): Range[] {
  return ranges ? intersect(ranges, limit) : limit
}

function pieceFor(subset: Subset, face: SourceFace, font: FontFile): Piece[] {
  const characters = within(face.characters, subset.characters)
  const kept = intersect(characters, font.characters)
  // Google's ranges share a few marks and signs, which alone are no reason for a file.
  const isScript = subset.isNamed && /\p{L}/u.test(textOf(subset.characters))
  const hasLetters = /[^\P{L}\p{Lm}]/u.test(textOf(kept))
  return isScript && !hasLetters ? [] : [{ subset: subset.name, characters, kept }]
}

function splitIntoSubsets(
  face: SourceFace,
  all: SourceFace[],
  font: FontFile,
  declaration: FontDeclaration,
): Piece[] {
  const { subsets } = declaration
  const isAsWanted = !subsets || (face.isSplit && isNamedIn(face, all, declaration))
  if (isAsWanted) return [{ subset: face.subset, characters: face.characters }]
  const toCut = subsets.filter(subset => !face.isSplit || typeof subset !== 'string')
  return toCut.flatMap(subset => pieceFor(resolveSubset(subset), face, font))
}

function limited(piece: Piece, font: FontFile, { text, unicodeRange }: FontDeclaration): Piece {
  const ofText = text
    ? intersect(within(piece.characters, rangesOf(text)), font.characters)
    : undefined
  const characters = ofText ?? piece.characters
  return {
    ...piece,
    kept: ofText ?? piece.kept,
    characters: unicodeRange ? within(characters, parseUnicodeRange(unicodeRange)!) : characters,
  }
}

function piecesOf(
  face: SourceFace,
  all: SourceFace[],
  font: FontFile,
  declaration: FontDeclaration,
): Piece[] {
  const pieces = splitIntoSubsets(face, all, font, declaration).map(piece =>
    limited(piece, font, declaration),
  )
  const useful = pieces.filter(
    ({ kept, characters }) => kept?.length !== 0 && characters?.length !== 0,
  )
  // Where ranges overlap the last face wins, and Latin is the file that a page has anyway.
  return useful.sort((a, b) => Number(a.subset === 'latin') - Number(b.subset === 'latin'))
}

/** Only the limits that would change the file. */
function limitsFor(font: FontFile, { axes = {} }: FontDeclaration): AxisLimits {
  const limits: AxisLimits = {}
  for (const axis of font.axes.filter(({ tag }) => tag in axes)) {
    const [min, max = min] = [axes[axis.tag]].flat().map(end => clamp(end, [axis.min, axis.max]))
    if (min !== axis.min || max !== axis.max) limits[axis.tag] = min === max ? min : { min, max }
  }
  return limits
}

function spanOf(limit: AxisLimits[string]): Range {
  return typeof limit === 'number' ? [limit, limit] : [limit.min, limit.max]
}

function narrowed(face: FaceDescription, { wght, wdth }: AxisLimits): FaceDescription {
  const { style, featureSettings, variationSettings } = face
  let { weight, stretch } = face
  if (wght !== undefined) {
    const [lightest, boldest] = weight ?? [1, 1000]
    weight = [clamp(lightest, spanOf(wght)), clamp(boldest, spanOf(wght))]
  }
  if (wdth !== undefined) stretch = [...new Set(spanOf(wdth))].map(width => `${width}%`).join(' ')
  return { style, weight, stretch, featureSettings, variationSettings }
}

export async function shrink(
  faces: SourceFace[],
  declaration: FontDeclaration,
  { cache }: DeliveryContext,
): Promise<ServedFace[]> {
  const formats = (declaration.formats ?? ['woff2']).slice(0, declaration.inline ? 1 : undefined)
  const served: ServedFace[] = []
  for (const face of faces.filter(each => !each.isSplit || isWanted(each, faces, declaration))) {
    const font = await withFileName(face.name, () => openFont(face.files[0]))
    const limits = limitsFor(font, declaration)
    for (const { kept, ...piece } of piecesOf(face, faces, font, declaration)) {
      const files = await Promise.all(
        formats.map(format => convert(face, format, { kept, limits }, cache)),
      )
      served.push({ ...narrowed(face, limits), ...piece, files })
    }
  }
  if (served.length > 0) return served
  throw new Problem(
    'none of its characters are in the `subsets`, `text` and `unicodeRange` given',
    'Widen them, or choose another font.',
  )
}
