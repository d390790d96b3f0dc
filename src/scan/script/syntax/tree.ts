// The syntax tree's types, and small questions about one node.
import type { AnyNode } from 'acorn'

type Shape<Type, Fields> = { type: Type; start: number; end: number } & Fields
type Wrapper = 'TSAsExpression' | 'TSSatisfiesExpression' | 'TSTypeAssertion'

/** Acorn's own types leave out JSX and TypeScript. These are the parts that are looked at. */
export type Node =
  | AnyNode
  | Shape<'JSXElement', { openingElement: Node; children: Node[] }>
  | Shape<'JSXOpeningElement', { name: Node; attributes: Node[] }>
  | Shape<'JSXAttribute', { name: Node; value: Node | null }>
  | Shape<'JSXSpreadAttribute', { argument: Node }>
  | Shape<'JSXExpressionContainer', { expression: Node }>
  | Shape<'JSXIdentifier', { name: string }>
  | Shape<'JSXMemberExpression', { object: Node; property: Node }>
  | Shape<'JSXText', { value: string }>
  | Shape<Wrapper, { expression: Node; typeAnnotation: Node }>
  | Shape<'TSNonNullExpression', { expression: Node }>
  | Shape<'TSTypeAnnotation', { typeAnnotation: Node }>
  | Shape<'TSTypeReference', { typeName: Node }>
  | Shape<'TSParameterProperty', { parameter: Node }>

export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>
export type FunctionNode = NodeOf<
  'FunctionDeclaration' | 'FunctionExpression' | 'ArrowFunctionExpression'
>

const NOT_RUN = /^(?:loc|type(?:Annotation|Parameters|Arguments)|returnType|closingElement)$/
const TYPE_DECLARATION = /^TS(?:Interface|TypeAlias)Declaration$|^TSDeclare/
const FUNCTION = /^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression)$/
const WRAPPER = /^(?:TS(?:As|Satisfies|NonNull)Expression|TSTypeAssertion|ChainExpression)$/

function isNode(value: unknown): value is Node {
  return typeof (value as Node | null)?.type === 'string'
}

/** Leaves out types, as nothing in them runs. */
export function childrenOf(node: Node): Node[] {
  if (TYPE_DECLARATION.test(node.type)) return []
  const children: Node[] = []
  for (const [key, value] of Object.entries(node)) {
    if (typeof value !== 'object' || NOT_RUN.test(key)) continue
    for (const child of Array.isArray(value) ? value : [value]) {
      if (isNode(child)) children.push(child)
    }
  }
  return children
}

export function isFunction(node: Node): node is FunctionNode {
  return FUNCTION.test(node.type)
}

/** Its value is that of the expression inside it. */
export function isWrapper(node: Node): node is Node & { expression: Node } {
  return WRAPPER.test(node.type) || node.type === 'JSXExpressionContainer'
}

/** Also sees through `(0, module.name)`, which is how compilers call an import. */
export function unwrap(node: Node): Node {
  if (node.type === 'SequenceExpression') return unwrap(node.expressions.at(-1)!)
  return isWrapper(node) ? unwrap(node.expression) : node
}

export function nameOf(node: Node | null | undefined): string | undefined {
  return node?.type === 'Identifier' || node?.type === 'JSXIdentifier' ? node.name : undefined
}

/** The value of a string, or of a template with no holes. */
export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined
  return node.quasis[0].value.cooked ?? undefined
}

/** The key of a property, an attribute or a member, if it is known without running the code. */
export function keyOf(node: Node | undefined): string | undefined {
  if (node?.type === 'JSXAttribute') return nameOf(node.name)
  if (node?.type === 'JSXMemberExpression') return nameOf(node.property)
  if (node?.type !== 'Property' && node?.type !== 'MemberExpression') return undefined
  const key = node.type === 'Property' ? node.key : node.property
  if (key.type === 'Literal') return String(key.value)
  return node.computed ? stringOf(key) : nameOf(key)
}

export function propertyOf(object: Node | undefined, key: string): Node | undefined {
  if (object?.type !== 'ObjectExpression') return undefined
  const found = object.properties.findLast(property => keyOf(property) === key)
  return found?.type === 'Property' ? unwrap(found.value) : undefined
}

/** What `object.method(…)` is called on, if the node is such a call. */
export function receiverOf(node: Node | undefined, method: string): Node | undefined {
  const callee = node?.type === 'CallExpression' ? unwrap(node.callee) : undefined
  const isMatch = callee?.type === 'MemberExpression' && keyOf(callee) === method
  return isMatch ? unwrap(callee.object) : undefined
}
