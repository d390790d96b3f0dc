// Decides which files each face becomes, and what each keeps.
import type { Range } from '../common/ranges.ts'
import type { FontFile } from '../metrics/font-file.ts'
import type { FontDeclaration } from '../options/font-types.ts'
import type { AxisLimits } from './harfbuzz-subset.ts'
import type { DeliveryContext, FaceDescription, SourceFace } from './source-face.ts'
import type { Subset } from './subsets.ts'
import { Problem, withFileName } from '../common/problem.ts'
import { clamp, includes, intersect, rangesOf, textOf, unite } from '../common/ranges.ts'
import { parseUnicodeRange } from '../scan/css/font-face.ts'
import { openFont } from '../metrics/font-file.ts'
import { convert } from './convert.ts'
import { drawnCharacters } from './drawn-characters.ts'
import { charactersOf, isNamedIn, isWanted } from './subsets.ts'

/** A face as it will be served: one file for each format. */
export interface ServedFace extends FaceDescription {
  files: Uint8Array[]
  /** The tags of the axes that can still vary. */
  axes: string[]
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
  const range = charactersOf(subset)
  const characters = within(face.characters, range)
  const kept = intersect(characters, font.characters)
  // Google's ranges share a few marks and signs, which alone are no reason for a file.
  const isWritingSystem = typeof subset === 'string' && /\p{L}/u.test(textOf(range))
  const hasLetters = /[^\P{L}\p{Lm}]/u.test(textOf(kept))
  const name = typeof subset === 'string' ? subset : subset.name
  return isWritingSystem && !hasLetters ? [] : [{ subset: name, characters, kept }]
}

/** A character that the font lacks stays in the range, if the font can put it together. */
function forText(piece: Piece, font: FontFile, text: string): Piece {
  const has = (character: number): boolean => includes(font.characters, character)
  const drawn = within(piece.characters, drawnCharacters(text, has))
  const kept = intersect(drawn, font.characters)
  const isComposed = (character: string): boolean =>
    [...character.normalize('NFD')].every(part => has(part.codePointAt(0)!))
  // A line takes its height from the first face whose range has the space, with a glyph or without.
  const more = [...textOf(drawn)].filter(character => character === ' ' || isComposed(character))
  return { ...piece, kept, characters: unite([...kept, ...rangesOf(more.join(''))]) }
}

function piecesOf(
  face: SourceFace,
  all: SourceFace[],
  font: FontFile,
  declaration: FontDeclaration,
): Piece[] {
  const { subsets, text, unicodeRange } = declaration
  const toCut = subsets?.filter(subset => !face.isSplit || typeof subset !== 'string')
  const staysWhole = !toCut || (face.isSplit && isNamedIn(face, all, declaration))
  const bySubset: Piece[] = staysWhole
    ? [{ subset: face.subset, characters: face.characters }]
    : toCut.flatMap(subset => pieceFor(subset, face, font))
  const pieces = text ? bySubset.map(piece => forText(piece, font, text)) : bySubset
  const limit = unicodeRange && parseUnicodeRange(unicodeRange)
  if (limit) for (const piece of pieces) piece.characters = within(piece.characters, limit)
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
  const { text } = declaration
  const served: ServedFace[] = []
  for (const face of faces.filter(each => !each.isSplit || isWanted(each, faces, declaration))) {
    const font = await withFileName(face.name, () => openFont(face.files[0]))
    const limits = limitsFor(font, declaration)
    const axes = font.axes.map(({ tag }) => tag).filter(tag => typeof limits[tag] !== 'number')
    for (const { kept, ...piece } of piecesOf(face, faces, font, declaration)) {
      const files = await Promise.all(
        formats.map(format => convert(face, format, { kept, limits, spelt: text }, cache)),
      )
      served.push({ ...narrowed(face, limits), ...piece, files, axes })
    }
  }
  // What CSS may add to a text is no reason to serve a font that has none of the text itself.
  const hasText = ({ characters }: ServedFace): boolean =>
    !text || within(characters, rangesOf(text)).length > 0
  if (served.some(hasText)) return served
  throw new Problem(
    'none of its characters are in the `subsets`, `text` and `unicodeRange` given',
    'Widen them, or choose another font.',
  )
}
