// The weights at which a site's CSS may set a family.
import type { Stylesheet } from '../scan/css/stylesheet.ts'
import type { Setting } from '../scan/css/text-rules.ts'
import type { Block } from '../scan/css/walk.ts'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { preludeOf } from '../scan/css/stylesheet.ts'
import { FIRST_STYLE, styleFrom } from '../scan/css/text-style.ts'
import { walk } from '../scan/css/walk.ts'

export interface UsedWeights {
  /** Those of the rules that name the family, and of those that name none and so may inherit it. */
  possible: number[]
  /** The same, but the latter count only if the family is the page's own or its only one. */
  likely: number[]
}

interface Rule {
  settings: Setting[]
  isPageWide: boolean
}

const SETTING = /^(font(?:-family|-weight)?|--[\w-]+)\s*:([^!]*)/i
const WHOLE_PAGE = /(?:^|,)\s*(?:html|body|:root|:host|\*|#root|#app|#__next)\s*(?:,|$)/i
// A theme or a breakpoint gives a custom property another value.
const MOST_VALUES = 4

const rulesBySheet = new WeakMap<Stylesheet, Rule[]>()

const isCustom = ({ property }: Setting): boolean => property.startsWith('--')

function readRules(css: string): Rule[] {
  const blocks = new Map<Block, Setting[]>()
  walk(css, {
    caresFor: /font|(?<![\w(])--/gi,
    statement(start, end, parent) {
      const [, name, value] = SETTING.exec(css.slice(start, end)) ?? []
      if (!parent || !name || parent.atRule?.startsWith('font-')) return
      const property = name.startsWith('--') ? name : name.toLowerCase()
      remember(blocks, parent, () => []).push({ property, value: value.trim(), isImportant: false })
    },
    blockEnd() {},
  })
  return [...blocks].map(([block, settings]) => {
    return { settings, isPageWide: WHOLE_PAGE.test(preludeOf(css, block)) }
  })
}

function rulesOf(sheet: Stylesheet): Rule[] {
  if (!rulesBySheet.has(sheet)) rulesBySheet.set(sheet, readRules(sheet.css))
  return rulesBySheet.get(sheet)!
}

/** `stacks` has the custom properties that `fonts` defines. Gives a function from a family. */
export function findUsedWeights(
  sheets: Stylesheet[],
  stacks: Map<string, string>,
): (family: string) => UsedWeights {
  const rules = sheets.flatMap(rulesOf)
  const custom = rules.flatMap(({ settings }) => settings.filter(isCustom))
  const values = groupBy(custom, ({ property }) => property)
  const choosing = rules.filter(({ settings }) => !settings.every(isCustom))
  const uses = Array.from({ length: MOST_VALUES }).flatMap((_, turn) => {
    function variable(name: string): string | undefined {
      const all = values.get(name)
      return all ? all[turn % all.length].value : stacks.get(name)
    }
    return choosing.map(({ settings, isPageWide }) => {
      const { stack, weight } = styleFrom(settings, { ...FIRST_STYLE, variable })
      return { stack: stack.map(familyKey), weight, isPageWide }
    })
  })
  const naming = uses.filter(({ stack }) => stack.length > 0)
  const open = uses.filter(({ stack }) => stack.length === 0)

  return family => {
    const own = naming.filter(({ stack }) => stack.includes(familyKey(family)))
    const isOnly = own.length > 0 && own.length === naming.length
    const isMain = isOnly || own.some(({ isPageWide }) => isPageWide)
    const weightsOf = (all: typeof uses): number[] =>
      [...new Set(all.map(({ weight }) => weight))].sort((a, b) => a - b)
    return {
      possible: weightsOf([...own, ...open]),
      likely: weightsOf(isMain ? [...own, ...open] : own),
    }
  }
}
