// Finds font stacks and faces in the text of a script's string, which may be CSS, HTML or neither.
import type { Stack } from '../css/stack.ts'
import { parseStack } from '../css/stack.ts'
import { UNKNOWN_PATTERN } from './literals.ts'

export interface StackInText {
  stack: Stack
  /** As a CSS declaration. */
  declaration: string
}

const PROPERTY = /(?<![\w-])(font(?:-family)?|--[\w-]+)\s*:/gi
const FONT_FACE = new RegExp(String.raw`@font-face(?:\s|${UNKNOWN_PATTERN})*\{[^{}]*\}`, 'gi')
const SVG_ATTRIBUTE = /(?<=\sfont-family=")[^"]*/g
const OPEN_STYLE_ATTRIBUTE = /\bstyle=(["'])(?:(?!\1)[^])*$/
const IN_ELEMENT_TEXT = /<(?!style\b)[a-z/][^<>]*>[^<]*$/i
const LONGEST_STACK = 1000

export function stackIn(
  text: string,
  property: string,
  start: number = 0,
  end: number = text.length,
): StackInText[] {
  const stack = end - start <= LONGEST_STACK && parseStack(text, property, start, end)
  if (!stack) return []
  const name = property === 'font-family' || property.startsWith('--') ? property : 'font'
  return [{ stack, declaration: `${name}:${text.slice(start, end)}` }]
}

export function endsInGeneric({ stack: { entries } }: StackInText): boolean {
  return entries.length > 1 && entries.at(-1)!.generic
}

/** A string that is nothing but a stack, or a `font` shorthand, and ends in a generic family. */
export function wholeStackIn(text: string): StackInText[] {
  if (/[:;{}<>]/.test(text)) return []
  const [found] = [...stackIn(text, 'font-family'), ...stackIn(text, 'font')]
  return found && endsInGeneric(found) ? [found] : []
}

export function faceRulesIn(text: string): string[] {
  return text.match(FONT_FACE) ?? []
}

function declarationAt(text: string, match: RegExpExecArray): StackInText[] {
  const before = text.slice(Math.max(0, match.index - LONGEST_STACK), match.index)
  const attributeQuote = OPEN_STYLE_ATTRIBUTE.exec(before)?.[1] ?? ''
  // Between tags it is a code sample, which visitors read.
  if (!attributeQuote && IN_ELEMENT_TEXT.test(before)) return []

  const start = match.index + match[0].length
  const rest = text.slice(start, start + LONGEST_STACK)
  const length = rest.search(new RegExp(`[;}<${attributeQuote}]|$`))
  const property = match[1].startsWith('--') ? match[1] : match[1].toLowerCase()
  const found = stackIn(text, property, start, start + length)
  return property.startsWith('--') ? found.filter(endsInGeneric) : found
}

export function declarationsIn(css: string): StackInText[] {
  // In a face's rule, font-family names a font rather than choosing one.
  const text = css.replace(FONT_FACE, rule => ' '.repeat(rule.length))
  const inSvg = [...text.matchAll(SVG_ATTRIBUTE)].flatMap(({ 0: value, index }) =>
    stackIn(text, 'font-family', index, index + value.length),
  )
  return [...[...text.matchAll(PROPERTY)].flatMap(match => declarationAt(text, match)), ...inSvg]
}
