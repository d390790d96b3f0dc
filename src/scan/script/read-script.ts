// What one script says about fonts.
import type { Link } from '../css/stylesheet.ts'
import type { StackInText } from './css-text.ts'
import type { ScriptToken, StringValue } from './literals.ts'
import type { ScriptName } from './markers.ts'
import {
  conditionsAround,
  findLoaderLinks,
  findRemoteLinks,
  findStylesheetPaths,
  remoteStylesheetUrl,
} from '../css/links.ts'
import { quote } from '../css/tokens.ts'
import { declarationsIn, faceRulesIn, stackIn, wholeStackIn } from './css-text.ts'
import { fontFileFinder } from './font-imports.ts'
import { findFontKeys } from './font-keys.ts'
import { readScriptTokens, UNKNOWN, UNKNOWN_PATTERN, valueOf, writtenText } from './literals.ts'
import { joinSplitFaces } from './split-faces.ts'

export interface NameInScript extends ScriptName {
  /** Where the name ends in the source. */
  at: number
  /** The whole stack that it stands in. */
  stack: string
}

export interface ScriptFacts {
  names: NameInScript[]
  /** The stylesheets that it links to. Those that it imports are the bundler's business. */
  links: Link[]
  /** Its faces and stacks, written as CSS, so that they can be read like any stylesheet's. */
  css: string
}

const MAY_HOLD_STACK = /font|serif|monospace|cursive|fantasy|system-ui/i
const USES_CH = /\dch\b/
const MAY_HOLD_LINK = /\/\/|\.css/
const UNKNOWN_SOURCE = new RegExp(String.raw`(?:src\s*:[^;]*|url\([^)]*)${UNKNOWN_PATTERN}`)

/** A string that is an element's text, or that asks the browser to load the fonts that it names. */
function isNotStyle(tokens: ScriptToken[], index: number): boolean {
  const before = tokens.slice(Math.max(0, index - 4), index).map(token => token.text)
  return /(?:children"?:\[?|null,|fonts\.(?:load|check)\()$/.test(before.join(''))
}

function isImported(tokens: ScriptToken[], index: number): boolean {
  const before = tokens.slice(Math.max(0, index - 2), index).map(token => token.text)
  return /(?:import|from|(?:import|require)\()$/.test(before.join(''))
}

function namesOf(code: string, value: StringValue, found: StackInText): NameInScript[] {
  const { entries, variables } = found.stack
  const families = entries.filter(entry => !entry.generic)
  return families.map(({ name, quoted, end }) => {
    const at = value.ends[end - 1]
    const entity = /&#?\w+;$/.exec(code.slice(Math.max(0, at - 8), at))?.[0]
    const isLoneWord = !quoted && entries.length + variables.length === 1
    const quoteMark = quoted ? (entity ?? value.text[end - 1]) : ''
    return { family: name, quoteMark, isLoneWord, at, stack: found.declaration }
  })
}

function linksOf(code: string, token: ScriptToken, text: string): Link[] {
  const paths = findStylesheetPaths(` ${text} `).map(url => ({ url, conditions: [] }))
  const url = remoteStylesheetUrl(text)
  if (!url) return [...findRemoteLinks(text), ...paths]
  const { pieces } = token
  return [{ url, conditions: conditionsAround(code, pieces[0].start, pieces.at(-1)!.end) }]
}

function loaderLinksOf(code: string, tokens: ScriptToken[]): Link[] {
  if (!code.includes('families')) return []
  const withoutComments = tokens.map(({ text }) => text).join('')
  return findLoaderLinks(withoutComments)
}

/** A URL that is worked out at run time becomes one that leads nowhere. */
function withStandInUrl(rule: string): string {
  const plain = rule.replaceAll(UNKNOWN, '')
  const hasUrl = /url\(/.test(plain) && !UNKNOWN_SOURCE.test(rule)
  const isLocal = /src\s*:\s*local\(/.test(plain) && !/url\(/.test(plain)
  return hasUrl || isLocal ? plain : `${plain.slice(0, -1)};src:url("script:")}`
}

export function readScript(code: string): ScriptFacts {
  const tokens = readScriptTokens(code)
  joinSplitFaces(code, tokens)
  const keys = findFontKeys(tokens)
  const findFontFile = fontFileFinder(code)
  const values = new Map(keys.stacks.flatMap(group => group.map(token => [token, group])))
  const faceNames = new Set(keys.faces.map(face => face.family))
  const textOf = (token?: ScriptToken): string =>
    token ? valueOf(code, token, findFontFile).text : UNKNOWN

  const facts: ScriptFacts = { names: [], links: loaderLinksOf(code, tokens), css: '' }
  const rules = keys.faces.map(({ family, source }) => {
    const name = quote(textOf(family).replace(/^(["'])(.*)\1$/, '$2'))
    return `@font-face{font-family:${name};src:${textOf(source).replace(/[{};]\s*$/, '')}}`
  })
  const declarations = new Set<string>()

  for (const [index, token] of tokens.entries()) {
    if (token.type !== 'string' || faceNames.has(token) || isImported(tokens, index)) continue
    const group = values.get(token)
    const written = writtenText(code, token)
    if (!group && !MAY_HOLD_STACK.test(written) && !MAY_HOLD_LINK.test(written)) continue
    if (!group && isNotStyle(tokens, index)) continue

    const value = valueOf(code, token, findFontFile)
    const { text } = value
    facts.links.push(...linksOf(code, token, text))
    rules.push(...faceRulesIn(text))
    const stacks = group
      ? stackIn(text, 'font-family')
      : [...wholeStackIn(text), ...declarationsIn(text)]
    for (const found of stacks) {
      const declaration = group ? `font-family:${group.map(textOf).join()}` : found.declaration
      declarations.add(declaration)
      facts.names.push(...namesOf(code, value, { ...found, declaration }))
    }
  }

  const styles = [...declarations].map(declaration => `a{${declaration}}`)
  if (USES_CH.test(code)) styles.push('a{width:1ch}')
  return { ...facts, css: [...rules.map(withStandInUrl), ...styles].join('\n') }
}
