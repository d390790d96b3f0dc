// Makes the stand-in for an icon font: its widths and heights, with a neutral mark for each icon.
import type { IconMetrics } from '../metrics/icons.ts'
import type { Glyph, Point } from '../metrics/sfnt/write-font.ts'
import { groupBy } from '../common/collections.ts'
import { compressFont } from '../metrics/sfnt/compress.ts'
import { wordLigature } from '../metrics/sfnt/word-ligature.ts'
import { writeFont } from '../metrics/sfnt/write-font.ts'

const BLANK = /[\s\p{Cf}\p{M}]/u
// In ems.
const MARK_RADIUS = 0.16
const MOST_BYTES = 2048
const LAST_SHORT_CODE = 0xffff
// In a file that is too large, widths this near to each other share a glyph.
const WIDTH_STEP = 0.03

/** A dot, in the middle of the icon's box. */
function markFor(advance: number, { unitsPerEm, vertical }: IconMetrics): Point[][] {
  const x = advance >> 1
  const y = Math.round((unitsPerEm * (vertical.ascent - vertical.descent)) / 2)
  const radius = Math.round(MARK_RADIUS * unitsPerEm)
  const corners = [
    [-1, -1],
    [-1, 1],
    [1, 1],
    [1, -1],
  ]
  return [corners.map(([dx, dy]) => ({ x: x + dx * radius, y: y + dy * radius, isOnCurve: false }))]
}

function glyphsOf(icons: IconMetrics, step: number): Glyph[] {
  const { advances, unitsPerEm, words } = icons
  const letters = new Set(words?.letters)
  const others = [...advances.keys()].filter(character => !letters.has(character))
  const isBlank = (character: number): boolean =>
    !advances.get(character) || BLANK.test(String.fromCodePoint(character))
  function widthOf(character: number): number {
    const ems = advances.get(character)!
    return Math.round(unitsPerEm * (step ? Math.exp(step * Math.round(Math.log(ems) / step)) : ems))
  }

  // Beyond U+FFFF a character map is short only if each character has a glyph of its own.
  const canShare = others.every(character => character < LAST_SHORT_CODE)
  const groups = groupBy(others, character =>
    canShare ? `${widthOf(character)} ${isBlank(character)}` : character,
  )
  const glyphs = [...groups.values()].map(characters => {
    const advance = widthOf(characters[0])
    return { characters, advance, contours: isBlank(characters[0]) ? [] : markFor(advance, icons) }
  })
  if (!words) return glyphs
  const advance = Math.round(words.advance * unitsPerEm)
  return [{ characters: words.letters, advance, contours: markFor(advance, icons) }, ...glyphs]
}

/** Where most icons are below U+FFFF, the few beyond it double the size of the file. */
function withoutRareIcons(icons: IconMetrics): IconMetrics {
  const common = [...icons.advances].filter(([character]) => character < LAST_SHORT_CODE)
  return common.length > icons.advances.size / 2 ? { ...icons, advances: new Map(common) } : icons
}

async function fileOf(icons: IconMetrics, step: number): Promise<Uint8Array> {
  const { unitsPerEm, vertical } = icons
  const inUnits = (ems: number = 0): number => Math.round(ems * unitsPerEm)
  const { ascent, descent, lineGap } = vertical
  const sfnt = writeFont({
    unitsPerEm,
    vertical: { ascent: inUnits(ascent), descent: inUnits(descent), lineGap: inUnits(lineGap) },
    xHeight: inUnits(icons.xHeight),
    capHeight: inUnits(icons.capHeight),
    glyphs: glyphsOf(icons, step),
    kerning: [],
    looks: { bold: false, italic: false },
    substitutions: icons.words && wordLigature(1),
  })
  return compressFont(sfnt)
}

/** As WOFF2. It has only characters that the font has, so it draws nothing once that has come. */
export async function makeStandIn(icons: IconMetrics): Promise<Uint8Array> {
  const whole = await fileOf(icons, 0)
  if (whole.length <= MOST_BYTES) return whole
  const common = withoutRareIcons(icons)
  const exact = await fileOf(common, 0)
  return exact.length <= MOST_BYTES ? exact : fileOf(common, WIDTH_STEP)
}
