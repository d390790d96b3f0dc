import type { Range } from '../common/ranges.ts'
import { rangesOf, unite } from '../common/ranges.ts'
import { WRITING_SYSTEMS } from '../metrics/writing-systems.ts'

/** Latin, Greek, Cyrillic and their punctuation. Combining marks are left to the browser. */
export const FITTED_CHARACTERS: Range[] = [
  [0x20, 0x7e],
  [0xa0, 0x24f],
  [0x384, 0x3ce],
  [0x400, 0x45f],
  [0x490, 0x491],
  [0x1ea0, 0x1ef9],
  [0x2013, 0x2026],
  [0x2039, 0x203a],
  [0x20ac, 0x20ac],
]

/** A font file with none of these is not worth reading. */
export const COMMON_CHARACTERS: Range[] = unite([
  [0x20, 0x7e],
  [0xe0, 0xfc],
  [0x104, 0x107],
  [0x141, 0x142],
  [0x3b1, 0x3c9],
  [0x430, 0x44f],
  [0x1ea0, 0x1ef1],
  ...WRITING_SYSTEMS.flatMap(({ probe }) => rangesOf(probe)),
])
