// The themes of UI libraries. Other code reads a theme too, so only a whole stack counts.
import type { Origin, Script } from '../syntax/script.ts'
import type { Node } from '../syntax/tree.ts'
import type { Path, Role } from './role.ts'
import { argumentAt, originOf, originOfImport } from '../syntax/script.ts'
import { keyOf, nameOf } from '../syntax/tree.ts'
import { keysOf, roleInRules, roleOfProperty } from './role.ts'

const UI_LIBRARY =
  /^(?:@(?:mui|material-ui|chakra-ui|mantine|fluentui)\/|(?:antd|theme-ui)(?:$|\/))/
const THEME_MAKER =
  /^(?:(?:experimental_)?extend(?:Base)?Theme|create(?:Mui)?Theme|createSystem|defineConfig)$/
const THEME_TYPE = /^(?:Theme|\w*Theme(?:Options|Override|Config)|Typography\w*Options)$/
const FAMILY_KEY = /^font(?:Family(?:Monospace|Code|Base|Numeric)?|[A-Z]\w*Family)$/
const FAMILIES_KEY = /^(?:fonts|fontFamily)$/
// With `fontFamily`, two of these make an object MUI's typography, wherever it is used.
const MUI_VARIANT = /^(?:body[12]|subtitle[12]|overline)$/

const WHOLE_STACK = roleOfProperty('font-family', 'list')

export function roleInThemeOf({ source }: Origin, path: Path): Role | undefined {
  if (!UI_LIBRARY.test(source)) return undefined
  const keys = keysOf(path)
  const overrides = keys.indexOf('styleOverrides')
  if (overrides >= 0) return roleInRules(keys.slice(overrides + 1), 'nothing')
  if (keys.some(key => /^@font-|^(?:props|defaultProps)$/.test(key))) return undefined
  // Chakra writes a token as `{ value }`.
  const [last = '', outer = ''] = keys.slice(0, keys.at(-1) === 'value' ? -1 : undefined).reverse()
  return FAMILY_KEY.test(last) || FAMILIES_KEY.test(outer) ? WHOLE_STACK : undefined
}

/** The type in `value satisfies Type`, `value as Type` or `const name: Type = value`. */
function typeNameOf(parent: Node | undefined): string | undefined {
  const typed = parent?.type === 'VariableDeclarator' ? parent.id : parent
  let type = (typed as { typeAnnotation?: Node } | undefined)?.typeAnnotation
  if (type?.type === 'TSTypeAnnotation') type = type.typeAnnotation
  return type?.type === 'TSTypeReference' ? nameOf(type.typeName) : undefined
}

function importedThemeType(script: Script, name: string | undefined): Origin | undefined {
  const [program] = script.nodes
  if (!name || !THEME_TYPE.test(name) || program.type !== 'Program') return undefined
  const specifier = program.body
    .flatMap(statement => (statement.type === 'ImportDeclaration' ? statement.specifiers : []))
    .find(({ local }) => local.name === name)
  return specifier && originOfImport(script, specifier)
}

function isMuiTypography(node: Node): boolean {
  if (node.type !== 'ObjectExpression') return false
  return node.properties.filter(property => MUI_VARIANT.test(keyOf(property) ?? '')).length > 1
}

export function roleInTheme(script: Script, node: Node, path: Path): Role | undefined {
  if (path.length === 0) return undefined
  if (keysOf(path).at(-1) === 'fontFamily' && isMuiTypography(node)) return WHOLE_STACK
  const callee = argumentAt(script, node)?.callee
  const maker = callee && originOf(script, callee)
  if (maker && THEME_MAKER.test(maker.name)) return roleInThemeOf(maker, path)
  const type = importedThemeType(script, typeNameOf(script.parentOf(node)))
  return type && roleInThemeOf(type, path)
}
