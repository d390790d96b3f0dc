// Ties each use of a name to its declaration.
import type { Node } from './tree.ts'
import { remember } from '../../../common/collections.ts'
import { isFunction, nameOf } from './tree.ts'

export interface Binding {
  /** The declarator, function, class, catch clause or import specifier. */
  declaration: Node
  /** Every other place where the name stands, also as the target of an assignment. */
  references: Node[]
}

type ParentOf = (node: Node) => Node | undefined

const BLOCK =
  /^(?:Program|BlockStatement|StaticBlock|TSModuleBlock|For\w*Statement|SwitchStatement)$/

function namesInPattern(node: Node | null | undefined): Node[] {
  if (node?.type === 'Identifier') return [node]
  if (node?.type === 'ObjectPattern') return node.properties.flatMap(namesInPattern)
  if (node?.type === 'ArrayPattern') return node.elements.flatMap(namesInPattern)
  if (node?.type === 'Property') return namesInPattern(node.value)
  if (node?.type === 'AssignmentPattern') return namesInPattern(node.left)
  if (node?.type === 'RestElement') return namesInPattern(node.argument)
  return node?.type === 'TSParameterProperty' ? namesInPattern(node.parameter) : []
}

/** The names that a node declares, each with the node in which it can be seen. */
function declaredBy(node: Node, parentOf: ParentOf): [name: Node, scope: Node][] {
  function around(isScope: (outer: Node) => boolean, pattern?: Node | null): [Node, Node][] {
    let scope = parentOf(node)!
    while (!isScope(scope) && scope.type !== 'Program') scope = parentOf(scope)!
    return namesInPattern(pattern).map(name => [name, scope])
  }
  const inBlock = (pattern?: Node | null): [Node, Node][] =>
    around(outer => BLOCK.test(outer.type), pattern)
  const inside = (patterns: (Node | null | undefined)[]): [Node, Node][] =>
    patterns.flatMap(namesInPattern).map(name => [name, node])

  switch (node.type) {
    case 'VariableDeclarator': {
      const statement = parentOf(node)
      const isVar = statement?.type === 'VariableDeclaration' && statement.kind === 'var'
      return isVar ? around(isFunction, node.id) : inBlock(node.id)
    }
    case 'FunctionDeclaration':
      return [...inBlock(node.id), ...inside(node.params)]
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return inside([node.id, ...node.params])
    case 'ClassDeclaration':
      return inBlock(node.id)
    case 'CatchClause':
      return inside([node.param])
    case 'ImportSpecifier':
    case 'ImportDefaultSpecifier':
    case 'ImportNamespaceSpecifier':
      return inBlock(node.local)
    default:
      return []
  }
}

function isReference(node: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'MemberExpression':
      return parent.object === node || parent.computed
    case 'JSXMemberExpression':
      return parent.object === node
    case 'Property':
    case 'PropertyDefinition':
    case 'MethodDefinition':
      return parent.value === node || parent.computed
    case 'JSXOpeningElement':
      return !/^[a-z]/.test(nameOf(node)!)
    case 'JSXAttribute':
    case 'ImportSpecifier':
      return false
    default:
      return true
  }
}

/** Gives the binding of each name that is declared in the script, wherever that name stands. */
export function findBindings(nodes: Node[], parentOf: ParentOf): Map<Node, Binding> {
  const scopes = new Map<Node, Map<string, Binding>>()
  const bindings = new Map<Node, Binding>()
  for (const declaration of nodes) {
    for (const [name, scope] of declaredBy(declaration, parentOf)) {
      const names = remember(scopes, scope, () => new Map())
      const binding = remember(names, nameOf(name)!, () => ({ declaration, references: [] }))
      // A second declaration of a `var` assigns to it.
      if (binding.declaration !== declaration) binding.references.push(name)
      bindings.set(name, binding)
    }
  }

  for (const node of nodes) {
    const name = nameOf(node)
    if (name === undefined || bindings.has(node) || !isReference(node, parentOf(node)!)) continue
    let scope = parentOf(node)
    while (scope && !scopes.get(scope)?.has(name)) scope = parentOf(scope)
    const binding = scope && scopes.get(scope)!.get(name)
    if (!binding) continue
    binding.references.push(node)
    bindings.set(node, binding)
  }
  return bindings
}
