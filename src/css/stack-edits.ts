import type { Insertion } from '../common/insertions.ts'
import type { Site } from './site.ts'
import type { Stack, StackEntry } from './stack.ts'
import type { Declaration, Stylesheet } from './stylesheet.ts'
import { familyKey } from '../common/faces.ts'
import { isKeyword, isUsuallyInstalled } from './family-names.ts'
import { isCustomProperty } from './site.ts'
import { quote } from './tokens.ts'

export interface StackContext {
  site: Site
  /** Whether faces may stand in stylesheets that `site` has not seen. An override name with no face does no harm. */
  partial: boolean
  /** Gives nothing for a family that is to be left alone. */
  overrideName: (family: string) => string | undefined
}

// A quotation mark, or a word that is not a number, a colour or the name of a function.
const MAY_HOLD_NAME = /["']|(?:^|[\s,)])(?![\d.#+!*/]|-[\d.-])[^\s,()]+(?:[\s,)]|$)/
const FALLBACK_NAME = /[ _-](?:override|fallback)(?:$|[ _:])/i

function mayBeWebFont({ name, quoted }: StackEntry, leadsStack: boolean): boolean {
  return (
    name.trim() !== '' &&
    (quoted || !isKeyword(name)) &&
    !isUsuallyInstalled(name, leadsStack) &&
    !FALLBACK_NAME.test(name)
  )
}

/** Which of a declaration's names may be taken for families: all, only those of known web fonts, or none. */
function trustIn(
  { property }: Declaration,
  { entries }: Stack,
  site: Site,
): 'all' | 'known' | 'none' {
  if (!isCustomProperty(property)) return 'all'
  const sure =
    site.fontVariables.has(property) ||
    entries.some(entry => entry.generic) ||
    /font-?family/i.test(property)
  // A bare word may be a colour or an animation that shares a font's name.
  const likely = entries.some(
    entry =>
      site.families.has(familyKey(entry.name)) &&
      (entry.quoted || entries.length > 1 || /font|family|face|text/i.test(property)),
  )
  return sure ? 'all' : likely ? 'known' : 'none'
}

/** A longer value could break a custom property's other uses. Looking for them is slow, so this is asked last. */
function isUnsafeToExtend({ property }: Declaration, { entries }: Stack, site: Site): boolean {
  const endsInGeneric = entries.length > 1 && entries.at(-1)!.generic
  return isCustomProperty(property) && !endsInGeneric && site.hasOtherUse(property)
}

/** The insertions that put each override after its family, and the keys of the families that the stacks name. */
export function editStacks(
  sheet: Stylesheet,
  { site, partial, overrideName }: StackContext,
): { insertions: Insertion[]; named: Set<string> } {
  const insertions: Insertion[] = []
  const named = new Set<string>()
  for (const declaration of sheet.declarations) {
    if (!MAY_HOLD_NAME.test(sheet.css.slice(declaration.start, declaration.end))) continue
    const stack = sheet.stackOf(declaration)
    const trust = stack ? trustIn(declaration, stack, site) : 'none'
    if (!stack || trust === 'none') continue

    const present = new Set(stack.entries.map(entry => familyKey(entry.name)))
    const overrides = new Set<string>()
    for (const [index, entry] of stack.entries.entries()) {
      const key = familyKey(entry.name)
      if (entry.generic || overrides.has(key)) continue
      const known =
        site.families.has(key) &&
        (entry.quoted || !/^(?:inherit|initial|unset|revert|default)$/.test(key))
      if (!known && !(partial && trust === 'all' && mayBeWebFont(entry, index === 0))) continue
      if (isUnsafeToExtend(declaration, stack, site)) break
      const override = overrideName(site.families.get(key) ?? entry.name)
      if (override === undefined) continue
      named.add(key)
      overrides.add(familyKey(override))
      if (!present.has(familyKey(override)))
        insertions.push({ at: entry.end, text: `, ${quote(override)}` })
      present.add(familyKey(override))
    }
  }
  return { insertions, named }
}
