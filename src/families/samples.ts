// What a site sets in one declaration's faces, as far as the exact fit needs to know.
import type { Line, Passage, Sample, TextFont, WebFace } from '../common/faces.ts'
import type { Options } from '../options/types.ts'
import { groupBy, sum } from '../common/collections.ts'
import { styleKey } from '../common/faces.ts'
import { faceFor } from '../common/face-matching.ts'
import { parseFaceName } from '../options/face-names.ts'
import { isNameOf } from './names.ts'

/** The text of a family, and a face of each weight and style that the site has for it. */
export interface FamilyText {
  passages: Passage[]
  faces: WebFace[]
  /** Those already cut, by the faces that they were cut for. */
  lines: Map<string, Line[]>
}

const MOST_PAIRS = 600

/** Whether, of all a family's faces, one of `own` would set such text. */
export function isSetIn(own: WebFace[], font: TextFont, all: WebFace[]): boolean {
  const chosen = styleKey(faceFor(font, all) ?? own[0])
  // A face with no weight of its own may be a variable font, and so have any.
  return own.some(face => !face.weight || styleKey(face) === chosen)
}

function commonestPairs(passages: Passage[]): string[] {
  const texts = passages.toSorted((a, b) => b.share - a.share).map(({ text }) => text)
  const pairs = texts.flatMap(text => Array.from(text.slice(1), (_, at) => text.slice(at, at + 2)))
  return [...new Set(pairs)].slice(0, MOST_PAIRS).sort()
}

function sampleOf(passages: Passage[]): Sample {
  const [{ weight, italic }] = passages
  const characters = new Set(passages.flatMap(({ text }) => [...text]))
  return {
    weight,
    italic,
    share: sum(passages, ({ share }) => share),
    characters: [...characters].sort().join(''),
    pairs: commonestPairs(passages),
    hasOtherText: passages.some(({ isGuess }) => isGuess),
  }
}

/** The user's list takes the place of our own reckoning. The first in it counts most. */
function asListed(family: string, passages: Passage[], names: string[]): Passage[] {
  const listed = names.flatMap((name, at) => {
    const face = parseFaceName(name)!
    const passage = { ...face, text: '', size: 0, share: 1 / (at + 1), isGuess: true }
    return isNameOf(face.family, family) ? [passage] : []
  })
  return [...listed, ...passages.map(passage => ({ ...passage, share: 0 }))]
}

/** Gives nothing where nothing is known of the family's use. */
export function samplesFor(
  own: WebFace[],
  text: FamilyText | undefined,
  { exact }: Options,
): Sample[] | undefined {
  const { passages: found = [], faces = own } = text ?? {}
  if (!exact?.faces && found.length === 0) return undefined
  const passages = exact?.faces ? asListed(own[0].family, found, exact.faces) : found
  const byFont = groupBy(passages, ({ weight, italic }) => `${weight} ${italic}`)
  return [...byFont.values()].filter(([first]) => isSetIn(own, first, faces)).map(sampleOf)
}
