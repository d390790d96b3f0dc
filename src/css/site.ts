import type { Category } from '../common/faces.ts'
import type { Stack } from './stack.ts'
import type { Declaration, Stylesheet } from './stylesheet.ts'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { categoryOfGeneric } from './family-names.ts'
import { parseFontServiceUrl } from './font-service.ts'

/** What a set of stylesheets says about fonts. No answer depends on their order. */
export interface Site {
  /** The declared spelling of each web font, by key. */
  families: Map<string, string>
  /** Custom properties that end up in a font stack. */
  fontVariables: Set<string>
  /** Whether a longer value would break some use of the custom property. */
  hasOtherUse: (variable: string) => boolean
  /** The generic families that follow this one in stacks. */
  genericsAfter: (family: string) => Category[]
}

export function isCustomProperty(property: string): boolean {
  return property.startsWith('--')
}

function familiesOf(sheet: Stylesheet): string[] {
  return [
    ...sheet.faces.filter(({ face }) => face.urls.length > 0).map(({ face }) => face.family),
    ...sheet.imports
      .flatMap(({ url }) => parseFontServiceUrl(url)?.families ?? [])
      .map(({ family }) => family),
  ]
}

export function describeSite(sheets: Stylesheet[], otherFamilies: string[] = []): Site {
  const byProperty = groupBy(
    sheets.flatMap(sheet => sheet.declarations.map(declaration => ({ sheet, declaration }))),
    ({ declaration }) => declaration.property,
  )
  const fontStacks: Stack[] = []
  const reached = new Set(['font', 'font-family'])
  for (const property of reached) {
    for (const { sheet, declaration } of byProperty.get(property) ?? []) {
      const stack = sheet.stackOf(declaration)
      if (stack) fontStacks.push(stack)
      for (const { name } of stack?.variables ?? []) reached.add(name)
    }
  }

  const otherUses = new Map<string, boolean>()
  function hasOtherUse(variable: string): boolean {
    if (otherUses.has(variable)) return otherUses.get(variable)!
    // Set first, so that properties that refer to each other end the search.
    otherUses.set(variable, false)
    const found = sheets.some(sheet =>
      sheet.usesOf(variable).some(offset => !isStackEntry(sheet, offset)),
    )
    otherUses.set(variable, found)
    return found
  }

  function isStackEntry(sheet: Stylesheet, offset: number): boolean {
    const declaration: Declaration | undefined = sheet.declarations.find(
      ({ start, end }) => start <= offset && offset < end,
    )
    if (
      !declaration ||
      !sheet.stackOf(declaration)?.variables.some(({ start }) => start === offset)
    )
      return false
    return !isCustomProperty(declaration.property) || !hasOtherUse(declaration.property)
  }

  const generics = new Map<string, Category[]>()
  for (const { entries } of fontStacks) {
    const category = entries
      .filter(entry => entry.generic)
      .map(entry => categoryOfGeneric(entry.name))
      .find(Boolean)
    for (const { name } of category ? entries : [])
      remember(generics, familyKey(name), () => []).push(category!)
  }

  return {
    families: new Map(
      [...sheets.flatMap(familiesOf), ...otherFamilies]
        .sort()
        .map(family => [familyKey(family), family]),
    ),
    fontVariables: new Set([...reached].filter(isCustomProperty)),
    hasOtherUse,
    genericsAfter: family => generics.get(familyKey(family)) ?? [],
  }
}

export function joinSites(a: Site, b: Site): Site {
  return {
    families: new Map([...a.families, ...b.families]),
    fontVariables: new Set([...a.fontVariables, ...b.fontVariables]),
    hasOtherUse: variable => a.hasOtherUse(variable) || b.hasOtherUse(variable),
    genericsAfter: family => [...a.genericsAfter(family), ...b.genericsAfter(family)],
  }
}
