// Finds the places where a stylesheet's stacks name a family.
import type { Styles } from './styles.ts'
import type { Stack } from './stack.ts'
import type { Declaration, Stylesheet } from './stylesheet.ts'
import { familyKey } from '../../common/faces.ts'
import { isGeneric } from './family-names.ts'
import { isCustomProperty } from './styles.ts'
import { VALUE_RULE } from './stylesheet.ts'
import { isFamilyName, looksLikeWebFont } from './stack.ts'

export interface Mention {
  name: string
  key: string
  /** Where the name ends, and so where its override goes. */
  end: number
  declaration: Declaration
  stack: Stack
  leadsStack: boolean
  /** It is surely a family's name, and not that of a font that systems come with. */
  mayBeWebFont: boolean
}

// A quotation mark, or a word that is not a number, a colour or the name of a function.
const MAY_HOLD_NAME = /["']|(?:^|[\s,)])(?![\d.#+!*/]|-[\d.-])[^\s,()]+(?:[\s,)]|$)/
// As in `font: 0/0 a`, where any word would do for the family.
const HIDES_TEXT = /^\s*0[a-z]*\s*\//

/** The declarations that could be font stacks, whatever the rest of the site says. */
export function possibleStacks(
  sheet: Stylesheet,
  isWanted: (property: string, value: string) => boolean = () => true,
): { declaration: Declaration; stack: Stack }[] {
  return sheet.declarations.flatMap(declaration => {
    const value = sheet.css.slice(declaration.start, declaration.end)
    const isCandidate = MAY_HOLD_NAME.test(value) && isWanted(declaration.property, value)
    const stack = isCandidate && sheet.stackOf(declaration)
    return stack ? [{ declaration, stack }] : []
  })
}

function isSurelyStack(property: string, { entries }: Stack, styles: Styles): boolean {
  if (property === 'font' || property === 'font-family') return true
  return (
    entries.some(entry => entry.generic) ||
    /font-?family/i.test(property) ||
    styles.isFontVariable(property)
  )
}

/** A bare word may be a colour or an animation that shares a font's name. */
function isLikelyStack(property: string, { entries }: Stack, styles: Styles): boolean {
  const isNamedForFonts = /font|family|face|text/i.test(property)
  const known = entries.filter(entry => styles.families.has(familyKey(entry.name)))
  return known.some(entry => entry.quoted || entries.length > 1 || isNamedForFonts)
}

/** Most custom properties hold colours and lengths, and are not worth parsing. */
function mayBeStack(property: string, value: string, styles: Styles): boolean {
  if (!isCustomProperty(property) || /font/i.test(property) || styles.isFontVariable(property)) {
    return true
  }
  if (value.includes('\\')) return true
  if (/^\s*url\(/i.test(value)) return false
  const words = value.match(/[\w-]+/g) ?? []
  if (words.some(isGeneric)) return true
  const text = familyKey(value)
  return [...styles.families.keys()].some(key => text.includes(key.split(' ')[0]))
}

export function findMentions(sheet: Stylesheet, styles: Styles): Mention[] {
  const candidates = possibleStacks(sheet, (property, value) => mayBeStack(property, value, styles))
  return candidates.flatMap(({ declaration, stack }) => {
    const isSure = isSurelyStack(declaration.property, stack, styles)
    if (!isSure && !isLikelyStack(declaration.property, stack, styles)) return []

    const hidesText = HIDES_TEXT.test(sheet.css.slice(declaration.start, declaration.end))
    return stack.entries.flatMap((entry, index): Mention[] => {
      const { name, end } = entry
      const key = familyKey(name)
      const isValueName = !entry.quoted && sheet.valueNames.has(name)
      if (!isFamilyName(entry) || isValueName || !(isSure || styles.families.has(key))) return []
      const leadsStack = index === 0
      const mayBeWebFont = isSure && !hidesText && looksLikeWebFont(entry, leadsStack)
      return [{ name, key, end, declaration, stack, leadsStack, mayBeWebFont }]
    })
  })
}

/** A longer value could break a property's other uses. Looking for them is slow: ask last. */
export function canExtend({ declaration, stack }: Mention, styles: Styles): boolean {
  const { property } = declaration
  const { entries } = stack
  if (entries.length > 1 && entries.at(-1)!.generic) return true
  if (property.startsWith(VALUE_RULE)) return /font|family|face/i.test(property)
  return !isCustomProperty(property) || !styles.hasOtherUse(property)
}

export function stackNames({ entries }: Stack, family: string): boolean {
  return entries.some(entry => familyKey(entry.name) === familyKey(family))
}
