import type { WebFace } from '../../common/faces.ts'
import type { Stack } from './stack.ts'
import type { Block } from './walk.ts'
import { once, remember } from '../../common/collections.ts'
import { forgetInlineOverrides, parseFontFace } from './font-face.ts'
import { parseStack } from './stack.ts'
import { readTokens, urlOf } from './tokens.ts'
import { atRuleAt, blocksAround, isClosed, walk } from './walk.ts'

export interface FaceRule {
  face: WebFace
  start: number
  /** There is none if the text ends before the rule does. */
  end?: number
  /** The `@media`, `@supports` or `@layer` block that holds the rule. */
  parent?: Block
}

/** Another stylesheet, which an `@import`, a `<link>` or a script loads. */
export interface Link {
  url: string
  /** The `@supports` and `@media` preludes under which it applies. */
  conditions: string[]
  /** In a script, it is a string by itself, and not part of some markup. */
  isWholeString?: boolean
  /** `optimize` has put the URL of the site's own copy in its place, or has failed to. */
  isHosted?: boolean
  failure?: { cause: string; remedy: string }
}

/** A `font`, `font-family`, custom property or `@value`. `start` and `end` bound the value. */
export interface Declaration {
  property: string
  start: number
  end: number
  rule?: Block
}

export interface Stylesheet {
  css: string
  faces: FaceRule[]
  /** `end` is before the semicolon. */
  imports: (Link & { start: number; end: number; isLayered: boolean })[]
  /**
   * Where a rule may first stand without disabling an `@import`.
   * It is past the text if the last one lacks its semicolon.
   */
  preambleEnd: number
  /** The text ends within a string, comment or bracket of an `@import`, so no rule can follow. */
  isPreambleOpen?: boolean
  /** In the order of the text. */
  declarations: Declaration[]
  /** The other `font-…` properties that change widths. */
  settings: Declaration[]
  /** `text-box` and `text-box-edge`. */
  trims: Declaration[]
  /** The names that a CSS module defines or imports with `@value`. */
  valueNames: Set<string>
  stackOf: (declaration: Declaration) => Stack | undefined
  /** Where custom properties are read, queried or given a type. */
  variableUses: () => { name: string; at: number }[]
}

export const VALUE_RULE = '@value '

const FONT_PROPERTY = /(--[^\s:/]*|font[\w-]*|text-box(?:-edge)?)(?:\s|\/\*[^]*?\*\/)*:/iy
const STACK_PROPERTY = /^(?:--|font$|font-family$)/
const SETTING_PROPERTY = /^font-(?:size-adjust|\w+-settings|variant|kerning|stretch|width)/
const DESCRIPTOR = /([\w-]+)(?:\s|\/\*[^]*?\*\/)*:/y
const VARIABLE_USE =
  /(?:var|style)\(\s*(--[^\s,:)/]*)|@property\s+(--[^\s{/]*)[^}]{0,400}?syntax\s*:\s*["']/g
const VALUE_IMPORT = /^@value\s+([^:"']+?)\sfrom\s/i
const VALUE_DEFINITION = /^@value\s+([\w-]+)\s*:?/i
// Here font-family names a font rather than choosing one.
const NAMING_RULES = new Set(['font-face', 'font-palette-values', 'font-feature-values'])
const PREAMBLE_RULES = new Set(['import', 'charset', 'namespace'])

export function mayConcernFonts(css: string): boolean {
  return /font|--|@import|@value|text-box|\dch\b/i.test(css)
}

function readImport(sheet: Stylesheet, start: number, end: number): void {
  const { css } = sheet
  const [target, ...rest] = readTokens(css, start + '@import'.length, end)
  const url = target?.type === 'string' ? target.text : urlOf(target)
  if (url === undefined) return

  const conditions: string[] = []
  const isLayered = rest[0]?.text.toLowerCase() === 'layer'
  if (isLayered) rest.shift()
  if (rest[0]?.text === 'supports') {
    const supports = rest.shift()!
    conditions.push(`@supports ${css.slice(supports.start + 'supports'.length, supports.end)}`)
  }
  if (rest.length > 0) conditions.push(`@media ${css.slice(rest[0].start, rest.at(-1)!.end)}`)
  // They are copied in front of our rules, and a browser takes a broken one never to hold.
  const isSound = (condition: string): boolean => isClosed(condition) && !/[{}]/.test(condition)
  if (conditions.every(isSound)) sheet.imports.push({ url, start, end, conditions, isLayered })
}

function readValueRule(sheet: Stylesheet, start: number, end: number): void {
  const rule = sheet.css.slice(start, end)
  const imported = VALUE_IMPORT.exec(rule)?.[1]
  for (const name of imported?.match(/[\w-]+/g) ?? []) sheet.valueNames.add(name)

  const definition = imported ? undefined : VALUE_DEFINITION.exec(rule)
  if (!definition) return
  const [prelude, name] = definition
  sheet.valueNames.add(name)
  sheet.declarations.push({ property: VALUE_RULE + name, start: start + prelude.length, end })
}

export function preludeOf(css: string, { start }: Block): string {
  return css.slice(start, css.indexOf('{', start)).trim()
}

export function parseStylesheet(css: string): Stylesheet {
  const stacks = new Map<Declaration, Stack | undefined>()
  const sheet: Stylesheet = {
    css,
    faces: [],
    imports: [],
    preambleEnd: css.startsWith('\uFEFF') ? 1 : 0,
    declarations: [],
    settings: [],
    trims: [],
    valueNames: new Set(),
    stackOf(declaration) {
      const { property, start, end } = declaration
      return remember(stacks, declaration, () => parseStack(css, property, start, end))
    },
    variableUses: once(() =>
      Array.from(css.matchAll(VARIABLE_USE), use => ({ name: use[1] ?? use[2], at: use.index })),
    ),
  }
  let descriptors: [string, string][] = []

  function readDeclaration(start: number, end: number, parent: Block): void {
    const { atRule = '' } = parent
    const pattern = atRule === 'font-face' || atRule === 'property' ? DESCRIPTOR : FONT_PROPERTY
    pattern.lastIndex = start
    const name = pattern.exec(css)?.[1]
    if (!name) return
    const property = name.startsWith('--') ? name : name.toLowerCase()
    const declaration = { property, start: pattern.lastIndex, end, rule: parent }

    if (atRule === 'font-face') {
      descriptors.push([property, css.slice(declaration.start, end)])
    } else if (atRule === 'property') {
      const registered = /--[^\s{/]*/.exec(css.slice(parent.start, start))?.[0]
      if (registered && property === 'initial-value') {
        sheet.declarations.push({ ...declaration, property: registered })
      }
    } else if (SETTING_PROPERTY.test(property)) {
      sheet.settings.push(declaration)
    } else if (property.startsWith('text-box')) {
      sheet.trims.push(declaration)
    } else if (STACK_PROPERTY.test(property) && !NAMING_RULES.has(atRule)) {
      sheet.declarations.push(declaration)
    }
  }

  const unfinished = walk(css, {
    caresFor: /font|text-box|(?<![\w(])--/gi,
    statement(start, end, parent) {
      if (parent) return readDeclaration(start, end, parent)
      const name = atRuleAt(css, start) ?? ''
      if (PREAMBLE_RULES.has(name)) sheet.preambleEnd = end + 1
      if (name === 'import') readImport(sheet, start, end)
      if (name === 'value') readValueRule(sheet, start, end)
    },
    blockEnd(block, end) {
      if (block.atRule !== 'font-face') return
      const isInStyleRule = blocksAround(block).some(({ atRule }) => atRule === undefined)
      const face = isInStyleRule ? undefined : parseFontFace(descriptors)
      if (face) sheet.faces.push({ face, start: block.start, end, parent: block.parent })
      descriptors = []
    },
  })
  sheet.isPreambleOpen = PREAMBLE_RULES.has(atRuleAt(unfinished, 0) ?? '') && !isClosed(unfinished)
  forgetInlineOverrides(sheet.faces.map(({ face }) => face))
  return sheet
}
