// Puts the faces of each system font in order, so that two things hold on every machine:
// - Each face loads. One whose fonts are all missing makes `document.fonts.load()` reject.
// - Whichever font a face ends up with, text is no further off than with no face at all.
// So the faces for one platform stand behind a test that proves their font to be there, and
// under them are portable faces, which suit every platform. docs/browsers.md has the cases.
import type { OverrideFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFace, SystemFont } from '../metrics/system-fonts.ts'
import type { FaceSettings } from './scales.ts'
import type { FontPair } from './portable.ts'
import { subtract, unite } from '../common/ranges.ts'
import { findMeasuredFont } from '../metrics/system-fonts.ts'
import { systemFaceFor } from './override-faces.ts'
import { arePortable, needsItalicAxis, portableFaces } from './portable.ts'
import { mostUsed } from './scales.ts'

/** Gives the faces that draw one band's alphabets with one font. */
export type FacesIn = (band: Profile[], font: SystemFont) => OverrideFace[]

export interface FamilyFit {
  /** In order of preference. */
  fonts: SystemFont[]
  bands: Profile[][]
  facesIn: FacesIn
  settings: FaceSettings
}

/** Appends other fonts' `local()` names, so that the face loads where its own font is missing. */
function withBackupFonts(face: OverrideFace, others: SystemFace[]): OverrideFace {
  if (!('localNames' in face.source)) return face
  const names = [...face.source.localNames, ...others.flatMap(other => other.localNames)]
  return { ...face, source: { localNames: [...new Set(names)] } }
}

/** A browser would move a variable font to the text's weight, and leave its italics upright. */
function withPinnedAxes(face: OverrideFace, { variations }: SystemFace): OverrideFace {
  if (!variations) return face
  const { wght, ...others } = variations
  const needed = face.weight.every(weight => weight === wght) ? others : variations
  return Object.keys(needed).length > 0 ? { ...face, variations: needed } : face
}

/** A face may claim what a later one draws, and a range with fewer gaps is shorter to write. */
function withGapsClosed(face: OverrideFace, at: number, all: OverrideFace[]): OverrideFace {
  const drawnLater = unite(all.slice(at + 1).flatMap(({ characters }) => characters))
  const { characters } = face
  const gaps = characters.slice(1).map(([next], at): Range => [characters[at][1] + 1, next - 1])
  const closed = gaps.filter(gap => subtract([gap], drawnLater).length === 0)
  return { ...face, characters: unite([...characters, ...closed]) }
}

function facesOf(band: Profile[], font: SystemFont, facesIn: FacesIn): OverrideFace[] {
  const system = systemFaceFor(mostUsed(band), font)
  const faces = facesIn(band, font).map(withGapsClosed)
  return faces.map(face => withPinnedAxes(face, system))
}

/** One band's faces for both platforms. */
function forPair(band: Profile[], pair: FontPair, family: FamilyFit): OverrideFace[] {
  const { facesIn, settings } = family
  const main = mostUsed(band)
  const android = facesOf(band, pair.android, facesIn)
  const desktop = facesOf(band, pair.desktop, facesIn).map(face => ({
    ...face,
    onlyOn: 'desktop' as const,
  }))
  if (arePortable(android, main, pair, settings)) {
    const onDesktop = systemFaceFor(main, pair.desktop)
    return [...android.map(face => withBackupFonts(face, [onDesktop])), ...desktop]
  }

  const portable = portableFaces(band, android, pair, settings)
  // The test for Android proves only that there is a Roboto.
  const roboto = findMeasuredFont('Roboto')!.face(false, false)
  const onlyOn = needsItalicAxis(main, pair) ? 'recent-android' : 'android'
  const needsRoboto = pair.android.family !== 'Roboto'
  return [
    ...portable.map(([face, system]) => withPinnedAxes(face, system)),
    ...android.map((face): OverrideFace => ({
      ...withBackupFonts(face, needsRoboto ? [roboto] : []),
      onlyOn,
    })),
    ...desktop,
  ]
}

const ORDER = [undefined, 'android', 'recent-android', 'desktop']

/** The result has the preferred font last, since the last face that loads wins. */
export function forEveryPlatform(
  family: FamilyFit,
  beyondAlphabets: OverrideFace[],
): OverrideFace[] {
  const { fonts, bands, facesIn } = family
  const [desktop, android] = ['desktop', 'android'].map(platform =>
    fonts.find(font => font.platform === platform),
  )
  const pair = desktop && android && { desktop, android }
  // The two count as one font, at the rank of the first.
  const paired = fonts.filter(font => pair && (font === desktop || font === android))

  const byRank = fonts.map((font, rank) => {
    const faces = bands.flatMap(band => {
      if (font === paired[1]) return []
      const own = font === paired[0] ? forPair(band, pair!, family) : facesOf(band, font, facesIn)
      // Where a face loads only by a font of higher rank, that font's own face draws in its place.
      const preferred = fonts.slice(0, rank).map(each => systemFaceFor(mostUsed(band), each))
      return own.map(face => withBackupFonts(face, preferred))
    })
    return ORDER.flatMap(onlyOn => faces.filter(face => face.onlyOn === onlyOn))
  })

  // Where these lack a writing system, a face that ends up with one leaves it to the next face.
  const regulars = fonts.toReversed().map(font => font.face(false, false))
  return [
    ...beyondAlphabets.map(face => withBackupFonts(face, regulars)),
    ...byRank.reverse().flat(),
  ]
}
