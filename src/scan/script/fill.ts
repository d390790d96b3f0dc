// Resolves the holes (`${…}`) that hold one of the script's constants, or an imported font file.
import type { Script } from './syntax/script.ts'
import type { Text } from './syntax/texts.ts'
import type { Node } from './syntax/tree.ts'
import { FONT_FILE } from '../../common/file-kinds.ts'
import { importedBy, initialValueOf, originOf } from './syntax/script.ts'
import { joinPieces, textOf } from './syntax/texts.ts'
import { keyOf, nameOf, stringOf, unwrap } from './syntax/tree.ts'

// Only the bundler knows what an alias means, so a path must be relative.
const RELATIVE_PATH = /^\.\.?\/[^?]+/

/** So that it can stand in `url()`, with or without quotes. */
function asUrl(path: string): string {
  return encodeURI(path).replace(/[()']/g, mark => `%${mark.charCodeAt(0).toString(16)}`)
}

/** The path in an import, `require(path)` or `new URL(path, base).href`. */
function pathOf(script: Script, node: Node): string | undefined {
  if (node.type === 'MemberExpression') {
    return /^(?:href|default)$/.test(keyOf(node) ?? '') ? pathOf(script, node.object) : undefined
  }
  if (node.type === 'NewExpression' && nameOf(node.callee) === 'URL') {
    return stringOf(node.arguments[0])
  }
  return stringOf(importedBy(node)) ?? originOf(script, node)?.source
}

function constantOf(script: Script, node: Node): Node | undefined {
  const declaration = script.bindingOf(node)?.declaration
  const statement = declaration && script.parentOf(declaration)
  const isConstant = statement?.type === 'VariableDeclaration' && statement.kind === 'const'
  return isConstant ? initialValueOf(script, node) : undefined
}

function knownValueOf(script: Script, hole: Node): string | undefined {
  const node = constantOf(script, unwrap(hole)) ?? unwrap(hole)
  if (node.type === 'Literal' && typeof node.value === 'number') return String(node.value)
  const path = RELATIVE_PATH.exec(pathOf(script, node) ?? '')?.[0]
  return path && FONT_FILE.test(path) ? asUrl(path) : stringOf(node)
}

export function filledText(script: Script, { node, pieces }: Text): Text {
  const filled = pieces.map(piece => {
    const value = piece.hole && knownValueOf(script, piece.hole)
    return value === undefined ? piece : { value }
  })
  return joinPieces(node, filled)
}

/** An expression's value, as far as it is known. */
export function filledValue(script: Script, node: Node): string {
  return filledText(script, textOf(script, node)).value
}
