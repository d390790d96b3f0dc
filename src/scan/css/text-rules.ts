// The rules that choose the font of some text, and the part of the cascade that picks among them.
import type { Element } from './selectors.ts'
import type { Setting } from './text-style.ts'
import type { Block } from './walk.ts'
import { groupBy } from '../../common/collections.ts'
import { parseSelectors } from './selectors.ts'
import { preludeOf } from './stylesheet.ts'
import { settingsByBlock } from './text-style.ts'
import { blocksAround } from './walk.ts'

export interface TextRule {
  selector: string
  settings: Setting[]
  isLayered: boolean
}

interface MatchedRule extends Omit<TextRule, 'selector'> {
  specificity: number
  order: number
}

/** Gives an element's settings, the strongest last. `inline` is from its `style` attribute. */
export type Cascade = (element: Element, inline: Setting[]) => Setting[]

export const GROUPING_RULES: string[] = ['media', 'supports', 'layer', 'container']
const NOT_ON_SCREEN = /^@media\s+(?:only\s+)?print\b/i
const WORD = /[\w-]+/g

/** Every width of window is taken to hold at once, but for hiding text: some visitors see that. */
function ruleOf(css: string, block: Block, all: Setting[]): TextRule[] {
  const outer = blocksAround(block)
  const applies = (each: Block): boolean =>
    GROUPING_RULES.includes(each.atRule ?? '') && !NOT_ON_SCREEN.test(preludeOf(css, each))
  if (block.atRule || !outer.every(applies)) return []
  const isConditional = outer.some(({ atRule }) => atRule !== 'layer')
  const settings = all.filter(
    ({ property, value }) => !(isConditional && property === 'display' && value === 'none'),
  )
  const isLayered = outer.some(({ atRule }) => atRule === 'layer')
  return [{ selector: preludeOf(css, block), settings, isLayered }]
}

export function readTextRules(css: string): TextRule[] {
  return [...settingsByBlock(css)].flatMap(([block, settings]) => ruleOf(css, block, settings))
}

/** Those of the selectors that may match it. */
export function keysOf({ name, attribs }: Element): string[] {
  const classes = attribs.class?.split(/\s+/) ?? []
  return ['', name, ...classes.map(each => `.${each}`)]
}

export function strongestLast(matched: MatchedRule[], inline: Setting[]): Setting[] {
  const rules = matched.toSorted(
    (a, b) =>
      Number(b.isLayered) - Number(a.isLayered) ||
      a.specificity - b.specificity ||
      a.order - b.order,
  )
  const settings = [...rules.flatMap(each => each.settings), ...inline]
  return settings.sort((a, b) => Number(a.isImportant) - Number(b.isImportant))
}

/** `words` are those of the pages. Most of a framework's rules need none of them to be parsed. */
export function cascadeOf(rules: TextRule[], words: Set<string>): Cascade {
  const hasWords = (selector: string): boolean => wordsIn(selector).every(word => words.has(word))
  const mayMatch = ({ selector }: TextRule): boolean =>
    /[:[\\]/.test(selector) || selector.split(',').some(hasWords)
  const entries = rules
    .filter(mayMatch)
    .flatMap((rule, order) =>
      parseSelectors(rule.selector).map(selector => ({ ...rule, ...selector, order })),
    )
  const byKey = groupBy(entries, ({ key }) => key)

  return (element, inline) => {
    const candidates = keysOf(element).flatMap(key => byKey.get(key) ?? [])
    return strongestLast(
      candidates.filter(each => each.matches(element)),
      inline,
    )
  }
}

export function wordsIn(text: string): string[] {
  return text.match(WORD) ?? []
}
