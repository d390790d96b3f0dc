import type { Category, TextSettings } from '../../common/faces.ts'
import type { Stack } from './stack.ts'
import type { Stylesheet } from './stylesheet.ts'
import { groupBy, lastStartingBy, once, sum } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { categoryOfGeneric } from './family-names.ts'
import { joinTextSettings, readTextSettings } from './text-settings.ts'

/** The spelling of each family, by its key. */
export type Families = Map<string, string>

/** What a set of stylesheets says about fonts. No answer depends on their order. */
export interface Styles {
  sheets: () => Stylesheet[]
  /** The web fonts that are declared. */
  families: Families
  /** Whether the custom property ends up in a font stack. */
  isFontVariable: (variable: string) => boolean
  /** Whether a longer value would break some use of the custom property. */
  hasOtherUse: (variable: string) => boolean
  /** How many stacks have a generic family of that category after this one. */
  timesFollowedBy: (family: string, category: Category) => number
  /** Whether the stylesheets hold the family's files themselves, so that it draws at once. */
  isInline: (family: string) => boolean
  text: () => TextSettings
}

export function isCustomProperty(property: string): boolean {
  return property.startsWith('--')
}

export function byFamilyKey(names: string[]): Families {
  return new Map(names.toSorted().map(name => [familyKey(name), name]))
}

/** The stacks that set some text's font, and the properties that they pass through. */
function traceFontStacks(sheets: Stylesheet[]): { stacks: Stack[]; properties: Set<string> } {
  const declarations = sheets.flatMap(sheet =>
    sheet.declarations.map(declaration => ({ sheet, declaration })),
  )
  const byProperty = groupBy(declarations, ({ declaration }) => declaration.property)
  const stacks: Stack[] = []
  const properties = new Set(['font', 'font-family'])
  for (const property of properties) {
    for (const { sheet, declaration } of byProperty.get(property) ?? []) {
      const stack = sheet.stackOf(declaration)
      if (!stack) continue
      stacks.push(stack)
      for (const { name } of stack.variables) properties.add(name)
    }
  }
  return { stacks, properties }
}

/** The property in whose value a `var()` stands as a whole entry of a stack. */
function stackPropertyAt(sheet: Stylesheet, offset: number): string | undefined {
  const declaration = lastStartingBy(sheet.declarations, offset)
  if (!declaration || offset >= declaration.end) return undefined
  const isEntry = sheet.stackOf(declaration)?.variables.some(({ start }) => start === offset)
  return isEntry ? declaration.property : undefined
}

function otherUseFinder(sheets: Stylesheet[]): Styles['hasOtherUse'] {
  const answers = new Map<string, boolean>()
  const usesByName = once(() => {
    const uses = sheets.flatMap(sheet => sheet.variableUses().map(use => ({ ...use, sheet })))
    return groupBy(uses, ({ name }) => name)
  })
  return variable => {
    // The properties that its value flows into. A loop, since the chain can be thousands long.
    const reached = new Set([variable])
    for (const name of reached) {
      if (answers.get(name) === false) continue
      const users = answers.has(name)
        ? [undefined]
        : (usesByName().get(name) ?? []).map(({ sheet, at }) => stackPropertyAt(sheet, at))
      if (users.includes(undefined)) {
        answers.set(variable, true)
        return true
      }
      for (const user of users) if (isCustomProperty(user!)) reached.add(user!)
    }
    for (const name of reached) answers.set(name, false)
    return false
  }
}

/** The category of a stack's first generic family, with the key of each of its entries. */
function genericsIn({ entries }: Stack): string[] {
  const category = entries.map(each => each.generic && categoryOfGeneric(each.name)).find(Boolean)
  return category ? entries.map(({ name }) => `${category} ${familyKey(name)}`) : []
}

function inlineFamilies(sheets: Stylesheet[]): Set<string> {
  const faces = sheets.flatMap(sheet => sheet.faces.map(({ face }) => face))
  const withFiles = faces.filter(({ urls }) => urls.length > 0)
  const families = [...groupBy(withFiles, ({ family }) => familyKey(family))]
  const inline = families.filter(([, own]) => own.every(({ urls }) => /^data:/i.test(urls[0])))
  return new Set(inline.map(([key]) => key))
}

export function describeStyles(sheets: Stylesheet[], families: string[]): Styles {
  const { stacks, properties } = traceFontStacks(sheets)
  const generics = groupBy(stacks.flatMap(genericsIn), String)
  const inline = once(() => inlineFamilies(sheets))
  return {
    sheets: () => sheets,
    families: byFamilyKey(families),
    isFontVariable: variable => properties.has(variable),
    hasOtherUse: otherUseFinder(sheets),
    timesFollowedBy: (family, category) =>
      generics.get(`${category} ${familyKey(family)}`)?.length ?? 0,
    isInline: family => inline().has(familyKey(family)),
    text: once(() => readTextSettings(sheets)),
  }
}

export function joinStyles(all: Styles[]): Styles {
  return {
    sheets: once(() => [...new Set(all.flatMap(each => each.sheets()))]),
    families: new Map(all.flatMap(each => [...each.families])),
    isFontVariable: variable => all.some(each => each.isFontVariable(variable)),
    hasOtherUse: variable => all.some(each => each.hasOtherUse(variable)),
    timesFollowedBy: (...pair) => sum(all, each => each.timesFollowedBy(...pair)),
    isInline: family => all.some(each => each.isInline(family)),
    text: once(() => joinTextSettings(all.map(each => each.text()))),
  }
}
