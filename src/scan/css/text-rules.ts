// The rules that choose the font of some text, and the part of the cascade that picks among them.
import type { Element, Selector } from './selectors.ts'
import type { Block } from './walk.ts'
import { groupBy, remember } from '../../common/collections.ts'
import { parseSelectors } from './selectors.ts'
import { preludeOf } from './stylesheet.ts'
import { walk } from './walk.ts'

export interface Setting {
  property: string
  value: string
  isImportant: boolean
}

export interface TextRule {
  selector: string
  settings: Setting[]
  isLayered: boolean
}

/** Gives an element's settings, the strongest last. `inline` is from its `style` attribute. */
export type Cascade = (element: Element, inline: Setting[]) => Setting[]

const SETTING =
  /^(font(?:-family|-weight|-style|-size)?|text-transform|display|--[\w-]+)\s*:([^]*)/i
const IMPORTANT = /!\s*important\s*$/i
const GROUPING_RULES = ['media', 'supports', 'layer', 'container']
const NOT_ON_SCREEN = /^@media\s+(?:only\s+)?print\b/i
const WORD = /[\w-]+/g

function blocksAround({ parent }: Block): Block[] {
  return parent ? [parent, ...blocksAround(parent)] : []
}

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
  const blocks = new Map<Block, Setting[]>()
  walk(css, {
    caresFor: /font|text-transform|display|(?<![\w(])--/gi,
    statement(start, end, parent) {
      const [, name, value] = SETTING.exec(css.slice(start, end)) ?? []
      if (!parent || !name) return
      remember(blocks, parent, () => []).push({
        property: name.startsWith('--') ? name : name.toLowerCase(),
        value: value.replace(IMPORTANT, '').trim(),
        isImportant: IMPORTANT.test(value),
      })
    },
    blockEnd() {},
  })
  return [...blocks].flatMap(([block, settings]) => ruleOf(css, block, settings))
}

/** `words` are those of the pages. Most of a framework's rules need none of them to be parsed. */
export function cascadeOf(rules: TextRule[], words: Set<string>): Cascade {
  const hasWords = (selector: string): boolean =>
    (selector.match(WORD) ?? []).every(word => words.has(word))
  const mayMatch = ({ selector }: TextRule): boolean =>
    /[:[\\]/.test(selector) || selector.split(',').some(hasWords)
  const entries = rules
    .filter(mayMatch)
    .flatMap((rule, order) =>
      parseSelectors(rule.selector).map((selector: Selector) => ({ ...rule, ...selector, order })),
    )
  const byKey = groupBy(entries, ({ key }) => key)

  return (element, inline) => {
    const classes = element.attribs.class?.split(/\s+/) ?? []
    const keys = ['', element.name, ...classes.map(name => `.${name}`)]
    const matched = keys.flatMap(key => byKey.get(key) ?? []).filter(each => each.matches(element))
    matched.sort(
      (a, b) =>
        Number(b.isLayered) - Number(a.isLayered) ||
        a.specificity - b.specificity ||
        a.order - b.order,
    )
    const settings = [...matched.flatMap(each => each.settings), ...inline]
    return settings.sort((a, b) => Number(a.isImportant) - Number(b.isImportant))
  }
}

export function wordsIn(text: string): string[] {
  return text.match(WORD) ?? []
}
