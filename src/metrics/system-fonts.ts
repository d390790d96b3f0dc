// The installed fonts that stand in for web fonts.
import type { DatabaseFont } from './database.ts'
import type { Widths } from './widths.ts'
import { remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import data from './data/system-fonts.json'
import { findInDatabase, nearestVariant } from './database.ts'
import { inTwos, PAIRS } from './text-statistics.ts'

/** Lengths are in ems. */
export interface SystemFace {
  localNames: string[]
  /** On the database's scale. Absent for a font that we know nothing about. */
  meanWidth?: number
  widths?: Widths
  xHeight?: number
  capHeight?: number
  /** Where to find this face in a system's variable file. */
  variations?: Record<string, number>
}

export interface SystemFont {
  family: string
  /** Known for the measured fonts only. */
  platform?: 'desktop' | 'android'
  face: (bold: boolean, italic: boolean) => SystemFace
}

const ON_ANDROID = ['Roboto', 'Noto Serif', 'Droid Sans Mono']
// Since Android 12, one variable file holds every weight and the italics.
const VARIABLE_FONT = 'Roboto'

type StoredFace = (typeof data.fonts)[0]['faces']['regular']
type StoredFaces = Partial<Record<string, StoredFace>> & { regular: StoredFace }

function expand(stored: StoredFace, variations?: SystemFace['variations']): SystemFace {
  const inEms = (units: number): number => units / data.unitsPerEm
  const kerning = PAIRS.map(() => 0)
  for (const [pair, units] of inTwos(stored.kerning)) kerning[pair] = inEms(units)
  return {
    localNames: stored.localNames,
    meanWidth: inEms(stored.meanWidth),
    xHeight: inEms(stored.xHeight),
    capHeight: inEms(stored.capHeight),
    widths: { advances: stored.advances.map(inEms), kerning },
    variations,
  }
}

function styleName(bold: boolean, italic: boolean): string {
  if (bold) return italic ? 'boldItalic' : 'bold'
  return italic ? 'italic' : 'regular'
}

function measuredFont(family: string, faces: StoredFaces): SystemFont {
  const expanded = new Map<StoredFace, SystemFace>()
  return {
    family,
    face(bold, italic) {
      const stored = faces[styleName(bold, italic)] ?? faces.regular
      const variations = { wght: bold ? 700 : 400, ...(italic && { ital: 1 }) }
      const isVariable = family === VARIABLE_FONT
      return remember(expanded, stored, () => expand(stored, isVariable ? variations : undefined))
    },
  }
}

/** By its family, or one of its faces by name, such as "Arial Bold". */
export function findMeasuredFont(name: string): SystemFont | undefined {
  const isAmong = (names: string[]): boolean => names.map(familyKey).includes(familyKey(name))
  const font = data.fonts.find(({ families }) => isAmong(families))
  if (font) {
    const [family] = font.families
    const platform = ON_ANDROID.includes(family) ? 'android' : 'desktop'
    return { ...measuredFont(family, font.faces), platform }
  }
  const faces = data.fonts.flatMap(each => Object.values<StoredFace | undefined>(each.faces))
  const face = faces.find(stored => stored && isAmong(stored.localNames))
  return face && measuredFont(name, { regular: face })
}

/** The full and PostScript names that most fonts give a face. */
function usualLocalNames(family: string, bold: boolean, italic: boolean): string[] {
  const words = [...(bold ? ['Bold'] : []), ...(italic ? ['Italic'] : [])]
  const style = words.length > 0 ? words : ['Regular']
  const names = [`${family} ${style.join(' ')}`, `${family.replaceAll(' ', '')}-${style.join('')}`]
  return words.length > 0 ? names : [family, ...names]
}

function faceInDatabase(font: DatabaseFont, bold: boolean, italic: boolean): SystemFace {
  const variant = nearestVariant(font, bold ? 700 : 400, italic)
  const usual = usualLocalNames(font.family, variant.weight >= 600, variant.italic)
  return {
    localNames: [...new Set(variant.localNames.length > 0 ? variant.localNames : usual)],
    meanWidth: variant.xWidthAvg / variant.unitsPerEm,
  }
}

export async function findSystemFont(name: string): Promise<SystemFont> {
  const measured = findMeasuredFont(name)
  if (measured) return measured
  const known = await findInDatabase(name)
  if (!known) return { family: name, face: () => ({ localNames: [name] }) }
  return { family: known.family, face: (bold, italic) => faceInDatabase(known, bold, italic) }
}
