// Puts the faces of each system font in order, and keeps every one of them loadable. A face whose
// fonts are all missing makes `document.fonts.load()` reject, and an app may be waiting on that.
import type { OverrideFace } from '../common/faces.ts'
import type { Range } from '../common/ranges.ts'
import type { Profile } from '../metrics/profile.ts'
import type { SystemFace, SystemFont } from '../metrics/system-fonts.ts'
import { subtract, unite } from '../common/ranges.ts'
import { systemFaceFor } from './override-faces.ts'
import { mostUsed } from './scales.ts'

/** Where it loads only by one of these, a later face draws in its place. */
function endingIn(face: OverrideFace, others: SystemFace[]): OverrideFace {
  if (!('localNames' in face.source)) return face
  const names = [...face.source.localNames, ...others.flatMap(other => other.localNames)]
  return { ...face, source: { localNames: [...new Set(names)] } }
}

/** A browser would move a variable font to the text's weight, and leave its italics upright. */
function asMeasured(face: OverrideFace, { variations }: SystemFace): OverrideFace {
  if (!variations) return face
  const { wght, ...others } = variations
  const needed = face.weight.every(weight => weight === wght) ? others : variations
  return Object.keys(needed).length > 0 ? { ...face, variations: needed } : face
}

/** A face may claim what a later one draws, and a range with fewer gaps is shorter to write. */
function withGapsClosed(face: OverrideFace, later: OverrideFace[]): OverrideFace {
  const drawnLater = unite(later.flatMap(({ characters }) => characters))
  const { characters } = face
  const gaps = characters.slice(1).map(([next], at): Range => [characters[at][1] + 1, next - 1])
  const closed = gaps.filter(gap => subtract([gap], drawnLater).length === 0)
  return { ...face, characters: unite([...characters, ...closed]) }
}

/**
 * `byFont` has the faces of each band, for each font in order of preference. The result has the
 * preferred last, since the last face that loads wins.
 */
export function forEveryPlatform(
  byFont: Map<SystemFont, OverrideFace[][]>,
  bands: Profile[][],
  scripts: OverrideFace[],
): OverrideFace[] {
  const fonts = [...byFont.keys()]
  const fitsAndroid = fonts.some(({ platform }) => platform === 'android')

  function facesOf(font: SystemFont, rank: number): OverrideFace[] {
    const mark = fitsAndroid && font.platform === 'desktop' && { isForDesktop: true }
    return byFont.get(font)!.flatMap((faces, band) => {
      const systemFace = (of: SystemFont): SystemFace => systemFaceFor(mostUsed(bands[band]), of)
      const preferred = fonts.slice(0, rank).map(systemFace)
      return faces
        .map((face, at) => withGapsClosed(face, faces.slice(at + 1)))
        .map(face => ({ ...asMeasured(endingIn(face, preferred), systemFace(font)), ...mark }))
    })
  }

  const regulars = fonts.toReversed().map(font => font.face(false, false))
  const loadable = scripts.map(face => endingIn(face, regulars))
  return [
    ...loadable.filter(face => !face.isForDesktop),
    ...fonts.map(facesOf).reverse().flat(),
    ...loadable.filter(face => face.isForDesktop),
  ]
}
