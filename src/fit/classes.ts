import type { Widths } from '../font/widths.ts'
import type { Range } from '../common/ranges.ts'
import { minBy, sum } from '../common/collections.ts'
import { CHARACTERS, TEXT_KINDS } from '../font/text-statistics.ts'
import { includes, rangesOf, subtract, unite } from '../common/ranges.ts'
import { FITTED_CHARACTERS } from './alphabets.ts'

/** Characters that always share a scale. */
export interface CharacterClass {
  characters: Range[]
  /** Indices into CHARACTERS. */
  members: number[]
}

const TOTAL_SHARE = sum(TEXT_KINDS, text => text.share)
/** How common each of CHARACTERS is, over all kinds of text. */
export const FREQUENCIES: number[] = CHARACTERS.map(() => 0)
for (const text of TEXT_KINDS) {
  for (const { index, rate } of text.characters)
    FREQUENCIES[index] += (rate * text.share) / TOTAL_SHARE
}

function classOf(characters: Range[]): CharacterClass {
  return {
    characters,
    members: CHARACTERS.flatMap((character, index) =>
      includes(characters, character) ? [index] : [],
    ),
  }
}

// Beyond Latin-1 the cases alternate, so each capital costs a range of its own. The rare ones stay with lower case.
const EXTENDED_CAPITALS = rangesOf(
  String.fromCodePoint(...CHARACTERS).replace(/[^\u0100-\u024F]|\P{Lu}/gu, ''),
)
const CAPITALS = unite([[0x41, 0x5a], [0xc0, 0xde], ...EXTENDED_CAPITALS])

/** Each class, and the number of width bands that the tight fit may cut it into. */
const LETTERS_AND_FIGURES: [Range[], number][] = [
  [
    subtract(
      [
        [0x61, 0x7a],
        [0xdf, 0x24f],
        [0x1ea0, 0x1ef9],
      ],
      CAPITALS,
    ),
    8,
  ],
  [CAPITALS, 5],
  [
    [
      [0x20, 0x20],
      [0xa0, 0xa0],
    ],
    1,
  ],
  [[[0x30, 0x30]], 1],
  [[[0x31, 0x39]], 3],
  [[[0x430, 0x491]], 5],
  [[[0x400, 0x42f]], 2],
  [[[0x3ac, 0x3ce]], 4],
  [[[0x384, 0x3ab]], 1],
]
const PUNCTUATION = subtract(
  FITTED_CHARACTERS,
  unite(LETTERS_AND_FIGURES.flatMap(([characters]) => characters)),
)
const BAND_COUNTS = [...LETTERS_AND_FIGURES.map(([, bands]) => bands), 3]

export const CLASSES: CharacterClass[] = [
  ...LETTERS_AND_FIGURES.map(([characters]) => characters),
  PUNCTUATION,
].map(classOf)
export const ONE_CLASS: CharacterClass[] = [classOf(FITTED_CHARACTERS)]
export const SPACE: number = CHARACTERS.indexOf(0x20)
export const ZERO: number = CHARACTERS.indexOf(0x30)

// A rarer character is not worth the bytes of naming it.
const RAREST_BANDED = 2e-4

function cutIntoBands(
  whole: CharacterClass,
  count: number,
  web: Widths,
  system: Widths,
): CharacterClass[] {
  const bands = whole.members
    .filter(
      index => web.advances[index] && system.advances[index] && FREQUENCIES[index] >= RAREST_BANDED,
    )
    .map(index => ({
      members: [index],
      mass: FREQUENCIES[index] * system.advances[index] ** 2,
      scale: web.advances[index] / system.advances[index],
    }))
    .sort((a, b) => a.scale - b.scale)
  // Ward's method: join the two neighbours whose joining adds the least squared error.
  while (bands.length > count) {
    const at = minBy([...bands.keys()].slice(1), index => {
      const [a, b] = [bands[index - 1], bands[index]]
      return ((a.mass * b.mass) / (a.mass + b.mass)) * (a.scale - b.scale) ** 2
    })!
    const [a, b] = [bands[at - 1], bands[at]]
    bands.splice(at - 1, 2, {
      members: [...a.members, ...b.members],
      mass: a.mass + b.mass,
      scale: (a.scale * a.mass + b.scale * b.mass) / (a.mass + b.mass),
    })
  }
  const mean = sum(bands, band => band.scale * band.mass) / sum(bands, band => band.mass)
  const typical = minBy(bands, band => Math.abs(band.scale - mean))
  const others = bands
    .filter(band => band !== typical)
    .map(({ members }) => ({
      members,
      characters: unite(members.map(index => [CHARACTERS[index], CHARACTERS[index]])),
    }))
  const taken = others.flatMap(band => band.members)
  return [
    {
      characters: subtract(whole.characters, unite(others.flatMap(band => band.characters))),
      members: whole.members.filter(index => !taken.includes(index)),
    },
    ...others,
  ]
}

/** Cuts each class into bands of characters that want nearly the same scale. */
export function widthBands(web: Widths, system: Widths): CharacterClass[] {
  return CLASSES.flatMap((whole, index) => cutIntoBands(whole, BAND_COUNTS[index], web, system))
}
