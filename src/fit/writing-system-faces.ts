// The faces for writing systems beyond Latin, Greek and Cyrillic. Each has only one scale, since
// letters cannot join across faces.
import type { OverrideFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Profile } from '../metrics/profile.ts'
import type { WritingSystem } from '../metrics/writing-systems.ts'
import { includes, intersect, rangesOf, sizeOf, unite } from '../common/ranges.ts'
import { commonCharacters, JOINERS, WRITING_SYSTEMS } from '../metrics/writing-systems.ts'
import { SPACE } from './classes.ts'
import { coveredBy, localFace } from './override-faces.ts'
import { isMeasured, meanByUsage, mostUsed } from './scales.ts'

// Those of Noto Sans CJK, which Android draws with, less a pixel at the usual sizes.
const CJK_ASCENT = 1.14
const CJK_DESCENT = 0.27
const KANA_AND_PUNCTUATION: Range[] = [
  [0x3000, 0x30ff],
  [0xff01, 0xff5e],
]

function hasAll(characters: Range[], text: string): boolean {
  return [...text].every(letter => includes(characters, letter.charCodeAt(0)))
}

export function writingSystemsOf({ characters, sources }: Profile): WritingSystem[] {
  const present = WRITING_SYSTEMS.filter(({ probe }) => hasAll(characters, probe))
  const cjk = present.filter(({ common }) => common)
  const name = sources[0]?.font.names.family ?? ''
  const ownCjk = cjk.find(({ common }) => common!.region.test(name)) ?? cjk[0]
  return present.filter(writingSystem => !writingSystem.common || writingSystem === ownCjk)
}

/**
 * A line is as tall as its tallest font. If that is the web font, one fitted character sets it.
 * If it is the installed one, every character needs fitting, which takes thousands of ranges.
 */
export function cjkCharactersToFit(profile: Profile, { common }: WritingSystem): Range[] {
  const { ascent, descent } = profile.vertical
  if (!common || (ascent >= CJK_ASCENT && descent >= CJK_DESCENT)) return []
  return unite([...KANA_AND_PUNCTUATION, ...rangesOf(commonCharacters(common))])
}

function charactersOf(band: Profile[], writingSystem: WritingSystem): Range[] {
  const own = intersect(coveredBy(band), writingSystem.characters)
  if (!writingSystem.common) return unite([...own, JOINERS])
  const wanted = unite([
    ...KANA_AND_PUNCTUATION,
    ...cjkCharactersToFit(mostUsed(band), writingSystem),
  ])
  // A whole run costs no more than the part of it that is wanted.
  return own.filter(run => sizeOf(intersect([run], wanted)) > 0)
}

/** `fittedSpace` is the width that a space has in the fallback on Android. */
export function writingSystemFaces(
  band: Profile[],
  fittedSpace: number | undefined,
): OverrideFace[] {
  const main = mostUsed(band)
  const { bold } = main.looks
  const style = bold ? 'bold' : 'regular'
  return writingSystemsOf(main).flatMap(writingSystem => {
    const characters = charactersOf(band, writingSystem)
    if (characters.length === 0) return []
    const names = writingSystem.unmeasured[style]
    const heightsAlone = localFace(band, names, { characters, scale: main.sources[0].scale })
    if (!writingSystem.measured || !main.words[writingSystem.name]) return [heightsAlone]

    const scale = meanByUsage(band, profile => {
      const words = profile.words[writingSystem.name]
      // A Latin face draws the spaces between the words, so the words make up for their error.
      const space = isMeasured(profile) ? profile.widths.advances[SPACE] : 0
      const spaceError = space && fittedSpace ? fittedSpace - space : 0
      return (words.web - spaceError) / words[style]
    })
    const onAndroid = localFace(band, writingSystem.measured.names[style], { characters, scale })
    const other = !bold && writingSystem.measured.otherVersion
    const inOtherVersion = other
      ? [localFace(band, other.names, { characters, scale: scale / other.relativeWidth })]
      : []
    // The last wins on a desktop. Android has no glyphs for it, and so goes on to its own.
    return [...inOtherVersion, onAndroid, heightsAlone]
  })
}
