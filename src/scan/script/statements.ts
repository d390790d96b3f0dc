// Splits CSS into its declarations. It may be a fragment, be nested, or have holes anywhere.
import { tokenize, tokenTypes } from 'css-tree/tokenizer'

export interface Block {
  /** In it, `font-family` names a font rather than choosing one. */
  declaresFont: boolean
  outer?: Block
}

export interface Statement {
  start: number
  end: number
  /** Where its own text starts, after any comments and holes that stand for other statements. */
  head: number
  block: Block
  /** It is a selector or an at-rule's prelude. */
  opensBlock: boolean
}

const LEAD = /(?:\s+|\/\*[^]*?\*\/|\/\/.*\n|var\(--unknown\)(?=\s|$|var\())*/y

export function splitStatements(css: string): Statement[] {
  const statements: Statement[] = []
  let block: Block = { declaresFont: false }
  let start = 0
  let depth = 0

  function finish(end: number, opensBlock: boolean): string {
    const lead = new RegExp(LEAD).exec(css.slice(start, end))![0]
    const head = start + lead.length
    statements.push({ start, end, head, block, opensBlock })
    start = end + 1
    const text = css.slice(head, end)
    // A face's descriptors may be kept apart from its `@font-face`.
    if (/^src\s*:/i.test(text)) block.declaresFont = true
    return text
  }

  tokenize(css, (type, at) => {
    if (type === tokenTypes.Function || type === tokenTypes.LeftParenthesis) depth++
    else if (type === tokenTypes.RightParenthesis) depth = Math.max(0, depth - 1)
    else if (depth > 0) return
    else if (css[at] === ';') finish(at, false)
    else if (css[at] === '{') {
      block = { declaresFont: /@font-/i.test(finish(at, true)), outer: block }
    } else if (css[at] === '}') {
      finish(at, false)
      block = block.outer ?? { declaresFont: false }
    }
  })
  finish(css.length, false)
  return statements
}
