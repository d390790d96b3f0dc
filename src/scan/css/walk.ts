import { MAX_CSS_DEPTH } from '../../common/limits.ts'
import { Problem } from '../../common/problem.ts'

export interface Block {
  /** Where the selector or the at-rule's name begins. */
  start: number
  /** The at-rule's name in lower case, or nothing for a style rule. */
  atRule?: string
  parent?: Block
}

export interface Visitor {
  /** A global pattern. Style rules with no match for it may be passed over. */
  caresFor?: RegExp
  /** A declaration, or an at-rule with no block. `end` is before the semicolon. */
  statement: (start: number, end: number, parent: Block | undefined) => void
  /** `end` is after the closing brace. There is none if the text ends first. */
  blockEnd?: (block: Block, end?: number) => void
}

const MARKS = String.raw`{}()"'\\/`

/** A pattern for text with none of the marks, but for pairs of brackets that hold none. */
function plainText(moreMarks: string = ''): string {
  const inBrackets = `\\([^;${MARKS}]*\\)`
  const between = `[^${moreMarks}${MARKS}]*`
  return `${between}(?:${inBrackets}${between})*`
}

const TO_NEXT_MARK = new RegExp(`${plainText(';')}[;${MARKS}]`, 'y')
const BLANK = /(?:\s+|\/\*[^]*?\*\/)*/y
// Old pages hide their rules in an HTML comment, whose marks CSS passes over between rules.
const BLANK_AT_TOP = /(?:\s+|\/\*[^]*?\*\/|<!--|-->)*/y
const PLAIN_RULE = new RegExp(`(?!--)${plainText(';@')}\\{${plainText()}\\}\\s*`, 'y')
const AT_RULE = /@([\w-]+)/y
const UNQUOTED_URL = /(?<=(?<![\w#@\0\x80-\uffff-])url\()\s*(?!["'\s])[^)\\]*(?:\\[^][^)\\]*)*\)?/iy
// An escape, and the rest of the name that holds it.
const ESCAPED_NAME = /(?:[\da-f]{1,6}(?:\r\n|[ \t\n\r\f])?|[^\n\r\f])[\w\0\x80-\uffff-]*/iy
const STRING_REST: Record<string, RegExp> = {
  '"': /[^"\\\n\r\f]*(?:\\(?:[\da-f]{1,6}(?:\r\n|\s)|\r\n|[^])[^"\\\n\r\f]*)*"?/iy,
  "'": /[^'\\\n\r\f]*(?:\\(?:[\da-f]{1,6}(?:\r\n|\s)|\r\n|[^])[^'\\\n\r\f]*)*'?/iy,
}

function skip(pattern: RegExp, css: string, from: number): number {
  pattern.lastIndex = from
  return pattern.test(css) ? pattern.lastIndex : from
}

export function blocksAround({ parent }: Block): Block[] {
  return parent ? [parent, ...blocksAround(parent)] : []
}

export function atRuleAt(css: string, start: number): string | undefined {
  if (css[start] !== '@') return undefined
  AT_RULE.lastIndex = start
  return AT_RULE.exec(css)?.[1].toLowerCase() ?? ''
}

/** Gives a function that moves past any plain style rules in which `pattern` finds nothing. */
function ruleSkipper(css: string, pattern: RegExp | undefined): (from: number) => number {
  let nextMatch = -1
  return from => {
    if (!pattern) return from
    if (nextMatch < from) {
      pattern.lastIndex = from
      nextMatch = pattern.exec(css)?.index ?? css.length
    }
    let at = from
    for (let end; (end = skip(PLAIN_RULE, css, at)) > at && end <= nextMatch;) at = end
    return at
  }
}

/**
 * Splits a stylesheet into blocks and statements, recovering from errors as a browser does.
 * It jumps between punctuation marks, since almost none of a stylesheet is worth tokenizing.
 * Gives the last statement, if the text ends before that does.
 */
export function walk(css: string, visitor: Visitor): string {
  const skipRules = ruleSkipper(css, visitor.caresFor)
  let block: Block | undefined
  let depth = 0
  // Brackets that are open inside the current statement.
  const closers: string[] = []
  let start = skip(BLANK_AT_TOP, css, 0)
  let at = start
  let escapedNameEnd = -1

  /** A browser closes whatever is still open. */
  function finish(end: number): string {
    if (start < end && closers.length === 0) visitor.statement(start, end, block)
    for (; block; block = block.parent) visitor.blockEnd?.(block)
    return css.slice(start)
  }

  for (let next = skip(TO_NEXT_MARK, css, at); next > at; next = skip(TO_NEXT_MARK, css, at)) {
    const mark = css[next - 1]
    at = next
    if (mark === '"' || mark === "'") at = skip(STRING_REST[mark], css, at)
    else if (mark === '\\') at = escapedNameEnd = skip(ESCAPED_NAME, css, at)
    else if (mark === '/') {
      if (css[at] !== '*') continue
      const commentEnd = css.indexOf('*/', at + 1)
      if (commentEnd < 0) return finish(next - 1)
      at = commentEnd + 2
    } else if (mark === '(') {
      if (escapedNameEnd !== at - 1) at = skip(UNQUOTED_URL, css, at)
      if (at === next) closers.push(')')
    } else if (mark === '{' && (closers.length > 0 || (block && css.startsWith('--', start)))) {
      closers.push('}')
    } else if (closers.length > 0 || mark === ')') {
      if (mark === closers.at(-1)) closers.pop()
    } else {
      if (mark === '{') {
        block = { start, atRule: atRuleAt(css, start), parent: block }
        depth++
      } else if (start < at - 1) visitor.statement(start, at - 1, block)
      if (mark === '}' && block) {
        visitor.blockEnd?.(block, at)
        block = block.parent
        depth--
        at = skipRules(at)
      }
      at = start = skip(block ? BLANK : BLANK_AT_TOP, css, at)
    }
    if (depth + closers.length > MAX_CSS_DEPTH) {
      throw new Problem(
        `it nests more than ${MAX_CSS_DEPTH} levels deep`,
        'Look for brackets that are never closed, or flatten the rules.',
      )
    }
  }
  return finish(css.length)
}

/** Whether it leaves no string, comment, URL or bracket open to swallow what comes next. */
export function isClosed(statement: string): boolean {
  return walk(`${statement};`, { statement() {} }) === ''
}
