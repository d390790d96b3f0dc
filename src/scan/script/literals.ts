// Reads the strings of a script, and keeps the way from each character back to the source.
import jsTokens from 'js-tokens'

export interface ScriptToken {
  /** Strings that are added to each other make one token. A template is one with its first part. */
  type: 'string' | 'name' | 'other'
  text: string
  /** For a string: where its pieces stand in the source, without their quotes. */
  pieces: Piece[]
}

interface Piece {
  start: number
  end: number
  /** A hole follows it, such as a template's `${}`. */
  isOpen: boolean
}

export interface StringValue {
  text: string
  /** Where in the source each character of the text ends. */
  ends: number[]
}

/** Stands for a template's `${}`. To CSS it is a value that cannot be known. */
export const UNKNOWN = 'var(--unknown)'
export const UNKNOWN_PATTERN: string = UNKNOWN.replace(/[()]/g, '\\$&')

const IGNORED = /Comment|WhiteSpace|LineTerminator/
const CHARACTER =
  /\\(?:u\{[\da-f]+\}|u[\da-f]{4}|x[\da-f]{2}|\r\n|[^])|&(?:quot|apos|#0*3[49]|#x2[27]);|[^]/gi
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\n': '', '\r\n': '' }

export function readScriptTokens(code: string): ScriptToken[] {
  const tokens: ScriptToken[] = []
  const openTemplates: ScriptToken[] = []
  let end = 0
  for (const { type, value } of jsTokens(code)) {
    const start = end
    end += value.length
    if (IGNORED.test(type)) continue
    if (type !== 'StringLiteral' && !type.includes('Template')) {
      tokens.push({ type: type === 'IdentifierName' ? 'name' : 'other', text: value, pieces: [] })
      continue
    }

    const isOpen = type === 'TemplateHead' || type === 'TemplateMiddle'
    const continues = type === 'TemplateMiddle' || type === 'TemplateTail'
    const isAdded = tokens.at(-1)?.text === '+' && tokens.at(-2)?.type === 'string'
    if (continues) tokens.push({ type: 'other', text: '}', pieces: [] })
    else if (isAdded) tokens.pop()
    else tokens.push({ type: 'string', text: value, pieces: [] })

    const string = continues ? openTemplates.pop() : tokens.at(-1)
    string?.pieces.push({ start: start + 1, end: end - (isOpen ? 2 : 1), isOpen })
    if (string && isOpen) {
      openTemplates.push(string)
      tokens.push({ type: 'other', text: '${', pieces: [] })
    }
  }
  return tokens
}

/** In compiled markup, an attribute's quotes are entities. They must not read as its end. */
function decode(written: string): string {
  if (written.length === 1) return written
  if (written.startsWith('&')) return "'"
  const escape = written.slice(1)
  const hex = /^[ux]\{?([\da-f]+)/i.exec(escape)?.[1]
  if (!hex) return ESCAPES[escape] ?? escape
  return String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff))
}

export function writtenText(code: string, { pieces }: ScriptToken): string {
  return pieces.map(({ start, end }) => code.slice(start, end)).join('')
}

/** `fill` is given the source of each hole, and may know its text. */
export function valueOf(
  code: string,
  { pieces }: ScriptToken,
  fill?: (expression: string) => string | undefined,
): StringValue {
  const value: StringValue = { text: '', ends: [] }
  function add(text: string, end: number): void {
    value.text += text
    while (value.ends.length < value.text.length) value.ends.push(end)
  }

  for (const [at, { start, end, isOpen }] of pieces.entries()) {
    for (const { 0: written, index } of code.slice(start, end).matchAll(CHARACTER)) {
      add(decode(written), start + index + written.length)
    }
    if (isOpen) add(fill?.(code.slice(end, pieces[at + 1]?.start ?? end)) ?? UNKNOWN, end)
  }
  return value
}
