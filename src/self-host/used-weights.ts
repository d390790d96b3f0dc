// The weights at which a site's CSS may set a family.
import type { Stylesheet } from '../scan/css/stylesheet.ts'
import type { Setting } from '../scan/css/text-style.ts'
import { groupBy, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { preludeOf } from '../scan/css/stylesheet.ts'
import { FIRST_STYLE, isCustom, settingsByBlock, styleFrom } from '../scan/css/text-style.ts'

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

const PROPERTY = /^(?:font(?:-family|-weight)?$|--)/i
const WHOLE_PAGE = /(?:^|,)\s*(?:html|body|:root|:host|\*|#root|#app|#__next)\s*(?:,|$)/i
// A theme or a breakpoint gives a custom property another value.
const MOST_VALUES = 4

const rulesBySheet = new WeakMap<Stylesheet, Rule[]>()

function readRules(css: string): Rule[] {
  const blocks = [...settingsByBlock(css, { wanted: PROPERTY })]
  const rules = blocks.filter(([{ atRule }]) => !atRule?.startsWith('font-'))
  return rules.map(([block, all]) => ({
    // Whatever follows a `!` is a flag, such as `!default` in Sass.
    settings: all.map(each => ({ ...each, value: each.value.split('!')[0] })),
    isPageWide: WHOLE_PAGE.test(preludeOf(css, block)),
  }))
}

/** `stacks` has the custom properties that `fonts` defines. Gives a function from a family. */
export function findUsedWeights(
  sheets: Stylesheet[],
  stacks: Map<string, string>,
): (family: string) => UsedWeights {
  const rules = sheets.flatMap(sheet => remember(rulesBySheet, sheet, () => readRules(sheet.css)))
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
