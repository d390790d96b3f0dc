// A text is a string, or strings that are put together: a template, a sum, a joined array.
// Read apart, the pieces could mislead: `"Brand" + " Mono"` names no font called Brand.
import type { Script } from './script.ts'
import type { Node } from './tree.ts'
import { lastStartingBy, once } from '../../../common/collections.ts'
import { decode, HTML_ENTITIES, JS_ESCAPES } from './decode.ts'
import { argumentAt, importedBy } from './script.ts'
import { receiverOf, stringOf } from './tree.ts'

export interface Piece {
  value: string
  /** The expression that it stands for, if it is not written out. */
  hole?: Node
  /** Where it is written, without its quotes. */
  literal?: { start: number; isInJsx: boolean; offsets: () => number[] }
}

export interface Text {
  node: Node
  value: string
  /** `start` is an offset in the value. */
  pieces: (Piece & { start: number })[]
}

/** Stands for a hole: an expression in a text, such as `${size}`. It parses as a CSS value. */
export const UNKNOWN = 'var(--unknown)'
const UNIT = /^(?:(?:p[xt]|r?em|v[wh])\b|%)/

function literalPiece(code: string, start: number, end: number, isInJsx: boolean): Piece {
  const written = code.slice(start, end)
  const escapes = isInJsx ? HTML_ENTITIES : JS_ESCAPES
  const offsets = once(() => decode(written, escapes).starts)
  const value = written.replace(escapes.pattern, escapes.valueOf)
  return { value, literal: { start, isInJsx, offsets } }
}

/** The parts of a template, `a + b`, `a.concat(b)` and `[a, b].join()`. A string is a separator. */
function operandsOf(node: Node): (Node | string)[] | undefined {
  if (node.type === 'TemplateLiteral') {
    return node.quasis.flatMap((quasi, at) => [quasi, ...node.expressions.slice(at, at + 1)])
  }
  if (node.type === 'BinaryExpression' && node.operator === '+') return [node.left, node.right]
  if (node.type !== 'CallExpression') return undefined
  const first = receiverOf(node, 'concat')
  if (first && first.type !== 'ArrayExpression') return [first, ...node.arguments]
  const list = receiverOf(node, 'join')
  const separator = node.arguments.length > 0 ? stringOf(node.arguments[0]) : ','
  if (list?.type !== 'ArrayExpression' || separator === undefined) return undefined
  return list.elements.flatMap(item => [separator, item ?? '']).slice(1)
}

/** Compilers turn tag`a${b}c` into `tag(['a', 'c'], b)`. */
function compiledTemplateOf(script: Script, node: Node): Node[] | undefined {
  if (node.type !== 'ArrayExpression') return undefined
  const { args, index } = argumentAt(script, node) ?? {}
  if (index !== 0 || args?.length !== node.elements.length) return undefined
  if (node.elements.some(item => stringOf(item) === undefined)) return undefined
  return node.elements.flatMap((item, at) => [item!, ...args.slice(at + 1, at + 2)])
}

/** `absorbed` is given the nodes that are part of this text, and so are no texts of their own. */
function piecesOf(script: Script, root: Node, absorbed: Set<Node>): Piece[] {
  const { code } = script
  const pieces: Piece[] = []
  const waiting: (Node | string)[] = compiledTemplateOf(script, root)?.reverse() ?? [root]
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (typeof node === 'string') {
      pieces.push({ value: node })
      continue
    }
    const parts = operandsOf(node)
    if (parts) {
      for (const part of parts.reverse()) waiting.push(part)
    } else if (node.type === 'TemplateElement' || node.type === 'JSXText') {
      pieces.push(literalPiece(code, node.start, node.end, node.type === 'JSXText'))
    } else if (stringOf(node) !== undefined) {
      const isInJsx = script.parentOf(node)?.type === 'JSXAttribute'
      pieces.push(literalPiece(code, node.start + 1, node.end - 1, isInJsx))
    } else {
      pieces.push({ value: UNKNOWN, hole: node })
      continue
    }
    absorbed.add(node)
  }
  return pieces
}

export function joinPieces(node: Node, pieces: Piece[]): Text {
  const text: Text = { node, value: '', pieces: [] }
  for (const [index, piece] of pieces.entries()) {
    // In `${size}px Brand`, the unit must not read as the first word of a name.
    const isNumber = piece.value === UNKNOWN && UNIT.test(pieces[index + 1]?.value ?? '')
    const value = isNumber ? '1' : piece.value
    if (value === '') continue
    text.pieces.push({ ...piece, value, start: text.value.length })
    text.value += value
  }
  return text
}

export function textOf(script: Script, node: Node, absorbed: Set<Node> = new Set()): Text {
  return joinPieces(node, piecesOf(script, node, absorbed))
}

const MAY_BE_TEXT = /^(?:Literal|TemplateLiteral|JSXText|(?:Binary|Call|Array)Expression)$/

export function findTexts(script: Script): Text[] {
  const absorbed = new Set<Node>()
  return script.nodes.flatMap(node => {
    if (!MAY_BE_TEXT.test(node.type) || absorbed.has(node)) return []
    const parent = script.parentOf(node)
    const isKey = parent?.type === 'Property' && parent.key === node
    if (isKey || importedBy(parent) === node) return []
    const text = textOf(script, node, absorbed)
    return node.type === 'TemplateLiteral' || text.pieces.some(piece => piece.literal) ? [text] : []
  })
}

/** Where some characters of a text are written, if one literal holds them all. */
export function locate(
  text: Text,
  from: number,
  to: number,
): { start: number; end: number; isInJsx: boolean } | undefined {
  const piece = lastStartingBy(text.pieces, from)
  if (!piece?.literal || to > piece.start + piece.value.length) return undefined
  const { start, isInJsx, offsets } = piece.literal
  const [first, last] = [from, to].map(index => start + offsets()[index - piece.start])
  return { start: first, end: last, isInJsx }
}

export function positionOf(text: Text, index: number): number {
  return locate(text, index, index)?.start ?? text.node.start
}
