// The props of an element, in JSX or in the calls that JSX is compiled to.
import type { Script } from '../syntax/script.ts'
import type { Node } from '../syntax/tree.ts'
import type { Path, Role } from './role.ts'
import { argumentAt, originOf } from '../syntax/script.ts'
import { isWrapper, keyOf, nameOf, propertyOf, stringOf } from '../syntax/tree.ts'
import { keysOf, roleInRules, roleInStyle } from './role.ts'
import { roleInThemeOf } from './themes.ts'

const FACTORY = /^_?(?:jsxs?|jsxDEV|createElement|h)$/
const OWN_FILE = /^(?:[./~#$]|@\/|(?:src|app|components|lib)(?:\/|$))|styled-system|panda/
const GLOBAL_STYLES = /^@(?:emotion|mui|mantine)\/.* Global(?:Styles)?$/
const STYLE_TEXT = /^(?:children|innerHTML|textContent|dangerouslySetInnerHTML\.__html)$/

/** The element whose props a node is, and the path from those props. */
function propsAt(script: Script, node: Node, path: Path): { tag: Node; path: Path } | undefined {
  if (node.type === 'JSXOpeningElement') return { tag: node.name, path }
  const argument = argumentAt(script, node)
  if (!argument || argument.index === 0) return undefined
  const factory = originOf(script, argument.callee)?.name ?? ''
  if (!FACTORY.test(factory)) return undefined
  const isProps = argument.index === 1 && typeof path[0] === 'string'
  return { tag: argument.args[0], path: isProps ? path : ['children', ...path] }
}

/** The name of one of the browser's own elements. A component has none. */
function htmlNameOf(tag: Node): string | undefined {
  return tag.type === 'JSXIdentifier' && /^[a-z]/.test(tag.name) ? tag.name : stringOf(tag)
}

function isStyleElement(script: Script, tag: Node): boolean {
  if (htmlNameOf(tag) === 'style') return true
  return originOf(script, tag)?.source.startsWith('styled-jsx/style') ?? false
}

/** With a `ref`, any code may read the element's style back, or measure it. */
function hasRef(props: Node): boolean {
  if (props.type !== 'JSXOpeningElement') return propertyOf(props, 'ref') !== undefined
  return props.attributes.some(attribute => keyOf(attribute) === 'ref')
}

export function roleInElement(script: Script, node: Node, inner: Path): Role | undefined {
  const props = propsAt(script, node, inner)
  if (!props || hasRef(node)) return undefined
  const [prop, ...path] = props.path
  if (isStyleElement(script, props.tag)) {
    return STYLE_TEXT.test(keysOf(props.path).join('.')) ? { kind: 'sheet' } : undefined
  }

  const isHtml = htmlNameOf(props.tag) !== undefined
  const origin = isHtml ? undefined : originOf(script, props.tag)
  // One of the site's own components may hand its props to anything, such as a PDF writer.
  const isOwn = !isHtml && (!origin || OWN_FILE.test(origin.source))
  switch (prop) {
    case 'style':
      return isOwn ? undefined : roleInStyle(path)
    case 'sx':
      return roleInRules(path, 'quotes')
    case 'css':
      // Panda makes class names from the values, and reads the source from the disk for its rules.
      return isOwn ? undefined : roleInRules(path, isHtml ? 'nothing' : 'quotes')
    case 'styles': {
      const isGlobal = origin && GLOBAL_STYLES.test(`${origin.source} ${origin.name}`)
      return isGlobal ? roleInRules(path, 'nothing') : undefined
    }
    case 'theme':
      return origin?.name.endsWith('Provider') ? roleInThemeOf(origin, path) : undefined
    default:
      return undefined
  }
}

/** An element's text, such as a code sample. What it says of faces and links does not happen. */
export function isShownToVisitors(script: Script, node: Node): boolean {
  const parent = script.parentOf(node)!
  if (isWrapper(parent)) return isShownToVisitors(script, parent)
  const isAttribute = parent.type === 'JSXAttribute'
  if (isAttribute && nameOf(parent.name) === 'code') return true

  const isChildrenProp = parent.type === 'Property' && keyOf(parent) === 'children'
  const holder = parent.type === 'JSXElement' ? parent.openingElement : node
  const props = propsAt(script, isChildrenProp ? script.parentOf(parent)! : holder, ['children'])
  return props !== undefined && !isStyleElement(script, props.tag) && !mayHoldStyles(props.tag)
}

/** A component with such a name may put its text in a style element. */
function mayHoldStyles(tag: Node): boolean {
  return /style|css|font/i.test(nameOf(tag) ?? '')
}
