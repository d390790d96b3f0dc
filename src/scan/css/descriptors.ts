// Where the parts of an `@font-face` rule stand, for the edits that change one.
import type { Token } from './tokens.ts'
import { readTokens, splitAtCommas, urlOf } from './tokens.ts'
import { walk } from './walk.ts'

/** `end` is before the semicolon. */
export interface Descriptor {
  name: string
  start: number
  valueStart: number
  end: number
}

/** One entry of `src`. */
export interface FontSource {
  /** A `local()` has none. */
  url?: string
  /** The `url()` or `local()`, and then any `format()` and `tech()`. */
  tokens: Token[]
}

const NAME = /([\w-]+)(?:\s|\/\*[^]*?\*\/)*:/y

export function descriptorsOf(css: string, ruleStart: number, ruleEnd: number): Descriptor[] {
  const rule = css.slice(ruleStart, ruleEnd)
  const descriptors: Descriptor[] = []
  walk(rule, {
    statement(start, end) {
      NAME.lastIndex = start
      const name = NAME.exec(rule)?.[1].toLowerCase()
      const [from, valueStart, to] = [start, NAME.lastIndex, end].map(at => ruleStart + at)
      if (name) descriptors.push({ name, start: from, valueStart, end: to })
    },
  })
  return descriptors
}

export function sourcesOf(css: string, { valueStart, end }: Descriptor): FontSource[] {
  const entries = splitAtCommas(readTokens(css, valueStart, end))
  return entries.flatMap(tokens => (tokens.length > 0 ? { url: urlOf(tokens[0]), tokens } : []))
}

/** What a source's `format()` or `tech()` says, in lower case. */
export function hintOf({ tokens }: FontSource, name: 'format' | 'tech'): string | undefined {
  const hint = tokens.find(({ type, text }) => type === 'function' && text === name)
  return hint?.children[0]?.text.toLowerCase()
}
