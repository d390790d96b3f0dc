import { tokenize, tokenTypes } from 'css-tree/tokenizer'
import { ident, string, url } from 'css-tree/utils'

export interface Token {
  type: 'ident' | 'string' | 'url' | 'function' | 'numeric' | 'comma' | 'other'
  /** With escapes decoded. A function's is its name in lower case. */
  text: string
  start: number
  end: number
  children: Token[]
}

const CLOSED_STRING = /^(["'])[^]*(?<!\\)(?:\\\\)*\1$/

function decode(type: number, source: string): Pick<Token, 'type' | 'text'> {
  const escaped = source.includes('\\')
  switch (type) {
    case tokenTypes.Ident:
      return { type: 'ident', text: ident.decode(source) }
    case tokenTypes.Url:
      return { type: 'url', text: escaped ? url.decode(source) : source.slice(4, -1).trim() }
    case tokenTypes.Comma:
      return { type: 'comma', text: source }
    case tokenTypes.Function:
    case tokenTypes.LeftParenthesis:
      return { type: 'function', text: source.slice(0, -1).toLowerCase() }
    case tokenTypes.Number:
    case tokenTypes.Percentage:
    case tokenTypes.Dimension:
      return { type: 'numeric', text: source.toLowerCase() }
  }
  if (type !== tokenTypes.String || !CLOSED_STRING.test(source)) {
    return { type: 'other', text: source }
  }
  return { type: 'string', text: escaped ? string.decode(source) : source.slice(1, -1) }
}

/** The tokens of a value, without blanks, comments or `!important`. */
export function readTokens(css: string, from: number = 0, to: number = css.length): Token[] {
  const value = css.slice(from, to)
  const tokens: Token[] = []
  const open: Token[] = []
  tokenize(value, (type, start, end) => {
    if (type === tokenTypes.WhiteSpace || type === tokenTypes.Comment) return
    if (type === tokenTypes.RightParenthesis && open.length > 0) {
      open.pop()!.end = from + end
      return
    }
    const token: Token = {
      ...decode(type, value.slice(start, end)),
      start: from + start,
      end: from + end,
      children: [],
    }
    ;(open.at(-1)?.children ?? tokens).push(token)
    if (token.type === 'function') open.push(token)
  })
  const important = tokens.at(-2)?.text === '!' && tokens.at(-1)!.text.toLowerCase() === 'important'
  return important ? tokens.slice(0, -2) : tokens
}

export function splitAtCommas(tokens: Token[]): Token[][] {
  const items: Token[][] = [[]]
  for (const token of tokens) {
    if (token.type === 'comma') items.push([])
    else items.at(-1)!.push(token)
  }
  return items
}

/** A family name is one string, or a run of identifiers. */
export function familyNameOf(tokens: Token[]): string | undefined {
  if (tokens.length === 1 && tokens[0].type === 'string') return tokens[0].text
  if (tokens.length > 0 && tokens.every(token => token.type === 'ident')) {
    return tokens.map(token => token.text).join(' ')
  }
  return undefined
}

export function urlOf(token: Token | undefined): string | undefined {
  if (token?.type === 'url') return token.text
  const argument =
    token?.type === 'function' && token.text === 'url' ? token.children[0] : undefined
  return argument?.type === 'string' ? argument.text : undefined
}

/** One CSS string, which is also safe inside a `<style>` element. */
export function quote(text: string): string {
  return string.encode(text).replaceAll('<', '\\3c ')
}
