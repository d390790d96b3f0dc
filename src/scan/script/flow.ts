// Data-flow analysis: follows a string forwards through objects, variables and return values.
import type { Binding } from './syntax/scopes.ts'
import type { Script } from './syntax/script.ts'
import type { Node, NodeOf } from './syntax/tree.ts'
import type { Path } from './places/role.ts'
import { isCompiledComponent, keyInComponent, stepInComponent } from './places/components.ts'
import { ANY_ITEM, ANY_KEY, JOINED, RESULT } from './places/role.ts'
import { argumentAt, originOf } from './syntax/script.ts'
import { isFunction, isWrapper, keyOf, nameOf, stringOf } from './syntax/tree.ts'

/** An expression, and the way from its value down to the text that is being followed. */
export interface Holder {
  node: Node
  path: Path
}

/** Every expression that holds the text next. Nothing, if it goes where we cannot follow. */
type Next = Holder[] | undefined

// The variables that Vue's and Svelte's compilers make, and that the user never sees.
const GENERATED = /^(?:_hoisted_|\$)\d+$/
// An item's own index only matters in short lists, and finding it in long ones is slow.
const MOST_INDEXED = 100

function isExported(script: Script, name: Node, { declaration }: Binding): boolean {
  const isParameter = isFunction(declaration) && declaration.id !== name
  if (isParameter) return false
  const statement = declaration.type === 'VariableDeclarator' && script.parentOf(declaration)
  return script.parentOf(statement || declaration)!.type.startsWith('Export')
}

function throughVariable(script: Script, name: Node | null | undefined, path: Path): Next {
  const binding = name && script.bindingOf(name)
  if (!binding || isExported(script, name, binding)) return undefined
  // A server's build drops event handlers, so it could find fewer uses than the browser's does.
  if (isCompiledComponent(script) && !GENERATED.test(nameOf(name)!)) return undefined
  return binding.references.map(node => ({ node, path }))
}

function intoObject(script: Script, entry: Node, path: Path): Next {
  const object = script.parentOf(entry)!
  const isPlain = object.type === 'ObjectExpression' && !script.objectsWithThis.has(object)
  return isPlain ? [{ node: object, path }] : undefined
}

function outOfFunction(script: Script, inside: Node, path: Path): Next {
  let node: Node | undefined = inside
  while (node && !isFunction(node)) node = script.parentOf(node)
  if (!node || node.async || node.generator) return undefined
  const outer: Path = [RESULT, ...path]
  const isDeclared = node.type === 'FunctionDeclaration'
  return isDeclared ? throughVariable(script, node.id, outer) : [{ node, path: outer }]
}

function outOfMember(script: Script, member: NodeOf<'MemberExpression'>, path: Path): Next {
  const [step, ...rest] = path
  const key = keyOf(member)
  if (typeof step === 'string') {
    const mayMatch = key === undefined || step === ANY_KEY || key === step
    return mayMatch ? [{ node: member, path: rest }] : []
  }
  if (typeof step !== 'number') return undefined
  if (key === undefined || /^\d+$/.test(key)) return [{ node: member, path: rest }]

  const call = script.parentOf(member)
  if (key !== 'join' || call?.type !== 'CallExpression' || call.callee !== member) return undefined
  const separator = call.arguments.length > 0 ? stringOf(call.arguments[0]) : ','
  const isList = separator?.trim() === ',' && rest.length === 0
  return isList ? [{ node: call, path: [JOINED] }] : undefined
}

function throughCall(script: Script, call: NodeOf<'CallExpression'>, holder: Holder): Next {
  const { node, path } = holder
  const result = path[0] === RESULT ? [{ node: call, path: path.slice(1) }] : undefined
  if (call.callee === node) return result
  const name = argumentAt(script, node)?.index === 0 && originOf(script, call.callee)?.name
  if (name === 'useMemo') return result
  return name === 'freeze' ? [{ node: call, path }] : stepInComponent(script, holder)
}

export function nextHolders(script: Script, holder: Holder): Next {
  const { node, path } = holder
  const parent = script.parentOf(node)
  if (!parent) return undefined
  const same = [{ node: parent, path }]
  if (isWrapper(parent)) return same

  switch (parent.type) {
    case 'ConditionalExpression':
      return parent.test === node ? undefined : same
    case 'LogicalExpression':
      return same
    case 'SequenceExpression':
      return parent.expressions.at(-1) === node ? same : []
    case 'Property': {
      const key = keyOf(parent) ?? keyInComponent(script, parent) ?? ANY_KEY
      return parent.value === node ? intoObject(script, parent, [key, ...path]) : undefined
    }
    case 'SpreadElement': {
      if (typeof path[0] === 'string') return intoObject(script, parent, path)
      const list = script.parentOf(parent)!
      const isItem = typeof path[0] === 'number' && list.type === 'ArrayExpression'
      return isItem ? [{ node: list, path: [ANY_ITEM, ...path.slice(1)] }] : undefined
    }
    case 'ArrayExpression': {
      const items: (Node | null)[] = parent.elements
      const index = items.length > MOST_INDEXED ? ANY_ITEM : items.indexOf(node)
      return [{ node: parent, path: [index, ...path] }]
    }
    case 'JSXAttribute':
      return [{ node: script.parentOf(parent)!, path: [keyOf(parent) ?? ANY_KEY, ...path] }]
    case 'JSXSpreadAttribute':
      return [{ node: script.parentOf(parent)!, path }]
    case 'JSXElement':
      if (parent.openingElement === node) return undefined
      return [{ node: parent.openingElement, path: ['children', ...path] }]
    case 'ReturnStatement':
      return outOfFunction(script, parent, path)
    case 'ArrowFunctionExpression':
      return parent.body === node ? outOfFunction(script, parent, path) : undefined
    case 'VariableDeclarator':
      return parent.init === node ? throughVariable(script, parent.id, path) : undefined
    case 'AssignmentPattern':
      return parent.right === node ? throughVariable(script, parent.left, path) : undefined
    case 'MemberExpression':
      return parent.object === node ? outOfMember(script, parent, path) : undefined
    case 'CallExpression':
      return throughCall(script, parent, holder)
    default:
      return undefined
  }
}
