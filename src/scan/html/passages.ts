// Reads a page's text, with the font that its stylesheets give each piece.
import type { Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter'
import type { Cascade, TextRule } from '../css/text-rules.ts'
import type { TextStyle } from '../css/text-style.ts'
import { parse } from 'parse5'
import { adapter } from 'parse5-htmlparser2-tree-adapter'
import { cascadeOf, readTextRules } from '../css/text-rules.ts'
import { FIRST_STYLE, styleFrom } from '../css/text-style.ts'

type Node = Htmlparser2TreeAdapterMap['childNode']

export interface StyledText {
  text: string
  style: TextStyle
}

export const BROWSER_CSS = `@layer browser {
  h1, h2, h3, h4, h5, h6, th { font-weight: bold } b, strong { font-weight: bolder }
  h1 { font-size: 2em } h2 { font-size: 1.5em } h3 { font-size: 1.17em }
  em, i, cite, address { font-style: italic } [hidden], dialog { display: none }
  code, pre, kbd, samp { font-family: monospace } button, select, input { font: 13px system-ui }
}`
const BROWSER_RULES: TextRule[] = readTextRules(BROWSER_CSS)
export const NOT_TEXT: string[] = [
  'head',
  'script',
  'style',
  'noscript',
  'template',
  'svg',
  'textarea',
  'iframe',
]
export const DEEPEST = 100

export function transformed(text: string, { transform }: TextStyle): string {
  if (transform === 'uppercase') return text.toUpperCase()
  if (transform === 'lowercase') return text.toLowerCase()
  return transform === 'capitalize'
    ? text.replace(/(?<!\S)\S/g, first => first.toUpperCase())
    : text
}

function textsIn(nodes: Node[], cascade: Cascade): StyledText[] {
  const texts: StyledText[] = []
  function add(written: string, style: TextStyle): void {
    const text = transformed(written.replace(/[ \t\r\n]+/g, ' '), style)
    if (text.trim()) texts.push({ text, style })
  }

  function visit(node: Node, inherited: TextStyle, depth: number): void {
    if (adapter.isTextNode(node)) return add(node.data, inherited)
    if (!adapter.isElementNode(node) || NOT_TEXT.includes(node.name) || depth > DEEPEST) return
    const { style: inline, placeholder = '' } = node.attribs
    const [own] = inline ? readTextRules(`a{${inline}}`) : []
    const style = styleFrom(cascade(node, own?.settings ?? []), inherited)
    add(placeholder, style)
    for (const child of node.children) visit(child, style, depth + 1)
  }
  for (const node of nodes) visit(node, FIRST_STYLE, 0)
  return texts
}

/** Gives a reader for the pages that have these rules. `words` are all that their markup has. */
export function textReader(rules: TextRule[], words: Set<string>): (html: string) => StyledText[] {
  const cascade = cascadeOf([...BROWSER_RULES, ...rules], new Set([...words, 'html', 'body']))
  return html => textsIn(parse(html, { treeAdapter: adapter }).children, cascade)
}
