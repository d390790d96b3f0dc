// The cascade as one window has it, with the text that `::before` and `::after` write. A site's
// pages share their stylesheets, so each of those is read and indexed once.
import type { Viewport } from './media.ts'
import type { Element, PartSelector } from './selectors.ts'
import type { Setting } from './text-style.ts'
import { groupBy, remember } from '../../common/collections.ts'
import { holdIn } from './media.ts'
import { parsePartSelectors } from './selectors.ts'
import { preludeOf } from './stylesheet.ts'
import { GROUPING_RULES, keysOf, strongestLast } from './text-rules.ts'
import { settingsByBlock } from './text-style.ts'
import { blocksAround } from './walk.ts'

interface Entry extends PartSelector {
  settings: Setting[]
  conditions: string[]
  isLayered: boolean
  order: number
}

/** A stylesheet's rules, by the key of each selector. */
export type RuleIndex = Map<string, Entry[]>

export interface IndexedSheet {
  rules: RuleIndex
  /** Those of its link or its import. */
  conditions: string[]
}

/** Gives the settings of an element, or of its `before` or `after`, the strongest last. */
export type Matched = (viewport: Viewport, part?: string, inline?: Setting[]) => Setting[]

// More than a stylesheet has rules.
const ORDERS_A_SHEET = 1e7

export function indexRules(css: string): RuleIndex {
  const blocks = [...settingsByBlock(css, { withContent: true })]
  const entries = blocks.flatMap(([block, settings], order) => {
    const outer = blocksAround(block)
    if (block.atRule || !outer.every(({ atRule = '' }) => GROUPING_RULES.includes(atRule))) {
      return []
    }
    const conditions = outer.map(each => preludeOf(css, each))
    const isLayered = outer.some(({ atRule }) => atRule === 'layer')
    const selectors = parsePartSelectors(preludeOf(css, block))
    return selectors.map(selector => ({ ...selector, settings, conditions, isLayered, order }))
  })
  return groupBy(entries, ({ key }) => key)
}

/** `classes` are all that the page has. Most of a framework's rules need one that it lacks. */
export function matcherFor(
  sheets: IndexedSheet[],
  classes: Set<string>,
): (element: Element) => Matched {
  const byKey = new Map<string, (Entry & { viewports: Map<Viewport, boolean> })[]>()
  const candidatesFor = (key: string): NonNullable<ReturnType<typeof byKey.get>> =>
    sheets.flatMap(({ rules, conditions }, position) =>
      (rules.get(key) ?? [])
        .filter(entry => entry.classes.every(name => classes.has(name)))
        .map(entry => ({
          ...entry,
          conditions: [...conditions, ...entry.conditions],
          order: position * ORDERS_A_SHEET + entry.order,
          viewports: new Map(),
        })),
    )

  return element => {
    const candidates = keysOf(element).flatMap(key =>
      remember(byKey, key, () => candidatesFor(key)),
    )
    const matched = candidates.filter(({ matches }) => matches(element))
    return (viewport, part, inline = []) => {
      const applying = matched.filter(
        each =>
          each.part === part &&
          remember(each.viewports, viewport, () => holdIn(each.conditions, viewport)),
      )
      return strongestLast(applying, inline)
    }
  }
}
