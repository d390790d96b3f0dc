// Decides which faces of a family can have a copy, and makes those.
import type { Copy, FontCopy, Sample } from '../../common/faces.ts'
import type { Range } from '../../common/ranges.ts'
import type { Profile } from '../../metrics/profile.ts'
import type { MeasuredProfile } from '../scales.ts'
import { groupBy, sum } from '../../common/collections.ts'
import { dataUrlOf, isSlanted } from '../../common/faces.ts'
import { clamp, intersect, rangesOf, sizeOf, textOf, unite } from '../../common/ranges.ts'
import { hasColour } from '../../metrics/classify.ts'
import { codesOf } from '../../metrics/sfnt/pack.ts'
import { faceFor } from '../../common/face-matching.ts'
import { descriptorsOf } from '../override-faces.ts'
import { usageShare } from '../prices.ts'
import { isMeasured } from '../scales.ts'
import { forbidsCopies, hasAdobeTerms } from '../../metrics/embedding.ts'
import { copyFont } from './copy-font.ts'
import { bestUnitsPerEm, hasTrueHeights } from './em-size.ts'

export interface CopySettings {
  /** What the site sets in the family, if that is known. */
  samples?: Sample[]
  /** What the user adds to the usual characters. */
  moreCharacters?: string
  /** It comes from a service that licenses its fonts for its own hosting only. */
  isRented?: boolean
}

export interface Copies {
  copies: FontCopy[]
  /** Why some face has none. */
  notes: string[]
  /** The profiles that have one. */
  copied: Set<Profile>
}

interface Wanted {
  profile: Profile
  samples: Sample[]
  usage: number
}

const USUAL_CHARACTERS = unite([[0x20, 0x7e], ...rangesOf('\u00A0‘’“”–—')])
// Enough for a headline whose words are not known.
const PLAIN_CHARACTERS = unite([
  [0x41, 0x5a],
  [0x61, 0x7a],
  ...rangesOf(" 0123456789.,:!?&'’-\u00A0"),
])
// Any text may have a space, and `ch` is the width of the zero.
const LEAST_CHARACTERS = ' 0'
// A copy has one glyph for a character, so it cannot draw marks, or letters that join or stack.
const COPYABLE =
  /^(?!\p{C}|\p{Extended_Pictographic}(?<![©®™]))[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Common}]$/u
const MOST_COPIES = 8
const MOST_GUESSES = 4
// A family that no text was seen in comes after those that some was.
const UNSEEN_SHARE = 0.01

function obstacleTo(profile: Profile, { isRented }: CopySettings): string | undefined {
  const fonts = profile.sources.map(({ font }) => font)
  if (isRented || fonts.some(hasAdobeTerms)) {
    return 'its service licenses it for its own hosting only'
  }
  if (!isMeasured(profile)) return 'its file was not read'
  if (profile.mayStay) return 'with `font-display: optional` it could stay for the whole visit'
  if (fonts.some(hasColour)) return 'it is a colour font'
  return fonts.some(forbidsCopies) ? 'its embedding flags forbid one' : undefined
}

/** Of a variable font's weights, those that sites use without naming them. */
function isUsual(profile: Profile): boolean {
  const weights = isSlanted(profile) ? [400] : [400, 700]
  return weights.some(weight => clamp(weight, profile.declaredWeight) === profile.measuredAt)
}

/** The most used first. */
function facesToCopy(all: Profile[], given: Sample[] | undefined): Wanted[] {
  const profiles = all.filter(({ isOtherWidth }) => !isOtherWidth)
  const guessed = profiles.filter(isUsual).map(profile => {
    return { profile, samples: [], usage: UNSEEN_SHARE * usageShare(profile) }
  })
  const byProfile = groupBy(profiles.length > 0 ? (given ?? []) : [], each =>
    faceFor(each, profiles)!,
  )
  const seen = [...byProfile].map(([profile, samples]) => {
    return { profile, samples, usage: sum(samples, ({ share }) => share) }
  })
  const used = (given ? seen : guessed).filter(({ usage }) => usage > 0)
  return used.sort((a, b) => b.usage - a.usage).slice(0, given ? MOST_COPIES : MOST_GUESSES)
}

function copyable(text: string): Range[] {
  const letters = [...text.normalize()].filter(each => each.length === 1 && COPYABLE.test(each))
  return rangesOf(letters.join(''))
}

/** One with the characters that the face is seen to need, and one with all the usual ones too. */
async function copyOf(wanted: Wanted, more: string = ''): Promise<FontCopy | undefined> {
  const { profile, samples, usage } = wanted
  const pairs = samples.flatMap(sample => sample.pairs)
  const hasOtherText = samples.length === 0 || samples.some(sample => sample.hasOtherText)
  const seen = copyable(LEAST_CHARACTERS + more + samples.map(each => each.characters).join(''))
  const [needed, usual] = [hasOtherText ? PLAIN_CHARACTERS : [], USUAL_CHARACTERS].map(others =>
    intersect(profile.characters, unite([...seen, ...others])),
  )
  if (sizeOf(needed) === 0) return undefined

  const measured = profile as MeasuredProfile
  const unitsPerEm = bestUnitsPerEm(measured)
  const descriptors = { ...descriptorsOf([profile]), ...profile.vertical, sizeAdjust: 1 }
  async function copyIn(ranges: Range[], isForAnyText: boolean): Promise<Copy> {
    const characters = codesOf(textOf(ranges))
    const bytes = await copyFont({ profile: measured, unitsPerEm, characters, pairs, isForAnyText })
    const source = {
      dataUrl: dataUrlOf(bytes, 'font/woff2'),
      hasTrueHeights: hasTrueHeights(profile.vertical, unitsPerEm),
    }
    return { face: { ...descriptors, source, characters: ranges }, bytes: bytes.length }
  }
  return { usage, short: await copyIn(needed, hasOtherText), full: await copyIn(usual, true) }
}

export async function makeCopies(profiles: Profile[], settings: CopySettings): Promise<Copies> {
  const made: Copies = { copies: [], notes: [], copied: new Set() }
  for (const wanted of facesToCopy(profiles, settings.samples)) {
    let obstacle: string | undefined
    try {
      obstacle = obstacleTo(wanted.profile, settings)
      const copy = obstacle ? undefined : await copyOf(wanted, settings.moreCharacters)
      if (copy) made.copies.push(copy)
      if (copy) made.copied.add(wanted.profile)
    } catch {
      // Measuring never opens the outlines, so this is the first that is seen of their damage.
      obstacle = 'its outlines are damaged, or too intricate'
    }
    if (obstacle) made.notes.push(`no copy, since ${obstacle}`)
  }
  return made
}
