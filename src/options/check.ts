import type { OptimizeOptions } from './optimize.ts'
import type { Rule } from './rules.ts'
import type { Options } from './types.ts'
import { parseFaceName } from './face-names.ts'
import { autoFonts, families, family, fontDeclaration, style, weight } from './font-rules.ts'
import {
  boolean,
  callback,
  check,
  either,
  listOf,
  mapOf,
  oneOf,
  refuse,
  shape,
  text,
} from './rules.ts'
import { FONT_CATEGORIES } from './types.ts'

const byteCount: Rule = {
  expected: 'a number of bytes, such as 20000',
  accepts: value => typeof value === 'number' && value >= 0,
}

const off: Rule = { expected: 'false', accepts: value => value === false }

const faceName = text(
  "a family and a weight, such as 'Lora 700' or 'Inter 400 italic'",
  parseFaceName,
)

const OPTIMIZE: Record<keyof OptimizeOptions, Rule> = {
  selfHost: boolean,
  convert: boolean,
  cut: boolean,
  swap: boolean,
  preload: boolean,
  budget: byteCount,
  characters: text('some text'),
  icons: listOf(text("an icon's class or name, such as 'bi-star'")),
}

const OPTIONS: Record<keyof Options, Rule> = {
  fit: oneOf('simple', 'balanced', 'tight', 'exact'),
  exact: shape(
    { budget: byteCount, characters: text('some text'), faces: listOf(faceName) },
    '{ budget, characters, faces }',
  ),
  headScript: boolean,
  iconStandIns: boolean,
  fallbacks: either(families, mapOf(families, 'an object with such a list for each family')),
  categoryFallbacks: shape(
    Object.fromEntries(FONT_CATEGORIES.map(category => [category, families])),
    "an object such as { serif: ['Georgia'] }",
  ),
  external: listOf(
    either(
      family,
      shape({ family, src: text('a path or a URL'), weight, style }, '{ family, src }', ['family']),
    ),
  ),
  remote: boolean,
  strict: boolean,
  overrideName: callback,
  fallbackName: callback,
  resolvePath: callback,
  skipFontFaceGeneration: callback,
  sourcemap: boolean,
  report: boolean,
  quiet: boolean,
  safariLineHeight: boolean,
  editScripts: boolean,
  ignoreFamilies: families,
  inlineRules: boolean,
  fonts: listOf(fontDeclaration),
  autoFonts,
  optimize: either(boolean, shape(OPTIMIZE, 'an object such as { cut: false }')),
  lock: either(text("a folder, such as 'fonts.lock'"), off),
}

/** `extra` are the options that only one entry has. */
export function checkOptions(options: Options = {}, extra: Record<string, Rule> = {}): Options {
  check(shape({ ...OPTIONS, ...extra }, 'an object'), options, '')
  const { overrideName, fallbackName } = options
  if (overrideName && fallbackName && overrideName !== fallbackName) {
    refuse('`fallbackName` is another name for `overrideName`. Keep one of the two.')
  }
  if (options.exact && options.fit !== 'exact') {
    refuse("`exact` has no effect without `fit: 'exact'`.")
  }
  return options
}
