import type { WebFace } from '../common/faces.ts'
import type { Stack } from './stack.ts'
import type { Block } from './walk.ts'
import { groupBy, remember } from '../common/collections.ts'
import { parseFontFace } from './font-face.ts'
import { parseStack } from './stack.ts'
import { readTokens, urlOf } from './tokens.ts'
import { atRuleAt, walk } from './walk.ts'

export interface FaceRule {
  face: WebFace
  start: number
  end: number
  /** The `@media`, `@supports` or `@layer` block that holds the rule. */
  parent?: Block
}

export interface ImportRule {
  url: string
  start: number
  /** The `@supports` and `@media` preludes under which the import applies. */
  conditions: string[]
}

/** A `font`, `font-family` or custom property. `start` and `end` bound the value. */
export interface Declaration {
  property: string
  start: number
  end: number
}

export interface Stylesheet {
  css: string
  faces: FaceRule[]
  imports: ImportRule[]
  /** Where a rule may first stand without disabling an `@import`. Past the text if the last one lacks its semicolon. */
  preambleEnd: number
  declarations: Declaration[]
  stackOf: (declaration: Declaration) => Stack | undefined
  /** Where a custom property is read, queried or given a type. */
  usesOf: (variable: string) => number[]
}

const STACK_PROPERTY = /(--[^\s:/]*|font(?:-family)?)(?:\s|\/\*[^]*?\*\/)*:/iy
const DESCRIPTOR = /([\w-]+)(?:\s|\/\*[^]*?\*\/)*:/y
const VARIABLE_USE =
  /(?:var|style)\(\s*(--[^\s,:)/]*)|@property\s+(--[^\s{/]*)[^}]{0,400}?syntax\s*:\s*["']</g
// Here font-family names a font rather than choosing one.
const NAMING_RULES = new Set(['font-face', 'font-palette-values', 'font-feature-values'])

export function mayConcernFonts(css: string): boolean {
  return /font|--/i.test(css)
}

function parseImport(css: string, start: number, end: number): ImportRule | undefined {
  const [target, ...rest] = readTokens(css, start + '@import'.length, end)
  const url = target?.type === 'string' ? target.text : urlOf(target)
  if (url === undefined) return undefined
  if (rest[0]?.text.toLowerCase() === 'layer') rest.shift()
  const supports = rest[0]?.text === 'supports' ? rest.shift() : undefined
  const conditions = [
    ...(supports
      ? [`@supports ${css.slice(supports.start + 'supports'.length, supports.end)}`]
      : []),
    ...(rest.length > 0 ? [`@media ${css.slice(rest[0].start, rest.at(-1)!.end)}`] : []),
  ]
  return { url, start, conditions }
}

function isInStyleRule({ parent }: Block): boolean {
  return parent !== undefined && (parent.atRule === undefined || isInStyleRule(parent))
}

export function parseStylesheet(css: string): Stylesheet {
  const stacks = new Map<Declaration, Stack | undefined>()
  let uses: Map<string, RegExpExecArray[]> | undefined
  const sheet: Stylesheet = {
    css,
    faces: [],
    imports: [],
    preambleEnd: css.startsWith('\uFEFF') ? 1 : 0,
    declarations: [],
    stackOf: declaration =>
      remember(stacks, declaration, () =>
        parseStack(css, declaration.property, declaration.start, declaration.end),
      ),
    usesOf: variable =>
      (uses ??= groupBy(css.matchAll(VARIABLE_USE), use => use[1] ?? use[2]))
        .get(variable)
        ?.map(use => use.index) ?? [],
  }
  let descriptors: [string, string][] = []

  function readPreamble(start: number, end: number): void {
    const name = atRuleAt(css, start)
    if (name === 'import' || name === 'charset' || name === 'namespace') sheet.preambleEnd = end + 1
    const rule = name === 'import' && parseImport(css, start, end)
    if (rule) sheet.imports.push(rule)
  }

  walk(css, {
    statement(start, end, parent) {
      if (!parent) return readPreamble(start, end)
      const pattern =
        parent.atRule === 'font-face' || parent.atRule === 'property' ? DESCRIPTOR : STACK_PROPERTY
      pattern.lastIndex = start
      const name = pattern.exec(css)?.[1]
      if (!name) return
      const property = name.startsWith('--') ? name : name.toLowerCase()
      const valueStart = pattern.lastIndex
      if (parent.atRule === 'font-face') descriptors.push([property, css.slice(valueStart, end)])
      else if (parent.atRule === 'property') {
        const registered =
          property === 'initial-value' && /--[^\s{/]*/.exec(css.slice(parent.start, start))
        if (registered) sheet.declarations.push({ property: registered[0], start: valueStart, end })
      } else if (!NAMING_RULES.has(parent.atRule ?? ''))
        sheet.declarations.push({ property, start: valueStart, end })
    },
    blockEnd(block, end) {
      if (block.atRule !== 'font-face') return
      const face = isInStyleRule(block) ? undefined : parseFontFace(descriptors)
      if (face) sheet.faces.push({ face, start: block.start, end, parent: block.parent })
      descriptors = []
    },
  })
  return sheet
}
