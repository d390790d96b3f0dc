// Strings that look like fonts but are left alone, so that the user can be told where they are.
import type { StackEntry } from '../css/stack.ts'
import type { Script } from './syntax/script.ts'
import type { Text } from './syntax/texts.ts'
import type { Node } from './syntax/tree.ts'
import type { ScriptScan } from './types.ts'
import { isKeyword } from '../css/family-names.ts'
import { looksLikeWebFont, parseStack } from '../css/stack.ts'
import { isMarkup } from './markup.ts'
import { isWrittenOut } from './names.ts'
import { readAs } from './reading.ts'
import { argumentAt } from './syntax/script.ts'
import { positionOf } from './syntax/texts.ts'
import { isWrapper, keyOf, nameOf, stringOf } from './syntax/tree.ts'

const ABOUT_FONTS = /font|typeface/i
const ABOUT_SOMETHING_ELSE =
  /size|weight|style|colou?r|stretch|variant|smooth|feature|display$|url|path|file|class|type$/i
const HOLDS_VALUE = /^(?:Array|Object|Conditional|Logical)Expression$/
const TAKES_STYLES = /\b(?:style|innerHTML|insertAdjacentHTML|insertRule|replaceSync)\b/
const LONGEST_STACK = 1000

function labelOf(holder: Node): string | undefined {
  if (holder.type === 'VariableDeclarator') return nameOf(holder.id)
  if (holder.type === 'PropertyDefinition') return nameOf(holder.key)
  if (holder.type === 'AssignmentExpression' || holder.type === 'AssignmentPattern') {
    return nameOf(holder.left) ?? keyOf(holder.left)
  }
  return holder.type === 'MemberExpression' ? undefined : keyOf(holder)
}

/** Looks two keys up, for `fonts: { body: 'Brand' }`. */
function isLabelledAsFont(script: Script, node: Node): boolean {
  // As in `setProperty('font-family', 'Brand')`.
  const argument = argumentAt(script, node)
  const key = argument?.index === 1 ? stringOf(argument.args[0]) : undefined
  if (key) return ABOUT_FONTS.test(key) && !ABOUT_SOMETHING_ELSE.test(key)
  let labelsLeft = 2
  for (let at = script.parentOf(node); at && labelsLeft > 0; at = script.parentOf(at)) {
    if (isWrapper(at) || HOLDS_VALUE.test(at.type)) continue
    const label = labelOf(at)
    if (label === undefined || ABOUT_SOMETHING_ELSE.test(label)) return false
    if (ABOUT_FONTS.test(label)) return true
    labelsLeft--
  }
  return false
}

/** It is handed to what looks like the DOM: no ground for an edit, but enough to seek its font. */
function isMeantAsStyle(script: Script, node: Node): boolean {
  let holder = script.parentOf(node)!
  while (isWrapper(holder) || HOLDS_VALUE.test(holder.type) || holder.type === 'Property') {
    holder = script.parentOf(holder)!
  }
  const written = (start: number, end: number): string => script.code.slice(start, end)
  if (holder.type === 'JSXAttribute') return /^(?:style|sx|css)$/.test(keyOf(holder) ?? '')
  if (holder.type === 'AssignmentExpression') {
    return TAKES_STYLES.test(written(holder.start, holder.left.end))
  }
  if (holder.type !== 'CallExpression') return false
  const [first] = holder.arguments
  return TAKES_STYLES.test(
    written(holder.start, first && first.end <= node.start ? first.end : holder.callee.end),
  )
}

function namesAmong(entries: StackEntry[], at: number, isStyle: boolean): ScriptScan['data'] {
  return entries.flatMap((entry, index) => {
    if (!isWrittenOut(entry) || isKeyword(entry.name)) return []
    const leadsStack = index === 0
    const mayBeWebFont = isStyle && looksLikeWebFont(entry, leadsStack)
    return { family: entry.name, at, leadsStack, mayBeWebFont }
  })
}

/** The stacks in a text that reads as CSS, or as markup. */
function inStyleText(script: Script, text: Text): ScriptScan['data'] {
  const { stacks } = readAs(text.value, { kind: isMarkup(text.value) ? 'markup' : 'declarations' })
  const isStyle = stacks.length > 0 && isMeantAsStyle(script, text.node)
  return stacks
    .filter(entries => entries.length > 0)
    .flatMap(entries => namesAmong(entries, positionOf(text, entries[0].last), isStyle))
}

export function asData(script: Script, text: Text): ScriptScan['data'] {
  const { value, node } = text
  if (/[:;{}<>]/.test(value)) return /font|--/i.test(value) ? inStyleText(script, text) : []
  const isLabelled = isLabelledAsFont(script, node)
  if (value.length > LONGEST_STACK || (!isLabelled && !value.includes(','))) return []

  // `Source Sans 3` is no stack without quotes, but it is a name.
  const isBareName = isLabelled && /^\p{L}[\p{L} -]* \d[\p{L}\d ]*$/u.test(value)
  const css = isBareName ? `"${value}"` : value
  const stack = ['font-family', 'font']
    .map(property => parseStack(css, property, 0, css.length))
    .find(each => each?.entries.length)
  const entries = stack?.entries ?? []
  const isFont = isLabelled || entries.some(entry => entry.generic)
  return isFont ? namesAmong(entries, node.start, isMeantAsStyle(script, node)) : []
}
