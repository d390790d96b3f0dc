// The characters that a stylesheet writes itself, as icon fonts' classes do.
import { preludeOf } from './stylesheet.ts'
import { readTokens } from './tokens.ts'
import { walk } from './walk.ts'

export interface Content {
  text: string
  /** For each of the rule's selectors, the classes that a page must have. */
  needs: string[][]
}

// A custom property counts, since Font Awesome keeps each icon in one.
const WRITES_TEXT = /^(?:content|quotes|list-style(?:-type)?|--[\w-]+)\s*:[^"']*["']/i
const IN_BRACKETS = /\([^()]*\)|\[[^[\]]*\]/g
const CLASS = /(?<=\.)[\w-]+(?![\w\\-])/g

/** The strings of a value, joined. */
export function stringsIn(value: string): string {
  const strings = readTokens(value).filter(({ type }) => type === 'string')
  return strings.map(({ text }) => text).join('')
}

export function readContents(css: string): Content[] {
  const contents: Content[] = []
  walk(css, {
    caresFor: /content|quotes|list-style|(?<![\w(])--/gi,
    statement(start, end, rule) {
      const declaration = css.slice(start, end)
      if (!rule || !WRITES_TEXT.test(declaration)) return
      const selectors = rule.atRule ? '' : preludeOf(css, rule).replace(IN_BRACKETS, '')
      const needs = selectors.split(',').map(selector => selector.match(CLASS) ?? [])
      const text = stringsIn(declaration)
      // Fonts' names and the like are no icons, and every cut of a text font has their letters.
      if (!declaration.startsWith('--') || !/^[ -~]{2,}$/.test(text)) contents.push({ text, needs })
    },
  })
  return contents
}
