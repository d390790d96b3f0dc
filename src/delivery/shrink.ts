import type { FontFile } from '../font/font-file.ts'
import type { FontDeclaration } from '../options/font-types.ts'
import type { Range } from '../common/ranges.ts'
import type { DeliveryContext, FaceDescription, SourceFace } from './source-face.ts'
import { parseUnicodeRange } from '../css/font-face.ts'
import { openFont } from '../font/font-file.ts'
import { loadPeer } from '../common/peers.ts'
import { withFileName, messageOf, Problem } from '../common/problem.ts'
import { clamp, intersect, rangesOf } from '../common/ranges.ts'
import { digest, keyFor } from '../sources/cache.ts'
import { formatOf } from './source-face.ts'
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

type AxisLimits = Record<string, number | { min: number; max: number }>

function textOf(ranges: Range[]): string {
  return ranges
    .flatMap(([first, last]) =>
      Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index)),
    )
    .join('')
}

function within(ranges: Range[] | undefined, limit: Range[]): Range[] {
  return ranges ? intersect(ranges, limit) : limit
}

function piecesOf(
  face: SourceFace,
  all: SourceFace[],
  font: FontFile,
  declaration: FontDeclaration,
): Piece[] {
  const { subsets, text, unicodeRange } = declaration
  let pieces: Piece[] = [{ subset: face.subset, characters: face.characters }]
  if (subsets && !(face.isSplit && isNamedIn(face, all, declaration))) {
    pieces = subsets
      .filter(subset => !face.isSplit || typeof subset !== 'string')
      .map(resolveSubset)
      .flatMap(({ name, characters, isNamed }) => {
        const kept = intersect(within(face.characters, characters), font.characters)
        // Google's ranges share a few marks and signs, which alone are no reason for a file.
        const lacksTheScript =
          isNamed && /\p{L}/u.test(textOf(characters)) && !/[^\P{L}\p{Lm}]/u.test(textOf(kept))
        return lacksTheScript
          ? []
          : [{ subset: name, characters: within(face.characters, characters), kept }]
      })
  }
  if (text) {
    pieces = pieces.map(piece => {
      const kept = intersect(within(piece.characters, rangesOf(text)), font.characters)
      return { ...piece, characters: kept, kept }
    })
  }
  if (unicodeRange)
    pieces = pieces.map(piece => ({
      ...piece,
      characters: within(piece.characters, parseUnicodeRange(unicodeRange)!),
    }))
  // Where ranges overlap the last face wins, and Latin is the file that a page has anyway.
  return pieces
    .filter(({ kept, characters }) => kept?.length !== 0 && characters?.length !== 0)
    .sort((a, b) => Number(a.subset === 'latin') - Number(b.subset === 'latin'))
}

/** Only the limits that would change the file. */
function limitsFor(font: FontFile, { axes = {} }: FontDeclaration): AxisLimits {
  return Object.fromEntries(
    font.axes
      .filter(({ tag }) => tag in axes)
      .flatMap((axis): [string, AxisLimits[string]][] => {
        const [min, max = min] = [axes[axis.tag]]
          .flat()
          .map(end => clamp(end, [axis.min, axis.max]))
        return min === axis.min && max === axis.max
          ? []
          : [[axis.tag, min === max ? min : { min, max }]]
      }),
  )
}

function narrowed(face: FaceDescription, { wght, wdth }: AxisLimits): FaceDescription {
  const span = (limit: AxisLimits[string]): Range =>
    typeof limit === 'number' ? [limit, limit] : [limit.min, limit.max]
  return {
    style: face.style,
    weight:
      wght === undefined
        ? face.weight
        : [clamp(face.weight?.[0] ?? 1, span(wght)), clamp(face.weight?.[1] ?? 1000, span(wght))],
    stretch:
      wdth === undefined
        ? face.stretch
        : [...new Set(span(wdth))].map(width => `${width}%`).join(' '),
  }
}

async function convert(
  face: SourceFace,
  format: string,
  kept: Range[] | undefined,
  limits: AxisLimits,
  { cache }: DeliveryContext,
): Promise<Uint8Array> {
  const [first] = face.files
  const ready = format === 'original' ? first : face.files.find(file => formatOf(file) === format)
  const hasLimits = Object.keys(limits).length > 0
  if (ready && !kept && !hasLimits) return ready
  const key = keyFor('subset', digest(first), format, kept, limits)
  const cached = cache.read(key)
  if (cached) return cached.bytes

  const { default: subsetFont } = await loadPeer(
    'subset-font',
    kept || hasLimits ? 'cutting a font down' : `converting to ${format}`,
    () => import('subset-font'),
  )
  try {
    const bytes = await subsetFont(Buffer.from(first), kept && textOf(kept), {
      targetFormat: format === 'original' ? undefined : format,
      keepAllGlyphs: !kept,
      variationAxes: hasLimits ? limits : undefined,
      // The licence, and the names that say what the font is.
      preserveNameIds: [13, 14, 16, 17],
    })
    cache.write(key, bytes)
    return bytes
  } catch (error) {
    throw new Problem(
      `${face.name}: subset-font failed (${messageOf(error)})`,
      "Use a file with a single font in it, or serve it whole with formats: ['original'].",
    )
  }
}

export async function shrink(
  faces: SourceFace[],
  declaration: FontDeclaration,
  context: DeliveryContext,
): Promise<ServedFace[]> {
  const formats = (declaration.formats ?? ['woff2']).slice(0, declaration.inline ? 1 : undefined)
  const served: ServedFace[] = []
  for (const face of faces.filter(
    candidate => !candidate.isSplit || isWanted(candidate, faces, declaration),
  )) {
    const font = withFileName(face.name, () => openFont(face.files[0]))
    const limits = limitsFor(font, declaration)
    for (const { kept, ...piece } of piecesOf(face, faces, font, declaration)) {
      const files = await Promise.all(
        formats.map(format => convert(face, format, kept, limits, context)),
      )
      served.push({ ...narrowed(face, limits), ...piece, files })
    }
  }
  if (served.length === 0)
    throw new Problem(
      'none of its characters are in the `subsets`, `text` and `unicodeRange` given',
      'Widen them, or choose another font.',
    )
  return served
}
