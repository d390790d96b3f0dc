// Matches the selectors that most text is styled by. Any other, such as `:hover`, matches nothing.
import type { AttributeSelector, CssNode, PseudoClassSelector, SelectorList } from 'css-tree'
import parse from 'css-tree/selector-parser'
import { ident } from 'css-tree/utils'
import { sum } from '../../common/collections.ts'

export interface Element {
  tag: string
  attributes: Map<string, string>
  classes: string[]
  parent?: Element
}

export interface Selector {
  /** A class with its dot, or a tag, that the element must have. Otherwise it is empty. */
  key: string
  specificity: number
  matches: (element: Element) => boolean
}

type Test = Omit<Selector, 'key'>

const [ID, CLASS, TAG] = [1e6, 1e3, 1]
const NEVER: Test = { specificity: 0, matches: () => false }

function attributeTest({ name, matcher, value }: AttributeSelector): Test['matches'] {
  const wanted = value?.type === 'String' ? value.value : (value?.name ?? '')
  return ({ attributes }) => {
    const given = attributes.get(name.name)
    if (given === undefined) return false
    if (matcher === '^=') return given.startsWith(wanted)
    return matcher === '=' ? given === wanted : given.includes(wanted)
  }
}

function pseudoClassTest({ name, children }: PseudoClassSelector): Test {
  if (name === 'root') return { specificity: CLASS, matches: ({ parent }) => !parent }
  const list = children?.first
  if (list?.type !== 'SelectorList' || !['is', 'where', 'not'].includes(name)) return NEVER
  const inner = selectorsIn(list)
  return {
    specificity: name === 'where' ? 0 : Math.max(0, ...inner.map(each => each.specificity)),
    matches: element => inner.some(each => each.matches(element)) !== (name === 'not'),
  }
}

function testOf(node: CssNode): Test {
  if (node.type === 'PseudoClassSelector') return pseudoClassTest(node)
  if (node.type === 'AttributeSelector') return { specificity: CLASS, matches: attributeTest(node) }
  const name = 'name' in node && typeof node.name === 'string' ? ident.decode(node.name) : ''
  switch (node.type) {
    case 'ClassSelector':
      return { specificity: CLASS, matches: ({ classes }) => classes.includes(name) }
    case 'IdSelector':
      return { specificity: ID, matches: ({ attributes }) => attributes.get('id') === name }
    case 'TypeSelector':
      if (name === '*') return { specificity: 0, matches: () => true }
      return { specificity: TAG, matches: ({ tag }) => tag === name }
  }
  return NEVER
}

/** It remembers its answers, or a long selector would take for ever in a deep page. */
function ancestorTest(outer: Test['matches']): Test['matches'] {
  const answers = new WeakMap<Element, boolean>()
  return function isInside({ parent }): boolean {
    if (!parent) return false
    if (!answers.has(parent)) answers.set(parent, outer(parent) || isInside(parent))
    return answers.get(parent)!
  }
}

function selectorOf(nodes: CssNode[]): Selector {
  const at = nodes.findLastIndex(({ type }) => type === 'Combinator')
  const own = nodes.slice(at + 1)
  const tests = own.map(testOf)
  const combinator = nodes[at]
  if (combinator?.type === 'Combinator') {
    const { specificity, matches: outer } = selectorOf(nodes.slice(0, at))
    const isChild = ({ parent }: Element): boolean => parent !== undefined && outer(parent)
    const matches = { ' ': ancestorTest(outer), '>': isChild }[combinator.name]
    tests.push(matches ? { specificity, matches } : NEVER)
  }
  const className = own.find(node => node.type === 'ClassSelector')?.name
  const tag = own.find(node => node.type === 'TypeSelector')?.name.replace('*', '')
  return {
    key: className ? `.${ident.decode(className)}` : (tag ?? ''),
    specificity: sum(tests, test => test.specificity),
    matches: element => tests.every(test => test.matches(element)),
  }
}

function selectorsIn({ children }: SelectorList): Selector[] {
  const selectors = children.toArray().filter(node => node.type === 'Selector')
  return selectors.map(selector => selectorOf(selector.children.toArray()))
}

export function parseSelectors(text: string): Selector[] {
  try {
    return selectorsIn(parse(text, { context: 'selectorList' }) as SelectorList)
  } catch {
    // A browser drops such a rule too.
    return []
  }
}
