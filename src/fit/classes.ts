// The sets of characters that may each get a scale of their own.
import type { Range } from '../common/ranges.ts'
import type { Widths } from '../metrics/widths.ts'
import { minBy, sum } from '../common/collections.ts'
import { includes, rangesOf, subtract, unite } from '../common/ranges.ts'
import { CHARACTERS, TEXT_KINDS } from '../metrics/text-statistics.ts'
import { FITTED_CHARACTERS } from './alphabets.ts'

/** Characters that always share a scale. */
export interface CharacterClass {
  characters: Range[]
  /** Indices into CHARACTERS. */
  members: number[]
}

interface WidthBand {
  members: number[]
  /** How much an error in its scale counts. */
  mass: number
  scale: number
}

const TOTAL_SHARE = sum(TEXT_KINDS, text => text.share)

/** How common each of CHARACTERS is, over all kinds of text. */
export const FREQUENCIES: number[] = CHARACTERS.map(() => 0)
for (const { characters, share } of TEXT_KINDS) {
  for (const { index, rate } of characters) FREQUENCIES[index] += (rate * share) / TOTAL_SHARE
}

export function classOf(characters: Range[]): CharacterClass {
  const members = [...CHARACTERS.keys()].filter(index => includes(characters, CHARACTERS[index]))
  return { characters, members }
}

function between(...ends: string[]): Range[] {
  return ends.map(([first, last]) => [first.charCodeAt(0), last.charCodeAt(0)])
}

// Beyond Latin-1 the cases alternate, so each capital costs a range of its own.
// The rare ones stay with lower case.
const EXTENDED_CAPITALS = String.fromCodePoint(...CHARACTERS).replace(
  /[^\u0100-\u024F]|\P{Lu}/gu,
  '',
)
const CAPITALS = unite([...between('AZ', 'ÀÞ'), ...rangesOf(EXTENDED_CAPITALS)])
const LOWER_CASE = subtract(between('az', 'ßɏ', 'Ạỹ'), CAPITALS)

/** Each class, and the number of width bands that the tight fit may cut it into. */
const LETTERS_AND_FIGURES: [Range[], number][] = [
  [LOWER_CASE, 8],
  [CAPITALS, 5],
  [rangesOf(' \u00A0'), 1],
  [between('00'), 1],
  // A price or a percentage looks wrong if its sign is of another size.
  [unite([...between('19'), ...rangesOf('$%£€')]), 3],
  [between('\u0430\u0491'), 5],
  [between('\u0400\u042F'), 2],
  [between('\u03AC\u03CE'), 4],
  [between('\u0384\u03AB'), 1],
]
const NAMED = LETTERS_AND_FIGURES.map(([characters]) => characters)
const PUNCTUATION = subtract(FITTED_CHARACTERS, unite(NAMED.flat()))
const BAND_COUNTS = [...LETTERS_AND_FIGURES.map(([, bands]) => bands), 3]

export const CLASSES: CharacterClass[] = [...NAMED, PUNCTUATION].map(classOf)
export const ONE_CLASS: CharacterClass[] = [classOf(FITTED_CHARACTERS)]
export const SPACE: number = CHARACTERS.indexOf(0x20)
export const ZERO: number = CHARACTERS.indexOf(0x30)

// A rarer character is not worth the bytes of naming it.
const RAREST_BANDED = 2e-4

function joinBands(a: WidthBand, b: WidthBand): WidthBand {
  const mass = a.mass + b.mass
  const scale = (a.scale * a.mass + b.scale * b.mass) / mass
  return { members: [...a.members, ...b.members], mass, scale }
}

/** Ward's method: joins the two neighbours whose joining adds the least squared error. */
function reduceBands(bands: WidthBand[], count: number): void {
  function costOfJoining(index: number): number {
    const [a, b] = [bands[index - 1], bands[index]]
    return ((a.mass * b.mass) / (a.mass + b.mass)) * (a.scale - b.scale) ** 2
  }
  while (bands.length > count) {
    const at = minBy([...bands.keys()].slice(1), costOfJoining)!
    bands.splice(at - 1, 2, joinBands(bands[at - 1], bands[at]))
  }
}

/** Cuts each class into bands of characters that want nearly the same scale. */
export function widthBands(web: Widths, system: Widths): CharacterClass[] {
  const isWorthNaming = (index: number): boolean =>
    web.advances[index] > 0 && system.advances[index] > 0 && FREQUENCIES[index] >= RAREST_BANDED
  return CLASSES.flatMap((whole, at) => {
    const bands = whole.members.filter(isWorthNaming).map(index => ({
      members: [index],
      mass: FREQUENCIES[index] * system.advances[index] ** 2,
      scale: web.advances[index] / system.advances[index],
    }))
    bands.sort((a, b) => a.scale - b.scale)
    reduceBands(bands, BAND_COUNTS[at])

    // The most typical band also takes the characters that are too rare for any.
    const mean = sum(bands, band => band.scale * band.mass) / sum(bands, band => band.mass)
    const typical = minBy(bands, band => Math.abs(band.scale - mean))
    const others = bands
      .filter(band => band !== typical)
      .map(({ members }) => {
        const text = String.fromCodePoint(...members.map(index => CHARACTERS[index]))
        return { members, characters: rangesOf(text) }
      })
    const rest = subtract(whole.characters, unite(others.flatMap(band => band.characters)))
    return [classOf(rest), ...others]
  })
}
