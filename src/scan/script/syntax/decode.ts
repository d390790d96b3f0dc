// Undoes escapes, and keeps the way from each character back to where it was written.

export interface Decoded {
  value: string
  /** Where each character starts in what was written, and then where the last one ends. */
  starts: number[]
}

type Escapes = { pattern: RegExp; valueOf: (match: string) => string }

const ESCAPE =
  /\\(?:u\{[\da-fA-F]+\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|[0-3][0-7]{0,2}|[4-7][0-7]?|\r\n|[^])|\r\n/g
const LETTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v' }
const ENTITY = /&(?:quot|apos|amp|lt|gt|#\d+|#x[\da-f]+);/gi
const ENTITIES: Record<string, string> = { quot: '"', apos: "'", amp: '&', lt: '<', gt: '>' }

function characterOf(digits: string, base: number): string {
  return String.fromCodePoint(Math.min(Number.parseInt(digits, base), 0x10ffff))
}

function valueOfEscape(written: string): string {
  if (written === '\r\n') return '\n'
  const escape = written.slice(1)
  const hex = /^[ux]\{?([\da-fA-F]+)/.exec(escape)?.[1]
  if (hex) return characterOf(hex, 16)
  if (/^[0-7]/.test(escape)) return characterOf(escape, 8)
  return /^[\r\n\u2028\u2029]/.test(escape) ? '' : (LETTERS[escape] ?? escape)
}

function valueOfEntity(written: string): string {
  const name = written.slice(1, -1).toLowerCase()
  if (name.startsWith('#x')) return characterOf(name.slice(2), 16)
  return name.startsWith('#') ? characterOf(name.slice(1), 10) : ENTITIES[name]
}

export const JS_ESCAPES: Escapes = { pattern: ESCAPE, valueOf: valueOfEscape }
export const HTML_ENTITIES: Escapes = { pattern: ENTITY, valueOf: valueOfEntity }

export function decode(written: string, { pattern, valueOf }: Escapes): Decoded {
  const starts: number[] = []
  let copied = 0
  const value = written.replace(pattern, (match: string, at: number) => {
    while (copied < at) starts.push(copied++)
    const characters = valueOf(match)
    for (let count = characters.length; count > 0; count--) starts.push(at)
    copied = at + match.length
    return characters
  })
  while (copied <= written.length) starts.push(copied++)
  return { value, starts }
}
