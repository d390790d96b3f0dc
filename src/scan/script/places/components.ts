// What Vue, Svelte and Astro compile a template to. A page hydrates only if the server's build and
// the browser's are edited alike, so each helper of one is listed with its twin in the other.
import type { Holder } from '../flow.ts'
import type { Script } from '../syntax/script.ts'
import type { Node, NodeOf } from '../syntax/tree.ts'
import type { Path, Role } from './role.ts'
import { argumentAt, importsAny, originOf } from '../syntax/script.ts'
import { isFunction, nameOf, receiverOf, stringOf } from '../syntax/tree.ts'
import { RESULT, roleInStyle } from './role.ts'

type Takes = 'style' | 'props' | 'markup'
/** For each helper, what its arguments are, by position. */
type Helpers = Record<string, Record<number, Takes> | undefined>

const VUE: Helpers = {
  createVNode: { 1: 'props' },
  createBlock: { 1: 'props' },
  createElementVNode: { 1: 'props' },
  createElementBlock: { 1: 'props' },
  normalizeProps: { 0: 'props' },
  guardReactiveProps: { 0: 'props' },
  ssrRenderAttrs: { 0: 'props' },
  ssrRenderComponent: { 1: 'props' },
  renderSlot: { 2: 'props' },
  ssrRenderSlot: { 2: 'props' },
  normalizeStyle: { 0: 'style' },
  ssrRenderStyle: { 0: 'style' },
  createStaticVNode: { 0: 'markup' },
}

const SVELTE: Helpers = {
  set_style: { 1: 'style', 3: 'style' },
  attr_style: { 0: 'style', 1: 'style' },
  attribute_effect: { 1: 'props' },
  attributes: { 0: 'props', 3: 'style' },
  css_props: { 1: 'style', 2: 'style' },
  from_html: { 0: 'markup' },
  from_svg: { 0: 'markup' },
  from_mathml: { 0: 'markup' },
}

// On the server, `<select>` and `<option>` have methods of their own.
const SVELTE_LIST: Record<number, Takes> = { 0: 'props', 4: 'style' }

const VUE_RUNTIME = /^(?:vue|vue\/server-renderer|@vue\/server-renderer)$/
const SVELTE_RUNTIME = /^svelte\/internal\/(?:client|server)$/
const ASTRO_RUNTIME = /^astro\/(?:compiler-runtime|runtime\/)|\/astro\/dist\/runtime\//

export function isCompiledComponent({ file }: Script): boolean {
  return /\.(?:vue|svelte)(?:$|\?)/.test(file)
}

function helperName(script: Script, callee: Node, runtime: RegExp): string {
  const origin = originOf(script, callee)
  return origin && runtime.test(origin.source) ? origin.name : ''
}

/** The servers' builds write HTML with a function that they are handed. */
function writesHtml(script: Script, call: Node, callee: Node): boolean {
  if (nameOf(receiverOf(call, 'push')) === '$$renderer') return true
  const owner = nameOf(callee) === '_push' ? script.bindingOf(callee)?.declaration : undefined
  if (!owner || !isFunction(owner)) return false
  const isRender = owner.params.some(param => nameOf(param) === '_parent')
  return isRender || importsAny(script, /^@?vue\/server-renderer$/)
}

function takenAs(script: Script, node: Node): Takes | undefined {
  const parent = script.parentOf(node)
  if (parent?.type === 'TaggedTemplateExpression') {
    return helperName(script, parent.tag, ASTRO_RUNTIME) === 'render' ? 'markup' : undefined
  }
  const argument = argumentAt(script, node)
  if (!argument) return undefined
  const { call, callee, args, index } = argument
  if (writesHtml(script, call, callee)) return 'markup'
  const list = receiverOf(call, 'select') ?? receiverOf(call, 'option')
  if (nameOf(list) === '$$renderer') return SVELTE_LIST[index]
  if (helperName(script, callee, ASTRO_RUNTIME) === 'addAttribute') {
    return stringOf(args[1]) === 'style' ? 'style' : undefined
  }
  const vue = helperName(script, callee, VUE_RUNTIME)
  if (vue === 'mergeProps') return 'props'
  return (VUE[vue] ?? SVELTE[helperName(script, callee, SVELTE_RUNTIME)])?.[index]
}

export function roleInComponent(script: Script, node: Node, path: Path): Role | undefined {
  const takes = takenAs(script, node)
  if (takes === 'markup') return path.length === 0 ? { kind: 'markup' } : undefined
  if (takes === 'style') return roleInStyle(path)
  const [prop, ...rest] = path[0] === RESULT ? path.slice(1) : path
  return takes === 'props' && prop === 'style' ? roleInStyle(rest) : undefined
}

/** Among spread attributes, Svelte keeps `style:` directives under `[$.STYLE]`. */
export function keyInComponent(script: Script, { key }: NodeOf<'Property'>): string | undefined {
  return helperName(script, key, SVELTE_RUNTIME) === 'STYLE' ? 'style' : undefined
}

/** Follows a value through the helpers that only hand it on. */
export function stepInComponent(script: Script, { node, path }: Holder): Holder[] | undefined {
  const { call, callee, args, index } = argumentAt(script, node)!
  const svelte = helperName(script, callee, SVELTE_RUNTIME)
  const astro = helperName(script, callee, ASTRO_RUNTIME)
  if (/^(?:stringify|get)$/.test(svelte) || astro === 'unescapeHTML') return [{ node: call, path }]
  const runsIt = /^(?:untrack|derived|derived_safe_equal)$/.test(svelte) && path[0] === RESULT
  if (runsIt) return [{ node: call, path: path.slice(1) }]

  // In `template_effect($0 => …, [() => value])`, each value becomes a parameter.
  const [item, result, ...rest] = path
  const effect = /^(?:template|attribute)_effect$/.test(svelte) ? args[index - 1] : undefined
  if (!effect || !isFunction(effect) || typeof item !== 'number' || result !== RESULT) {
    return undefined
  }
  return script.bindingOf(effect.params[item])?.references.map(node => ({ node, path: rest }))
}
