// A parsed script, with the ways to get around in it.
import type { Binding } from './scopes.ts'
import type { Node } from './tree.ts'
import { findBindings } from './scopes.ts'
import { childrenOf, keyOf, nameOf, stringOf, unwrap } from './tree.ts'

export interface Script {
  code: string
  file: string
  /** Each comes before its children. */
  nodes: Node[]
  /** The paths and package names that it imports. */
  sources: Set<string>
  parentOf: (node: Node) => Node | undefined
  bindingOf: (name: Node) => Binding | undefined
  /** The objects with a method that uses `this`, and so may read any of their properties. */
  objectsWithThis: Set<Node | undefined>
}

/** Where a function or a component comes from. */
export interface Origin {
  /** As it is exported. A default export goes by the name that it is given here. */
  name: string
  /** Empty for a global. */
  source: string
}

/** The string that names the module which a node imports. */
export function importedBy(node: Node | undefined): Node | undefined {
  if (node?.type === 'CallExpression' && nameOf(node.callee) === 'require') return node.arguments[0]
  return node && 'source' in node ? (node.source ?? undefined) : undefined
}

function objectsUsingThis(nodes: Node[], parentOf: Script['parentOf']): Set<Node | undefined> {
  const objects = new Set<Node | undefined>()
  for (const node of nodes.filter(({ type }) => type === 'ThisExpression')) {
    let owner = parentOf(node)
    while (owner && !owner.type.startsWith('Function')) owner = parentOf(owner)
    const property = owner && parentOf(owner)
    if (property?.type === 'Property') objects.add(parentOf(property))
  }
  return objects
}

export function readScript(program: Node, code: string, file: string): Script {
  const parents = new Map<Node, Node>()
  const nodes: Node[] = []
  const waiting = [program]
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    nodes.push(node)
    for (const child of childrenOf(node).reverse()) {
      // In `{ name }`, the key and the value may be one node.
      if (!parents.has(child)) waiting.push(child)
      parents.set(child, node)
    }
  }
  const parentOf = (node: Node): Node | undefined => parents.get(node)
  const bindings = findBindings(nodes, parentOf)
  const sources = new Set(nodes.flatMap(node => stringOf(importedBy(node)) ?? []))
  const objectsWithThis = objectsUsingThis(nodes, parentOf)
  const bindingOf = (name: Node): Binding | undefined => bindings.get(name)
  return { code, file, nodes, sources, parentOf, bindingOf, objectsWithThis }
}

/** What a variable starts as, if the node names one. */
export function initialValueOf(script: Script, node: Node): Node | undefined {
  const declaration = script.bindingOf(node)?.declaration
  if (declaration?.type !== 'VariableDeclarator' || !nameOf(declaration.id)) return undefined
  return declaration.init ? unwrap(declaration.init) : undefined
}

export function originOfImport(script: Script, specifier: Node): Origin | undefined {
  if (!specifier.type.startsWith('Import') || !('local' in specifier)) return undefined
  const exported = 'imported' in specifier ? nameOf(specifier.imported) : undefined
  const name = exported && exported !== 'default' ? exported : nameOf(specifier.local)!
  return { name, source: stringOf(importedBy(script.parentOf(specifier)))! }
}

/** Gives nothing for what the script itself defines. For `a.b`, it is `b` from where `a` is. */
export function originOf(script: Script, written: Node): Origin | undefined {
  const node = unwrap(written)
  if (node.type === 'MemberExpression' || node.type === 'JSXMemberExpression') {
    const outer = originOf(script, node.object)
    return outer && { name: keyOf(node) ?? '', source: outer.source }
  }
  const name = nameOf(node)
  if (name === undefined) return undefined
  const binding = script.bindingOf(node)
  if (!binding) return { name, source: '' }
  const required = stringOf(importedBy(initialValueOf(script, node)))
  return required ? { name, source: required } : originOfImport(script, binding.declaration)
}

export function importsAny({ sources }: Script, pattern: RegExp): boolean {
  return [...sources].some(source => pattern.test(source))
}

/** The call that a node is an argument of. */
export function argumentAt(
  script: Script,
  node: Node,
): { call: Node; callee: Node; args: Node[]; index: number } | undefined {
  const call = script.parentOf(node)
  if (call?.type !== 'CallExpression' || call.callee === node) return undefined
  const args: Node[] = call.arguments
  return { call, callee: unwrap(call.callee), args, index: args.indexOf(node) }
}
