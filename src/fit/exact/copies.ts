// Decides which faces of a family can have a copy, and makes those.
import type { FontCopy } from '../../common/faces.ts'
import type { Profile } from '../../metrics/profile.ts'
import type { MeasuredProfile } from '../scales.ts'
import { dataUrlOf, isSlanted } from '../../common/faces.ts'
import { clamp, intersect, rangesOf, textOf, unite } from '../../common/ranges.ts'
import { hasColour } from '../../metrics/classify.ts'
import { descriptorsOf } from '../override-faces.ts'
import { usageShare } from '../prices.ts'
import { isMeasured } from '../scales.ts'
import { copyFont } from './copy-font.ts'
import { bestUnitsPerEm, hasTrueHeights } from './em-size.ts'

export interface Copies {
  copies: FontCopy[]
  /** Why some face has none. */
  notes: string[]
  /** The profiles that have one. */
  copied: Set<Profile>
}

const USUAL_CHARACTERS = unite([[0x20, 0x7e], ...rangesOf('\u00A0‘’“”–—')])
// A copy has one glyph for a character, so it cannot draw marks or scripts that join or stack.
const COPYABLE = /[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Common}]/u
const MOST_COPIES = 4

// The OS/2 table's flags.
const PERMISSION = 0xe
const RESTRICTED = 0x2
const NO_SUBSETS_OR_OUTLINES = 0x300

const ADOBE_TERMS = /typekit\.com\/eulas/i
const FOR_ITS_OWN_HOSTING = 'its service licenses it for its own hosting only'

function obstacleTo(profile: Profile): string | undefined {
  if (!isMeasured(profile)) return 'its file was not read'
  if (profile.mayStay) return 'with `font-display: optional` it could stay for the whole visit'
  const fonts = profile.sources.map(({ font }) => font)
  if (fonts.some(hasColour)) return 'it is a colour font'
  if (fonts.some(font => ADOBE_TERMS.test(font.notices().join()))) return FOR_ITS_OWN_HOSTING
  const isForbidden = fonts.some(({ declared: { embedding } }) => {
    return (embedding & PERMISSION) === RESTRICTED || embedding & NO_SUBSETS_OR_OUTLINES
  })
  return isForbidden ? 'its embedding flags forbid one' : undefined
}

/** Of a variable font's weights, those that sites use without naming them. */
function isWorthCopying(profile: Profile): boolean {
  const weights = isSlanted(profile) ? [400] : [400, 700]
  const isUsual = weights.some(
    weight => clamp(weight, profile.declaredWeight) === profile.measuredAt,
  )
  return isUsual && !profile.isOtherWidth
}

async function copyOf(profile: MeasuredProfile, more: string): Promise<FontCopy | undefined> {
  const extra = [...more.normalize()].filter(letter => letter.length === 1 && COPYABLE.test(letter))
  const wanted = unite([...USUAL_CHARACTERS, ...rangesOf(extra.join('').replace(/\p{C}/gu, ''))])
  const characters = intersect(profile.characters, wanted)
  const codes = Array.from(textOf(characters), letter => letter.charCodeAt(0))
  if (codes.length === 0) return undefined

  const unitsPerEm = bestUnitsPerEm(profile)
  const bytes = await copyFont(profile, codes, unitsPerEm)
  const source = {
    dataUrl: dataUrlOf(bytes, 'font/woff2'),
    hasTrueHeights: hasTrueHeights(profile.vertical, unitsPerEm),
  }
  const face = {
    ...descriptorsOf([profile]),
    ...profile.vertical,
    source,
    characters,
    sizeAdjust: 1,
  }
  return { face, bytes: bytes.length, usage: usageShare(profile) }
}

export async function makeCopies(
  profiles: Profile[],
  moreCharacters: string = '',
): Promise<Copies> {
  const made: Copies = { copies: [], notes: [], copied: new Set() }
  const byUsage = profiles.filter(isWorthCopying).sort((a, b) => usageShare(b) - usageShare(a))
  for (const profile of byUsage.slice(0, MOST_COPIES)) {
    let obstacle: string | undefined
    try {
      obstacle = obstacleTo(profile)
      const copy = obstacle ? undefined : await copyOf(profile as MeasuredProfile, moreCharacters)
      if (copy) made.copies.push(copy)
      if (copy) made.copied.add(profile)
    } catch {
      // Measuring never opens the outlines, so this is the first that is seen of their damage.
      obstacle = 'its outlines are damaged, or too intricate'
    }
    if (obstacle) made.notes.push(`no copy, since ${obstacle}`)
  }
  return made
}
