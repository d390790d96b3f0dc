import type { VerticalMetrics } from '../common/faces.ts'
import type { CharacterMap } from './sfnt/cmap.ts'
import type { Tables } from './sfnt/container.ts'
import type { Kern } from './sfnt/kerning.ts'
import type { FontNames } from './sfnt/names.ts'
import type { Axis } from './sfnt/variations.ts'
import { remember } from '../common/collections.ts'
import { Problem } from '../common/problem.ts'
import { readCharacterMap } from './sfnt/cmap.ts'
import { unpack } from './sfnt/container.ts'
import { readKerning } from './sfnt/kerning.ts'
import { readNames } from './sfnt/names.ts'
import { advanceIndex, metricDelta, normalise, readAxes, readDeltas } from './sfnt/variations.ts'

/** A font at one point on its axes. Lengths are in ems, and characters are code points. */
export interface FontInstance {
  /** Linux and Android agree with Windows when the font asks for its typographic metrics, and with macOS otherwise. */
  vertical: Record<'macos' | 'windows' | 'android', VerticalMetrics>
  advance: (character: number) => number | undefined
  kern: (left: number, right: number) => number
}

export interface FontFile extends CharacterMap {
  names: FontNames
  unitsPerEm: number
  axes: Axis[]
  /** A variable font can keep the changes to its advances with its outlines, which are not read. */
  hidesVariedAdvances: boolean
  /** The font's own account of itself, which may be missing or wrong. */
  declared: {
    weight?: number
    widthClass?: number
    italic: boolean
    familyClass?: number
    panose: number[]
  }
  /** The room before a letter, in ems. WOFF2 may leave it to the outlines, which are not read. */
  leftBearing: (character: number) => number | undefined
  instance: (settings?: Record<string, number>) => FontInstance
}

const USE_TYPO_METRICS = 0x80

/** Reading is lazy, so damage can show at any call. */
export function guardAgainstDamage<Result>(read: () => Result): Result {
  try {
    return read()
  } catch (error) {
    throw error instanceof Problem
      ? error
      : new Problem('the file is damaged or cut short', 'Replace it with a whole copy.')
  }
}

function required(tables: Tables, tag: string): DataView {
  const table = tables(tag)
  if (!table) throw new RangeError(`no ${tag} table`)
  return table
}

function readVertical(
  hhea: DataView,
  os2: DataView | undefined,
  unitsPerEm: number,
  delta: (tag: string) => number,
): FontInstance['vertical'] {
  const metrics = (ascent: number, descent: number, lineGap: number): VerticalMetrics => ({
    ascent: Math.max(0, ascent) / unitsPerEm,
    descent: Math.abs(descent) / unitsPerEm,
    lineGap: Math.max(0, lineGap) / unitsPerEm,
  })
  const triple = (table: DataView, at: number): VerticalMetrics =>
    metrics(
      table.getInt16(at) + delta('hasc'),
      table.getInt16(at + 2) + delta('hdsc'),
      table.getInt16(at + 4) + delta('hlgp'),
    )
  const height = ({ ascent, descent }: VerticalMetrics): number => ascent + descent
  const apple = triple(hhea, 4)
  if (!os2) return { macos: apple, windows: apple, android: apple }

  const typographic = triple(os2, 68)
  const clipping = metrics(os2.getUint16(74) + delta('hcla'), os2.getUint16(76) + delta('hcld'), 0)
  const macos = [apple, typographic].find(height) ?? clipping
  if (os2.getUint16(62) & USE_TYPO_METRICS && height(typographic))
    return { macos, windows: typographic, android: typographic }
  // Windows adds whatever of hhea's line height its own ascent and descent leave over.
  return {
    macos,
    windows: {
      ...clipping,
      lineGap: Math.max(0, height(apple) + apple.lineGap - height(clipping)),
    },
    android: macos,
  }
}

function readFont(tables: Tables): FontFile {
  const [head, hhea, hvar, mvar, gdef] = [
    required(tables, 'head'),
    required(tables, 'hhea'),
    tables('HVAR'),
    tables('MVAR'),
    tables('GDEF'),
  ]
  const unitsPerEm = head.getUint16(18)
  if (unitsPerEm < 16 || unitsPerEm > 16384) throw new RangeError('impossible em size')
  const os2 = [tables('OS/2')].find(table => table && table.byteLength >= 78)
  const bareAdvances = tables('hmtx*')
  const advances = bareAdvances ?? required(tables, 'hmtx')
  const lastAdvance = hhea.getUint16(34) - 1
  const characterMap = readCharacterMap(
    required(tables, 'cmap'),
    required(tables, 'maxp').getUint16(4),
  )
  const { glyphs } = characterMap
  const axes = readAxes(tables('fvar'))
  const lookUpKern = readKerning(tables)
  const kerns = new Map<number, Kern | undefined>()

  function instance(settings: Record<string, number> = {}): FontInstance {
    const positions = normalise(tables, axes, settings)
    const advanceDelta = readDeltas(hvar, hvar?.getUint32(4), positions)
    const kernDelta = readDeltas(
      gdef,
      gdef && gdef.getUint16(2) >= 3 ? gdef.getUint32(14) : 0,
      positions,
    )
    return {
      vertical: readVertical(hhea, os2, unitsPerEm, tag => metricDelta(mvar, positions, tag)),
      advance(character) {
        const glyph = glyphs.get(character)
        if (glyph === undefined) return undefined
        const index = Math.min(glyph, lastAdvance)
        const units = advances.getUint16(bareAdvances ? 1 + 2 * index : 4 * index)
        return Math.round(units + (hvar ? advanceDelta(advanceIndex(hvar, glyph)) : 0)) / unitsPerEm
      },
      kern(left, right) {
        const kern = remember(kerns, left * 0x4000 + right, () =>
          glyphs.has(left) && glyphs.has(right)
            ? lookUpKern(glyphs.get(left)!, glyphs.get(right)!)
            : undefined,
        )
        return kern
          ? Math.round(
              kern.variations.reduce((units, index) => units + kernDelta(index), kern.units),
            ) / unitsPerEm
          : 0
      },
    }
  }

  return {
    ...characterMap,
    names: readNames(tables('name')),
    unitsPerEm,
    axes,
    hidesVariedAdvances: !hvar && axes.length > 0 && tables('gvar') !== undefined,
    declared: {
      weight: os2?.getUint16(4) || undefined,
      widthClass: os2?.getUint16(6),
      italic: Boolean(os2 ? os2.getUint16(62) & 0x201 : head.getUint16(44) & 2),
      familyClass: os2?.getUint8(30),
      panose: os2 ? [os2.getUint8(32), os2.getUint8(33)] : [],
    },
    leftBearing(character) {
      const glyph = glyphs.get(character)
      if (glyph === undefined || bareAdvances) return undefined
      return (
        advances.getInt16(glyph <= lastAdvance ? 4 * glyph + 2 : 2 * (lastAdvance + 1 + glyph)) /
        unitsPerEm
      )
    },
    instance,
  }
}

/** `member` is the PostScript name that picks a font from a collection, as a URL's fragment does. */
export function openFont(bytes: Uint8Array, member?: string): FontFile {
  return guardAgainstDamage(() => {
    const fonts = unpack(bytes)
    return readFont(
      (member && fonts.find(tables => readNames(tables('name')).postscript === member)) || fonts[0],
    )
  })
}
