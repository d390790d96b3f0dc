// Gives each face the lines of the site's own text that it sets, to be fitted to.
import type { Line } from '../common/faces.ts'
import type { Profile } from '../metrics/profile.ts'
import type { TextKind } from '../metrics/text-statistics.ts'
import { groupBy, once, sum } from '../common/collections.ts'
import { CHARACTERS, PAIRS } from '../metrics/text-statistics.ts'
import { faceFor } from '../common/face-matching.ts'

type Indices = Map<string, number>

// Left free, the gaps between words would stretch or close to suit one headline.
const WEIGHT_OF_THE_SPACE = 0.005

const indicesOf = (texts: number[][]): Indices =>
  new Map(texts.map((codes, index) => [String.fromCodePoint(...codes), index]))
const characterIndices = once(() => indicesOf(CHARACTERS.map(code => [code])))
const pairIndices = once(() =>
  indicesOf(PAIRS.map(({ left, right }) => [CHARACTERS[left], CHARACTERS[right]])),
)

function asTextKind({ text, share }: Pick<Line, 'text' | 'share'>): TextKind {
  const letters = [...text]
  const pairs = letters.slice(1).map((letter, at) => letters[at] + letter)
  const ratesOf = (pieces: string[], indices: Indices): TextKind['characters'] =>
    pieces
      .flatMap(piece => indices.get(piece) ?? [])
      .map(index => ({ index, rate: 1 / letters.length }))
  return {
    name: text,
    share,
    isProse: true,
    isKnown: true,
    characters: ratesOf(letters, characterIndices()),
    pairs: ratesOf(pairs, pairIndices()),
  }
}

function kindsOf(lines: Line[]): TextKind[] {
  // A line in another writing system says nothing about the few Latin letters in it.
  const kinds = lines.map(asTextKind).filter(kind => kind.characters.length > kind.name.length / 2)
  const share = WEIGHT_OF_THE_SPACE * sum(kinds, kind => kind.share)
  return kinds.length > 0 ? [...kinds, asTextKind({ text: ' ', share })] : []
}

export function withLines(profiles: Profile[], lines: Line[] = []): Profile[] {
  const usual = profiles.filter(({ isOtherWidth }) => !isOtherWidth)
  const byProfile = groupBy(lines, line => faceFor(line, usual))
  return profiles.map(profile => ({ ...profile, lines: kindsOf(byProfile.get(profile) ?? []) }))
}
