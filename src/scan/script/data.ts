// Strings that look like fonts but are left alone, so that the user can be told where they are.
import type { Script } from './syntax/script.ts'
import type { Text } from './syntax/texts.ts'
import type { Node } from './syntax/tree.ts'
import type { ScriptScan } from './types.ts'
import { isKeyword } from '../css/family-names.ts'
import { parseStack } from '../css/stack.ts'
import { isFamilyName } from './names.ts'
import { isWrapper, keyOf, nameOf } from './syntax/tree.ts'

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

function asWritten({ code }: Script, { pieces }: Text): string {
  const parts = pieces.map(({ value, hole }) =>
    hole ? `\${${code.slice(hole.start, hole.end)}}` : value,
  )
  return parts.join('')
}

export function asData(script: Script, text: Text): ScriptScan['data'] {
  const { value, node } = text
  if (value.length > LONGEST_STACK || /[:;{}<>]/.test(value)) return []
  const isLabelled = isLabelledAsFont(script, node)
  if (!isLabelled && !value.includes(',')) return []

  // `Source Sans 3` is no stack without quotes, but it is a name.
  const isBareName = isLabelled && /^\p{L}[\p{L} -]* \d[\p{L}\d ]*$/u.test(value)
  const stack = ['font-family', 'font']
    .map(property => parseStack(value, property, 0, value.length))
    .find(Boolean)
  const entries = stack?.entries ?? []
  const hasName = entries.some(entry => isFamilyName(entry) && !isKeyword(entry.name))
  const isFont = hasName && (isLabelled || entries.some(entry => entry.generic))
  return isFont || isBareName ? [{ text: asWritten(script, text), at: node.start }] : []
}
