// Finds the strings that a script gives as a font family, by the keys and brackets around them.
import type { ScriptToken } from './literals.ts'
import { isGeneric } from '../css/family-names.ts'

export interface FontKeys {
  /** Each group is the strings of one value, such as the items of one array. */
  stacks: ScriptToken[][]
  /** Objects and calls that declare a face, whose family is a name and not a stack. */
  faces: { family: ScriptToken; source?: ScriptToken }[]
}

/** The inside of one pair of brackets. */
interface Scope {
  opener: string
  /** Everything in it is part of a font family's value. */
  isInValue: boolean
  /** What the expression that is being read is the value of. */
  reading?: 'family' | 'source'
  families: ScriptToken[]
  strings: ScriptToken[]
  source?: ScriptToken
  /** It declares a face, or lists such declarations. */
  isFace: boolean
}

const FAMILY_KEY = /^["']?[\w-]*font-?family(?!-?(?:name|id|label|key))[\w-]*["']?$/i
const SOURCE_KEY = /^["']?src["']?$/
const FACE_KEY = /^["'`]@font-face["'`]$/i
const COMPARISON = /^(?:[!=]==?|in|case)$/

function scopeOf(opener: string, isInValue: boolean): Scope {
  const reading = isInValue ? 'family' : undefined
  return { opener, isInValue, reading, families: [], strings: [], isFace: false }
}

function endsExpression(token: ScriptToken | undefined): boolean {
  if (token?.type === 'name') return token.text !== 'return'
  return token?.type === 'string' || /^[)\]]$/.test(token?.text ?? '')
}

function startsEntry(token: ScriptToken | undefined): boolean {
  return token?.text === '{' || token?.text === ','
}

export function findFontKeys(tokens: ScriptToken[]): FontKeys {
  const found: FontKeys = { stacks: [], faces: [] }
  const scopes = [scopeOf('', false)]
  const textAt = (index: number): string => tokens[index]?.text ?? ''

  function open(index: number, outer: Scope): void {
    const opener = textAt(index)
    // What a call or an index is given is not the value itself.
    const holdsValue =
      opener === '{'
        ? textAt(index - 1) === ':'
        : opener !== '${' && !endsExpression(tokens[index - 1])
    const isUnderFaceKey = textAt(index - 1) === ':' && FACE_KEY.test(textAt(index - 2))
    const isFace = isUnderFaceKey || (outer.isFace && outer.opener === '[')
    scopes.push({ ...scopeOf(opener, outer.reading === 'family' && holdsValue), isFace })

    const [family, , source] = tokens.slice(index + 1, index + 4)
    if (opener === '(' && textAt(index - 1) === 'FontFace' && family?.type === 'string') {
      found.faces.push({ family, source: source?.type === 'string' ? source : undefined })
    }
  }

  function close(index: number, scope: Scope): void {
    const method = textAt(index + 1) === '.' ? textAt(index + 2) : undefined
    const isArray = scope.opener === '['
    const endsInGeneric = isGeneric(scope.strings.at(-1)?.text.slice(1, -1) ?? '')
    if (scope.isFace && scope.opener === '{') {
      for (const family of scope.families) found.faces.push({ family, source: scope.source })
    } else if (isArray && method === 'join' && endsInGeneric) {
      found.stacks.push(scope.strings)
    } else if (isArray && scope.families.length > 0) {
      // Any other method may put quotes around each item.
      if (!method || method === 'join') found.stacks.push(scope.families)
    } else {
      found.stacks.push(...scope.families.map(string => [string]))
    }
  }

  function readString(index: number, scope: Scope): void {
    const isKey = textAt(index + 1) === ':' && startsEntry(tokens[index - 1])
    const isCompared = COMPARISON.test(textAt(index - 1)) || COMPARISON.test(textAt(index + 1))
    if (isKey || isCompared || textAt(index + 1) === '.') return
    scope.strings.push(tokens[index])
    if (scope.reading === 'family') scope.families.push(tokens[index])
    if (scope.reading === 'source') scope.source ??= tokens[index]
  }

  /** `fontFamily: …`, `style.fontFamily = …` and `setProperty('font-family', …)`. */
  function startsFamily(index: number, scope: Scope): boolean {
    if (!FAMILY_KEY.test(textAt(index - 1))) return false
    if (textAt(index) === ':') return startsEntry(tokens[index - 2])
    if (textAt(index) === '=') return textAt(index - 2) === '.'
    return scope.opener === '(' && tokens[index - 1].type === 'string'
  }

  /** As in `{ fontFamily, src }`. */
  function isSourceShorthand(index: number, scope: Scope): boolean {
    const standsAlone = startsEntry(tokens[index - 1]) && /^[,}]$/.test(textAt(index + 1))
    return textAt(index) === 'src' && scope.opener === '{' && standsAlone
  }

  for (const [index, { type, text }] of tokens.entries()) {
    const scope = scopes.at(-1)!
    const startsStatement = type === 'name' && endsExpression(tokens[index - 1])
    if (type === 'string') readString(index, scope)
    else if (/^(?:[([{]|\$\{)$/.test(text)) open(index, scope)
    else if (/^[)\]}]$/.test(text) && scopes.length > 1) close(index, scopes.pop()!)
    else if (/^[:=,]$/.test(text) && startsFamily(index, scope)) scope.reading = 'family'
    else if (text === ':' && SOURCE_KEY.test(textAt(index - 1))) {
      scope.reading = 'source'
      scope.isFace = true
    } else if (isSourceShorthand(index, scope)) {
      scope.isFace = true
    } else if (text === ',' || text === ';' || startsStatement) {
      scope.reading = scope.isInValue ? 'family' : undefined
    }
  }
  for (const scope of scopes) close(tokens.length, scope)
  return found
}
