import type { Rule } from './rules.ts'
import type { FontCategory, Options } from './types.ts'
import { parseWeight } from '../css/font-face.ts'
import { boolean, callback, check, either, listOf, mapOf, oneOf, refuse, shape, text } from './rules.ts'

const CATEGORIES: FontCategory[] = [
  'sans-serif', 'serif', 'monospace', 'display', 'handwriting', 'cursive', 'fantasy', 'system-ui',
  'ui-serif', 'ui-sans-serif', 'ui-monospace', 'ui-rounded', 'emoji', 'math', 'fangsong',
]

const family = text('a family name')
const families = listOf(family, 'a list of family names, such as [\'Arial\']')
const weight: Rule = {
  expected: 'a weight such as 700, or a range such as \'100 900\'',
  accepts: value => ['string', 'number'].includes(typeof value) && parseWeight(String(value)) !== undefined,
}

const OPTIONS = shape({
  fit: oneOf('simple', 'balanced', 'tight'),
  fallbacks: either(families, mapOf(families, 'an object with such a list for each family')),
  categoryFallbacks: shape(Object.fromEntries(CATEGORIES.map(category => [category, families])), 'an object such as { serif: [\'Georgia\'] }'),
  external: listOf(either(family, shape({ family, src: text('a path or a URL'), weight, style: oneOf('normal', 'italic') }, '{ family, src }', ['family']))),
  remote: boolean,
  strict: boolean,
  overrideName: callback,
  fallbackName: callback,
  resolvePath: callback,
  skipFontFaceGeneration: callback,
  sourcemap: boolean,
  report: boolean,
} satisfies Record<keyof Options, Rule>, 'an object')

export function checkOptions(options: Options = {}): Options {
  check(OPTIONS, options, '')
  if (options.overrideName && options.fallbackName && options.overrideName !== options.fallbackName) {
    refuse('`fallbackName` is another name for `overrideName`. Keep one of the two.')
  }
  return options
}
