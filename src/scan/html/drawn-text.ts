// All the text that a page draws in some windows, in order, with the font of each piece.
import type { Htmlparser2TreeAdapterMap } from 'parse5-htmlparser2-tree-adapter'
import type { Viewport } from '../css/media.ts'
import type { IndexedSheet, Matched } from '../css/screen-rules.ts'
import type { TextStyle } from '../css/text-style.ts'
import type { StyledText } from './passages.ts'
import { parse } from 'parse5'
import { adapter } from 'parse5-htmlparser2-tree-adapter'
import { stringsIn } from '../css/content.ts'
import { indexRules, matcherFor } from '../css/screen-rules.ts'
import { readTextRules, wordsIn } from '../css/text-rules.ts'
import { FIRST_STYLE, styleFrom, substituted } from '../css/text-style.ts'
import { BROWSER_CSS, DEEPEST, NOT_TEXT, transformed } from './passages.ts'

type Node = Htmlparser2TreeAdapterMap['childNode']

const BROWSER_SHEET: IndexedSheet = {
  rules: indexRules(`${BROWSER_CSS} @layer browser {
    details:not([open]) > :not(summary), input[type=hidden], datalist { display: none }
    dialog[open] { display: block }
  }`),
  conditions: [],
}

/** What `::before` or `::after` writes. */
function generated(
  matched: Matched,
  viewport: Viewport,
  part: string,
  parent: TextStyle,
): StyledText {
  const all = matched(viewport, part)
  const content = all.findLast(({ property }) => property === 'content')
  if (!content) return { text: '', style: parent }
  const style = styleFrom(all, parent)
  // What follows a slash is for screen readers.
  const [shown] = substituted(content.value, style).split(/(?<=["']\s*)\/(?=\s*["']{2}$)/)
  return { text: stringsIn(shown), style }
}

/** Gives a list for each viewport. Text that is not displayed is left out. */
export function readDrawnText(
  markup: string,
  sheets: IndexedSheet[],
  viewports: Viewport[],
): StyledText[][] {
  const classes = new Set([...wordsIn(markup), ...markup.split(/[\s"']+/)])
  const match = matcherFor([BROWSER_SHEET, ...sheets], classes)
  const lists = viewports.map((): StyledText[] => [])

  function add(at: number, { text, style }: StyledText): void {
    const shown = transformed(text.replace(/[ \t\r\n]+/g, ' '), style)
    if (shown.trim() && !style.isHidden) lists[at].push({ text: shown, style })
  }

  function visit(node: Node, inherited: TextStyle[], depth: number): void {
    if (adapter.isTextNode(node)) {
      return inherited.forEach((style, at) => add(at, { text: node.data, style }))
    }
    if (!adapter.isElementNode(node) || NOT_TEXT.includes(node.name) || depth > DEEPEST) return
    const { style: inline, placeholder = '', value = '' } = node.attribs
    const [own] = inline ? readTextRules(`a{${inline}}`) : []
    const matched = match(node)
    const styles = viewports.map((viewport, at) =>
      styleFrom(matched(viewport, undefined, own?.settings), inherited[at]),
    )
    if (styles.every(({ isHidden }) => isHidden)) return

    function addPart(part: string): void {
      styles.forEach((style, at) => add(at, generated(matched, viewports[at], part, style)))
    }
    const isField = node.name === 'input' && !/^(?:checkbox|radio)$/i.test(node.attribs.type)
    if (isField) styles.forEach((style, at) => add(at, { text: value || placeholder, style }))
    addPart('before')
    for (const child of node.children) visit(child, styles, depth + 1)
    addPart('after')
  }

  const first = viewports.map(() => FIRST_STYLE)
  for (const node of parse(markup, { treeAdapter: adapter }).children) visit(node, first, 0)
  return lists
}
