// Reads what a provider answers, and holds it to what was asked for.
import type { FontFaceData, RemoteFontSource } from 'unifont'
import type { Range } from '../common/ranges.ts'
import type { FontDeclaration } from '../options/font-types.ts'
import type { FamilyMetadata } from './availability.ts'
import type { FaceDescription } from './source-face.ts'
import { groupBy } from '../common/collections.ts'
import { styleKey, weightOf } from '../common/faces.ts'
import { Problem } from '../common/problem.ts'
import { ALL_CHARACTERS, includes, intersect, overlaps, sizeOf } from '../common/ranges.ts'
import { parseFontFace, parseUnicodeRange } from '../scan/css/font-face.ts'
import { printTagSettings, printWeight } from '../scan/css/print.ts'
import { withScheme } from '../io/locate.ts'
import { usualWeights } from './availability.ts'
import { subsetInFileName } from './fontsource.ts'
import { descriptionOf, styleOf, weightRange } from './source-face.ts'
import { NAMED_SUBSETS } from './subsets.ts'

/** Plain data, since it is cached. */
export type RemoteFace = FaceDescription & { urls: string[]; init?: RequestInit }

const NUMBERED_FILE = /\.\d+\.\w+$/

/**
 * unifont cuts a range on a static family to three weights, and drops those that are not listed.
 */
export function weightsToRequest(
  { weights, axes }: FontDeclaration,
  offered: FamilyMetadata,
  used?: number[],
): Range[] {
  const byAxis = axes?.wght === undefined ? undefined : [[axes.wght].flat().join(' ')]
  const wanted = (weights ?? byAxis ?? usualWeights(offered, used)).map(weightRange)
  const available = offered.weights?.map(weightRange)
  if (!available) return wanted

  const listed = available.flatMap(([lightest, boldest]) => (lightest === boldest ? lightest : []))
  const span = available.find(([lightest, boldest]) => lightest < boldest)
  if (!span) {
    return listed
      .filter(weight => wanted.some(range => includes([range], weight)))
      .map(weight => [weight, weight])
  }
  if (wanted.every(([lightest, boldest]) => lightest === boldest && listed.includes(lightest))) {
    return wanted
  }
  const ends = wanted.flat()
  return intersect([[Math.min(...ends), Math.max(...ends)]], [span])
}

/** A range is what makes unifont ask a variable family for a weight that it does not list. */
export function weightForUnifont([lightest, boldest]: Range, offered: FamilyMetadata): string {
  const isPlain = lightest === boldest && (offered.weights?.includes(String(lightest)) ?? true)
  return isPlain ? String(lightest) : `${lightest} ${boldest}`
}

/** Google's numbered CJK files have no name, and unifont gives them that of the file before. */
function subsetOf({ meta }: FontFaceData, characters: Range[], url: string): string | undefined {
  const label = meta?.subset?.match(/^[a-z].*/)?.[0]
  if (!label) return subsetInFileName(url, Object.keys(NAMED_SUBSETS))
  const usual = Object.hasOwn(NAMED_SUBSETS, label) && parseUnicodeRange(NAMED_SUBSETS[label])
  const isMislabelled =
    usual &&
    characters !== ALL_CHARACTERS &&
    sizeOf(intersect(characters, usual)) < sizeOf(characters) / 10
  return NUMBERED_FILE.test(url) || isMislabelled ? undefined : label
}

function urlsOf({ src }: FontFaceData, formats: string[]): string[] {
  const sources = src.filter((source): source is RemoteFontSource => {
    return 'url' in source && !/^(?:eot|embedded|svg)/.test(source.format ?? '')
  })
  const wanted = sources.filter(({ format = '' }) =>
    formats.includes(format.replace('-variations', '')),
  )
  return (wanted.length > 0 ? wanted : sources.slice(0, 1)).map(({ url }) => withScheme(url))
}

function readFace(data: FontFaceData, formats: string[]): RemoteFace {
  // Read as CSS, so that nothing but valid descriptors goes on into ours.
  const face = parseFontFace([
    ['font-family', 'x'],
    ['font-weight', [data.weight].flat().join(' ')],
    ['font-style', data.style ?? ''],
    ['font-stretch', data.stretch ?? ''],
    ['unicode-range', data.unicodeRange?.join() ?? ''],
    ['font-feature-settings', data.featureSettings ?? ''],
    ['font-variation-settings', data.variationSettings ?? ''],
  ])!
  const urls = urlsOf(data, formats)
  const init = data.meta?.init
  return {
    ...descriptionOf(face),
    urls,
    subset: subsetOf(data, face.characters, urls[0] ?? ''),
    featureSettings: printTagSettings(face.features) || undefined,
    variationSettings: printTagSettings(face.variations) || undefined,
    init: init && { ...init, headers: [...new Headers(init.headers)] },
  }
}

export function readFaces(answer: FontFaceData[], formats: string[]): RemoteFace[] {
  const faces = answer.map(data => readFace(data, formats)).filter(({ urls }) => urls.length > 0)
  // Google's WOFF is one whole file for each weight, which would take the place of all the subsets.
  const split = faces.filter(({ characters }) => characters)
  const isWholeCopy = (face: RemoteFace): boolean =>
    !face.characters &&
    split.some(other => other.style === face.style && overlaps(weightOf(other), weightOf(face)))
  // Some providers give each format as a face of its own.
  const keyOf = (face: RemoteFace): string => `${styleKey(face)}/${face.characters}/${face.subset}`
  const wanted = faces.filter(face => !isWholeCopy(face))
  const formatsOfEach = groupBy(wanted, keyOf)
  return [...formatsOfEach.values()].map(same => ({
    ...same[0],
    urls: [...new Set(same.flatMap(face => face.urls))],
  }))
}

export function checkComplete(
  faces: RemoteFace[],
  weights: Range[],
  { styles = [] }: FontDeclaration,
  provider: string,
): void {
  const remedy = 'Check `weights`, `styles`, `subsets` and `formats`.'
  if (faces.length === 0) throw new Problem(`the ${provider} provider gave no files for it`, remedy)
  const missing = [
    ...weights
      .filter(range => !faces.some(face => overlaps(weightOf(face), range)))
      .map(range => `weight ${printWeight(range)}`),
    ...styles.filter(style => !faces.some(face => styleOf(face) === style)),
  ]
  if (missing.length > 0) {
    throw new Problem(`the ${provider} provider gave no file for ${missing.join(', ')}`, remedy)
  }
}
