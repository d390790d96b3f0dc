import type { Widths } from './widths.ts'
import { remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import data from './data/system-fonts.json'
import { findInDatabase, nearestVariant } from './database.ts'
import { PAIRS } from './text-statistics.ts'

export interface SystemFace {
  localNames: string[]
  /** On the database's scale, in ems. Absent for a font that we know nothing about. */
  meanWidth?: number
  widths?: Widths
}

export interface SystemFont {
  family: string
  face: (bold: boolean, italic: boolean) => SystemFace
}

type StoredFace = (typeof data.fonts)[0]['faces']['regular']
type StoredFaces = Partial<Record<'bold' | 'italic' | 'boldItalic', StoredFace>> & {
  regular: StoredFace
}

function expand(stored: StoredFace): SystemFace {
  const kerning = PAIRS.map(() => 0)
  for (let at = 0; at < stored.kerning.length; at += 2)
    kerning[stored.kerning[at]] = stored.kerning[at + 1] / data.unitsPerEm
  return {
    localNames: stored.localNames,
    meanWidth: stored.meanWidth / data.unitsPerEm,
    widths: { advances: stored.advances.map(units => units / data.unitsPerEm), kerning },
  }
}

function measuredFont(family: string, faces: StoredFaces): SystemFont {
  const expanded = new Map<StoredFace, SystemFace>()
  return {
    family,
    face(bold, italic) {
      const stored =
        faces[bold ? (italic ? 'boldItalic' : 'bold') : italic ? 'italic' : 'regular'] ??
        faces.regular
      return remember(expanded, stored, () => expand(stored))
    },
  }
}

/** By its family, or one of its faces by name, such as "Arial Bold". */
export function findMeasuredFont(name: string): SystemFont | undefined {
  const matches = (names: string[]): boolean =>
    names.some(candidate => familyKey(candidate) === familyKey(name))
  const font = data.fonts.find(({ families }) => matches(families))
  if (font) return measuredFont(font.families[0], font.faces)
  const face = data.fonts
    .flatMap(({ faces }) => Object.values<StoredFace | undefined>(faces))
    .find(stored => stored && matches(stored.localNames))
  return face && measuredFont(name, { regular: face })
}

export async function findSystemFont(name: string): Promise<SystemFont> {
  const measured = findMeasuredFont(name)
  if (measured) return measured
  const known = await findInDatabase(name)
  return {
    family: known?.family ?? name,
    face(bold, italic) {
      if (!known) return { localNames: [name] }
      const variant = nearestVariant(known, bold ? 700 : 400, italic)
      const style = [
        ...(variant.weight >= 600 ? ['Bold'] : []),
        ...(variant.italic ? ['Italic'] : []),
      ]
      const usualNames = [
        ...(style.length > 0 ? [] : [known.family]),
        `${known.family} ${style.join(' ') || 'Regular'}`,
        `${known.family.replaceAll(' ', '')}-${style.join('') || 'Regular'}`,
      ]
      return {
        localNames: [...new Set(variant.localNames.length > 0 ? variant.localNames : usualNames)],
        meanWidth: variant.xWidthAvg / variant.unitsPerEm,
      }
    },
  }
}
