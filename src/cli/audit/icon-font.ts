// Tells an icon font, also one that `optimize` has cut down to a few names.
import type { FontFile } from '../../metrics/font-file.ts'
import { rangesOf, subtract } from '../../common/ranges.ts'
import { isIconFont, setsWords } from '../../metrics/classify.ts'
import { readIconNames } from '../../metrics/icon-names.ts'

const VOWELS = rangesOf('aeiou')
// What a text font joins, which may have been cut to the few letters of a logo.
const TEXT_LIGATURE = /^(?:.?.|ff.)$/

/** Such a cut has no character for any icon: only letters, which join into its names. */
export function drawsPictures(font: FontFile): boolean {
  if (isIconFont(font)) return true
  const hasLetters = subtract(VOWELS, font.characters).length === 0
  if (!hasLetters || setsWords(font)) return false
  const names = readIconNames(font, font.instance(), font.characters)
  return [...(names?.all ?? [])].some(name => !TEXT_LIGATURE.test(name))
}
