// Compiles selectors with css-select, and adds what a cascade needs: a specificity and a key.
import type { Selector as Token } from 'css-what'
import type { Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter'
import { compile } from 'css-select'
import { isTraversal, parse, SelectorType } from 'css-what'
import { once, sum } from '../../common/collections.ts'

export type Element = Htmlparser2TreeAdapterMap['element']

type Test = (element: Element) => boolean

export interface Selector {
  /** A class with its dot, or a tag, that the element must have. Otherwise it is empty. */
  key: string
  specificity: number
  matches: Test
}

/** One that may end in `::before` or `::after`. */
export interface PartSelector extends Selector {
  part?: string
  /** All that a page must have for it to match. */
  classes: string[]
}

const [ID, CLASS, TAG] = [1e6, 1e3, 1]
// States that no element is in while its page loads, and that css-select does not know.
const LATER_STATES = ['focus', 'focus-visible', 'focus-within', 'target']
const NEVER = Object.fromEntries(LATER_STATES.map(name => [name, () => false]))

const ANY_ELEMENT: Token = { type: SelectorType.Universal, namespace: null }

function specificityOf(token: Token): number {
  if (token.type === SelectorType.Tag) return TAG
  if (token.type === SelectorType.Attribute) {
    return token.name === 'id' && token.ignoreCase === 'quirks' ? ID : CLASS
  }
  if (token.type !== SelectorType.Pseudo || token.name === 'where') return 0
  if (!Array.isArray(token.data)) return CLASS
  return Math.max(...token.data.map(inner => sum(inner, specificityOf)))
}

/** It remembers its answers. css-select does not, and takes for ever in a deep page. */
function ancestorTest(outer: Test): Test {
  const answers = new WeakMap<object, boolean>()
  return function isInside({ parent }): boolean {
    if (!parent || !('attribs' in parent)) return false
    if (!answers.has(parent)) answers.set(parent, outer(parent) || isInside(parent))
    return answers.get(parent)!
  }
}

function testOf(tokens: Token[]): Test {
  const at = tokens.findLastIndex(({ type }) => type === SelectorType.Descendant)
  if (at < 0) return compile([[...tokens]], { pseudos: NEVER })
  const inside = ancestorTest(testOf(tokens.slice(0, at)))
  const isInside: Token = { type: SelectorType.Pseudo, name: 'inside', data: null }
  return compile([[isInside, ...tokens.slice(at + 1)]], { pseudos: { ...NEVER, inside } })
}

function classesOf(tokens: Token[]): string[] {
  const attributes = tokens.filter(token => token.type === SelectorType.Attribute)
  const byClass = attributes.filter(({ name, action }) => name === 'class' && action === 'element')
  return byClass.map(({ value }) => value)
}

function keyOf(tokens: Token[]): string {
  const own = tokens.slice(tokens.findLastIndex(isTraversal) + 1)
  const [byClass] = classesOf(own)
  if (byClass !== undefined) return `.${byClass}`
  return own.find(token => token.type === SelectorType.Tag)?.name.toLowerCase() ?? ''
}

/** What cannot be parsed or compiled, such as a pseudo-element, styles no text that we read. */
function orNone<Value>(make: () => Value[]): Value[] {
  try {
    return make()
  } catch {
    return []
  }
}

export function parseSelectors(text: string): Selector[] {
  return orNone(() => parse(text)).flatMap(tokens =>
    orNone(() => [
      { key: keyOf(tokens), specificity: sum(tokens, specificityOf), matches: testOf(tokens) },
    ]),
  )
}

/** Each is compiled when it is first tried, which few are. */
export function parsePartSelectors(text: string): PartSelector[] {
  return orNone(() => parse(text)).map(all => {
    const last = all.at(-1)
    const part = last?.type === SelectorType.PseudoElement ? last.name : undefined
    const tokens = part ? [...all.slice(0, -1), ANY_ELEMENT] : all
    const compiled = once(() => orNone(() => [testOf(tokens)])[0])
    const matches: Test = element => Boolean(compiled()?.(element))
    const specificity = sum(tokens, specificityOf)
    return { part, matches, specificity, key: keyOf(tokens), classes: classesOf(tokens) }
  })
}
