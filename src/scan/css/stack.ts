import type { Token } from './tokens.ts'
import { isGeneric, isKeyword, isNamedForSymbols, isUsuallyInstalled } from './family-names.ts'
import { familyNameOf, readTokens, splitAtCommas } from './tokens.ts'

export interface StackEntry {
  name: string
  quoted: boolean
  generic: boolean
  end: number
}

export interface Stack {
  /** In order, those in `var()` defaults included. */
  entries: StackEntry[]
  /** The custom properties that stand for whole entries. */
  variables: { name: string; start: number }[]
}

/** A custom property can hold a list of families or a whole `font` shorthand. */
type Grammar = 'families' | 'shorthand' | 'either'

const FALLBACK_NAME = /[ _-](?:override|fallback)(?:$|[ _:])/i
const CSS_WIDE_KEYWORD = /^(?:inherit|initial|unset|revert(?:-layer|-rule)?|default)$/i
const SIZE_KEYWORD = /^(?:(?:x{1,3}-)?(?:small|large)|medium|smaller|larger|math)$/i
const LENGTH = /^0$|^[+\d.][\d.e+-]*(?!deg$|grad$|rad$|turn$)(?:[a-z]+|%)$/

function isVar(token: Token | undefined): token is Token {
  return token?.type === 'function' && token.text === 'var'
}

/** The first family of a `font` shorthand: whatever follows the size and the line height. */
function afterSize(tokens: Token[]): Token[] {
  const last = tokens.at(-1)
  if (last?.type === 'string' || isVar(last)) {
    return tokens.length > 1 && tokens.at(-2)!.text !== '/' ? [last] : []
  }
  const start = tokens.findLastIndex(token => token.type !== 'ident') + 1
  const words = tokens.slice(start)
  const before = tokens[start - 1]
  if (before?.text === '/') return words.slice(1)
  if (tokens[start - 2]?.text === '/' || (before?.type === 'numeric' && LENGTH.test(before.text))) {
    return words
  }
  const size = words.findIndex(word => SIZE_KEYWORD.test(word.text))
  if (size >= 0) return words.slice(size + 1)
  return before?.type === 'function' ? words : []
}

function collect(tokens: Token[], grammar: Grammar, stack: Stack): boolean {
  return splitAtCommas(tokens).every((whole, index) => {
    const loneVar = whole.length === 1 && isVar(whole[0])
    const shorthand =
      index === 0 &&
      !loneVar &&
      (grammar === 'shorthand' || (grammar === 'either' && familyNameOf(whole) === undefined))
    const item = shorthand ? afterSize(whole) : whole
    const name = familyNameOf(item)
    if (name !== undefined) {
      const quoted = item[0].type === 'string'
      // Tools put quotes around BlinkMacSystemFont, which works either way.
      const generic = isGeneric(name) && (!quoted || /^blink|^-/i.test(name))
      stack.entries.push({ name, quoted, generic, end: item.at(-1)!.end })
      return true
    }
    if (item.length === 1 && isVar(item[0])) {
      const [variable, , ...fallback] = item[0].children
      if (variable) stack.variables.push({ name: variable.text, start: item[0].start })
      if (fallback.length > 0) {
        collect(fallback, index > 0 ? 'families' : shorthand ? 'either' : grammar, stack)
      }
      return true
    }
    // What a function stands for is unknown, so the entries around it may be sound.
    return whole.some(
      token =>
        token.type === 'function' && /^(?:var|env|generic|attr|if|theme|--.*)$/.test(token.text),
    )
  })
}

/** Gives nothing for a value that cannot be a font stack. */
export function parseStack(
  css: string,
  property: string,
  start: number,
  end: number,
): Stack | undefined {
  const stack: Stack = { entries: [], variables: [] }
  const grammar =
    property === 'font-family' ? 'families' : property === 'font' ? 'shorthand' : 'either'
  return collect(readTokens(css, start, end), grammar, stack) ? stack : undefined
}

export function isFamilyName({ name, quoted, generic }: StackEntry): boolean {
  return !generic && name.trim() !== '' && (quoted || !CSS_WIDE_KEYWORD.test(name))
}

export function looksLikeWebFont({ name, quoted }: StackEntry, leadsStack: boolean): boolean {
  if (!quoted && isKeyword(name)) return false
  if (isUsuallyInstalled(name, leadsStack)) return false
  return !isNamedForSymbols(name) && !FALLBACK_NAME.test(name)
}
