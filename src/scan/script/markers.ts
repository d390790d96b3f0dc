// A bundler compiles a module before the whole site is known. So the module gets a marker in its
// string wherever text may have to go, and each is replaced, or taken out, in the finished script.
import type { Insertion } from '../../common/insertions.ts'
import { ident } from 'css-tree/utils'
import { quote } from '../css/tokens.ts'

/** A family, as one of a script's stacks writes it. */
export interface ScriptName {
  family: string
  /** A quotation mark, an entity that stands for one, or nothing. */
  quoteMark: string
  /** One unquoted word, which may be the key of a theme's token instead. */
  isLoneWord: boolean
}

/** A place in a stylesheet that is carried in a script. */
export interface EmbeddedPlace {
  stylesheet: string
  at: number
}

export type Marked = ScriptName | EmbeddedPlace

const PREFIX = '__steadyfont_'
// Each time the text is put in another string, its backslash doubles. That tells how to escape.
const MARKER = /(?:, |\/\*)?__steadyfont_([\da-f]+)(\\+)_(?:\*\/)?/g

export function mayConcernScript(code: string): boolean {
  return /font|serif|monospace|cursive|fantasy|system-ui|\dch\b|\.css|\/css2?\?/i.test(code)
}

/** As it stands in a CSS value, or inside a comment where a rule may go. */
export function markerFor(marked: Marked, place: 'stack' | 'rules'): string {
  const word = `${PREFIX}${Buffer.from(JSON.stringify(marked)).toString('hex')}\\_`
  return place === 'stack' ? `, ${word}` : `/*${word}*/`
}

/** Text as it is written inside a script's string, whichever quotes that has. */
export function escapeForScript(text: string): string {
  const inDoubleQuotes = JSON.stringify(text).slice(1, -1)
  return inDoubleQuotes.replace(/['`]|\$(?=\{)/g, '\\$&')
}

/** Follows the family's own quoting, which is known to be right for the text around it. */
export function overrideAfter({ quoteMark }: ScriptName, override: string): string {
  const isPlain = /^[^"'\\<>&\n]*$/.test(override)
  if (quoteMark && isPlain) return `, ${quoteMark}${override}${quoteMark}`
  if (!quoteMark && isPlain) return `, ${override.split(' ').map(ident.encode).join(' ')}`
  const inside = quote(override).slice(1, -1)
  const escaped = inside.replace(
    /\\"|['&>]/g,
    mark => `\\${mark.at(-1)!.charCodeAt(0).toString(16)} `,
  )
  return `, ${quoteMark || "'"}${escaped}${quoteMark || "'"}`
}

export function hasMarkers(code: string): boolean {
  return code.includes(PREFIX)
}

export function replaceMarkers(code: string, textFor: (marked: Marked) => string): Insertion[] {
  return [...code.matchAll(MARKER)].map(({ 0: marker, 1: hex, 2: backslashes, index }) => {
    let text = textFor(JSON.parse(Buffer.from(hex, 'hex').toString()) as Marked)
    for (let count = backslashes.length; count > 1; count /= 2) text = escapeForScript(text)
    return { at: index, end: index + marker.length, text }
  })
}
