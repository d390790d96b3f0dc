// What a script hands to the DOM itself.
import type { Script } from '../syntax/script.ts'
import type { Node } from '../syntax/tree.ts'
import type { Path, Role } from './role.ts'
import { argumentAt, initialValueOf } from '../syntax/script.ts'
import { keyOf, nameOf, receiverOf, stringOf, unwrap } from '../syntax/tree.ts'
import { keysOf, roleInStyle, roleOfProperty } from './role.ts'

const PASSES_VALUE = /^(?:Sequence|Logical|Conditional)Expression$/
const TEXT_PROPERTY = /^(?:textContent|innerText|innerHTML)$/

function resolved(script: Script, node: Node): Node {
  return initialValueOf(script, unwrap(node)) ?? unwrap(node)
}

/** `element.style`, unless the script shows that what has the style is no element. */
function isStyle(script: Script, written: Node | undefined): boolean {
  const node = written && resolved(script, written)
  if (node?.type !== 'MemberExpression' || keyOf(node) !== 'style') return false
  return !/^(?:Object|New)Expression$/.test(resolved(script, node.object).type)
}

function isStyleElement(script: Script, written: Node | undefined): boolean {
  const node = written && resolved(script, written)
  if (node?.type !== 'CallExpression') return false
  // These give back the element that they are handed.
  const isInserted = receiverOf(node, 'appendChild') ?? receiverOf(node, 'insertBefore')
  const creation = isInserted && node.arguments[0] ? resolved(script, node.arguments[0]) : node
  if (creation.type !== 'CallExpression' || !receiverOf(creation, 'createElement')) return false
  return stringOf(creation.arguments[0]) === 'style'
}

function roleInAssignment(script: Script, target: Node, operator: string): Role | undefined {
  if (target.type !== 'MemberExpression' || !/^\+?=$/.test(operator)) return undefined
  const key = keyOf(target) ?? ''
  if (isStyle(script, target.object)) {
    if (key === 'cssText') return { kind: 'declarations' }
    return operator === '=' ? roleOfProperty(key, 'nothing') : undefined
  }
  if (isStyleElement(script, target.object) && TEXT_PROPERTY.test(key)) return { kind: 'sheet' }
  return key === 'innerHTML' ? { kind: 'markup' } : undefined
}

function roleInCall(script: Script, node: Node, path: Path): Role | undefined {
  const argument = argumentAt(script, node)
  if (argument?.callee.type !== 'MemberExpression') return undefined
  const { call, callee, args, index } = argument
  const method = keyOf(callee)
  if (method === 'assign' && nameOf(callee.object) === 'Object') {
    return index > 0 && isStyle(script, args[0]) ? roleInStyle(path) : undefined
  }
  if (keysOf(path).length > 0) return undefined

  switch (`${method} ${index}`) {
    case 'setProperty 1':
      return isStyle(script, callee.object)
        ? roleOfProperty(stringOf(args[0]), 'nothing')
        : undefined
    case 'setAttribute 1':
      return stringOf(args[0]) === 'style' ? { kind: 'declarations' } : undefined
    case 'insertRule 0':
    case 'replaceSync 0':
      return { kind: 'sheet' }
    case 'insertAdjacentHTML 1':
      return { kind: 'markup' }
    case 'append 0':
      return isStyleElement(script, callee.object) ? { kind: 'sheet' } : undefined
    case 'createTextNode 0': {
      const element = receiverOf(script.parentOf(call), 'appendChild')
      return isStyleElement(script, element) ? { kind: 'sheet' } : undefined
    }
    default:
      return undefined
  }
}

/** A callback's result counts as dropped. A named function's does if no call makes use of it. */
function dropsResult(script: Script, arrow: Node): boolean {
  const holder = script.parentOf(arrow)!
  const name = holder.type === 'VariableDeclarator' ? script.bindingOf(holder.id) : undefined
  return (name?.references ?? [arrow]).every(use => {
    const call = script.parentOf(use)!
    const isCalled = call.type === 'CallExpression' && call.callee === use
    return !isCalled || script.parentOf(call)!.type === 'ExpressionStatement'
  })
}

/** In `name = element.style.font = value`, the value goes somewhere else as well. */
function dropsValue(script: Script, node: Node): boolean {
  const parent = script.parentOf(node)!
  if (parent.type === 'SequenceExpression' && parent.expressions.at(-1) !== node) return true
  if (parent.type === 'ArrowFunctionExpression') return dropsResult(script, parent)
  if (PASSES_VALUE.test(parent.type)) return dropsValue(script, parent)
  return parent.type === 'ExpressionStatement'
}

export function roleInDom(script: Script, node: Node, path: Path): Role | undefined {
  const parent = script.parentOf(node)
  if (parent?.type !== 'AssignmentExpression') return roleInCall(script, node, path)
  const isOnlyUse = parent.right === node && dropsValue(script, parent)
  if (!isOnlyUse || keysOf(path).length > 0) return undefined
  return roleInAssignment(script, unwrap(parent.left), parent.operator)
}

function readsFont(script: Script, written: Node): boolean {
  const node = resolved(script, written)
  if (node.type !== 'MemberExpression' || !roleOfProperty(keyOf(node), 'nothing')) return false
  return isStyle(script, node.object) || resolved(script, node.object).type === 'CallExpression'
}

/** A script that compares an element's font with something expects to find what it put there. */
export function comparesStyles(script: Script): boolean {
  return script.nodes.some(node => {
    if (node.type === 'SwitchStatement') return readsFont(script, node.discriminant)
    if (node.type !== 'BinaryExpression' || !/^[!=]==?$/.test(node.operator)) return false
    return readsFont(script, node.left) || readsFont(script, node.right)
  })
}
