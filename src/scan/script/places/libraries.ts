// The templates and objects of CSS-in-JS libraries.
import type { Origin, Script } from '../syntax/script.ts'
import type { Node } from '../syntax/tree.ts'
import type { Path, Role } from './role.ts'
import { argumentAt, originOf } from '../syntax/script.ts'
import { keyOf, unwrap } from '../syntax/tree.ts'
import { roleInRules } from './role.ts'

const STYLES = /^(?:css|styled|createGlobalStyles?|injectGlobal|glob)$/
const STYLE_HOOKS = /^(?:makeStyles|withStyles|createStyles|createUseStyles)$/
const CSS_LIBRARY =
  /^(?:styled-components|styled-jsx|@emotion|@mui|@material-ui|@linaria|goober|tss-react|react-jss|solid-styled-components|lit)(?:$|\/)/
const MARKUP_LIBRARY = /^(?:lit|lit-html|lit-element|htm|@microsoft\/fast-element)(?:$|\/)/
// Panda generates these modules, and its class names must match the source on the disk.
// In xstyled's templates a name is a theme's token.
const LOOKALIKE = /styled-system|panda|\/(?:css|jsx)$|^@xstyled\//
// What these are given is not styles.
const SETTINGS = /^(?:attrs|withConfig)$/

/** Where `styled` comes from in `styled.a.attrs({})`, or `css` in `css.global`. */
function helperOf(script: Script, written: Node): Origin | undefined {
  const node = unwrap(written)
  if (node.type === 'CallExpression') return helperOf(script, node.callee)
  // A helper that the script defines goes by its name, as one from a file of the site's does.
  const own = node.type === 'Identifier' ? { name: node.name, source: '' } : undefined
  const origin = originOf(script, node) ?? own
  if (origin && (STYLES.test(origin.name) || STYLE_HOOKS.test(origin.name))) {
    // A global's member, such as `$.css`, could be anything.
    return origin.source || node.type === 'Identifier' ? origin : undefined
  }
  if (node.type === 'MemberExpression') return helperOf(script, node.object)
  return origin?.source === 'styled-jsx/css' ? { ...origin, name: 'css' } : undefined
}

function roleInTemplate(script: Script, tag: Node): Role | undefined {
  const origin = originOf(script, tag)
  if (origin?.name === 'html' && MARKUP_LIBRARY.test(origin.source)) return { kind: 'markup' }
  const helper = helperOf(script, tag)
  if (!helper || !STYLES.test(helper.name)) return undefined
  const isCss = CSS_LIBRARY.test(helper.source) || !LOOKALIKE.test(helper.source)
  return isCss ? { kind: 'declarations' } : undefined
}

function takesStyles(script: Script, callee: Node): boolean {
  const helper = helperOf(script, callee)
  if (!helper || !CSS_LIBRARY.test(helper.source)) return false
  const isHelperItself = originOf(script, callee)?.name === helper.name
  // `styled(Link, options)` comes before the call that takes the styles.
  if (helper.name === 'styled') return !isHelperItself && !SETTINGS.test(keyOf(callee) ?? '')
  // With tss-react it is `makeStyles()(styles)`.
  return isHelperItself || helper.source.startsWith('tss-react')
}

export function roleInLibrary(script: Script, node: Node, path: Path): Role | undefined {
  const parent = script.parentOf(node)
  if (parent?.type === 'TaggedTemplateExpression' && parent.quasi === node) {
    return roleInTemplate(script, parent.tag)
  }
  const callee = argumentAt(script, node)?.callee
  return callee && takesStyles(script, callee) ? roleInRules(path, 'nothing') : undefined
}
