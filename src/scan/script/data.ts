// Strings that look like fonts but are left alone, so that the user can be told where they are.
import type { StackEntry } from '../css/stack.ts'
import type { Script } from './syntax/script.ts'
import type { Text } from './syntax/texts.ts'
import type { Node } from './syntax/tree.ts'
import type { ScriptScan } from './types.ts'
import { isKeyword } from '../css/family-names.ts'
import { parseStack } from '../css/stack.ts'
import { isMarkup } from './markup.ts'
import { isFamilyName } from './names.ts'
import { readAs } from './reading.ts'
import { argumentAt } from './syntax/script.ts'
import { positionOf } from './syntax/texts.ts'
import { isWrapper, keyOf, nameOf, stringOf } from './syntax/tree.ts'

const ABOUT_FONTS = /font|typeface/i
const ABOUT_SOMETHING_ELSE =
  /size|weight|style|colou?r|stretch|variant|smooth|feature|display$|url|path|file|class|type$/i
const HOLDS_VALUE = /^(?:Array|Object|Conditional|Logical)Expression$/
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

function familiesAmong(entries: StackEntry[]): string[] {
  const families = entries.filter(entry => isFamilyName(entry) && !isKeyword(entry.name))
  return families.map(({ name }) => name)
}

/** The stacks in a text that reads as CSS, or as markup. */
function inStyleText(text: Text): ScriptScan['data'] {
  const { stacks } = readAs(text.value, { kind: isMarkup(text.value) ? 'markup' : 'declarations' })
  return stacks.flatMap(entries => {
    const families = familiesAmong(entries)
    return families.length > 0 ? [{ families, at: positionOf(text, entries[0].last) }] : []
  })
}

export function asData(script: Script, text: Text): ScriptScan['data'] {
  const { value, node } = text
  if (/[:;{}<>]/.test(value)) return /font|--/i.test(value) ? inStyleText(text) : []
  const isLabelled = isLabelledAsFont(script, node)
  if (value.length > LONGEST_STACK || (!isLabelled && !value.includes(','))) return []

  // `Source Sans 3` is no stack without quotes, but it is a name.
  const isBareName = isLabelled && /^\p{L}[\p{L} -]* \d[\p{L}\d ]*$/u.test(value)
  if (isBareName) return [{ families: [value], at: node.start }]
  const stack = ['font-family', 'font']
    .map(property => parseStack(value, property, 0, value.length))
    .find(each => each?.entries.length)
  const entries = stack?.entries ?? []
  const families = familiesAmong(entries)
  const isFont = families.length > 0 && (isLabelled || entries.some(entry => entry.generic))
  return isFont ? [{ families, at: node.start }] : []
}
