import type { AutoFonts, FontDeclaration } from './font-types.ts'
import type { Rule } from './rules.ts'
import { parseUnicodeRange, parseWeight } from '../scan/css/font-face.ts'
import { anything, boolean, either, listOf, mapOf, oneOf, refuse, shape, text } from './rules.ts'

export const family: Rule = text('a family name')
export const families: Rule = listOf(family, "a list of family names, such as ['Arial']")
export const style: Rule = oneOf('normal', 'italic')
export const display: Rule = oneOf('auto', 'block', 'swap', 'fallback', 'optional')
export const weight: Rule = {
  expected: "a weight such as 700, or a range such as '100 900'",
  accepts: value =>
    ['string', 'number'].includes(typeof value) && parseWeight(String(value)) !== undefined,
}
export const axisValue: Rule = {
  expected: 'a number, or [min, max]',
  accepts: value =>
    Number.isFinite(value) ||
    (Array.isArray(value) &&
      value.length === 2 &&
      value.every(Number.isFinite) &&
      value[0] <= value[1]),
}

function keyedBy(key: RegExp, expectedKey: string, rule: Rule): Rule {
  return {
    ...rule,
    inspect(map: object, path) {
      const wrong = Object.keys(map).find(name => !key.test(name))
      if (wrong !== undefined) refuse(`The key '${wrong}' in \`${path}\` must be ${expectedKey}.`)
      rule.inspect!(map as never, path)
    },
  }
}

function nonEmpty(list: Rule): Rule {
  return {
    ...list,
    inspect: (items: unknown[], path) =>
      items.length > 0
        ? list.inspect!(items as never, path)
        : refuse(`\`${path}\` is empty. Leave it out for the default.`),
  }
}

export const axesOf = (value: Rule): Rule =>
  keyedBy(
    /^[a-z\d]{4}$/i,
    'a tag of four letters, such as wdth',
    mapOf(value, 'an object such as { wdth: 100 }'),
  )

const path = text('a path')
const unicodeRange = text("a range such as 'U+0-FF, U+20AC'", parseUnicodeRange)
// These go into the CSS as they are, so they must not be able to end a declaration or a <style>
// element.
const cssValue = text('one CSS value', value =>
  /^[\w\s%.,+?-]*$/.test(value.replace(/"[\w -]*"|'[\w -]*'/g, '')),
)
const filter = shape(
  { weight, style, subset: text("a subset's name") },
  'a filter such as { weight: 400 }',
)
const provider = either(
  oneOf('google', 'googleicons', 'bunny', 'fontshare', 'fontsource', 'adobe', 'npm'),
  {
    expected: 'a unifont provider that has been called, such as providers.google()',
    accepts: value => typeof value === 'function' && '_name' in value,
  },
)
const providerOptions = mapOf(anything, 'an object')

const variant = shape(
  { src: path, weight, style, stretch: cssValue, unicodeRange },
  '{ src, weight, style }',
  ['src'],
)
const ownSubset = shape({ name: text('a name'), unicodeRange }, '{ name, unicodeRange }', [
  'name',
  'unicodeRange',
])

const FIELDS = shape(
  {
    family,
    src: either(path, nonEmpty(listOf(either(path, variant)))),
    provider,
    providerOptions,
    weights: nonEmpty(listOf(weight)),
    styles: nonEmpty(listOf(style)),
    subsets: nonEmpty(listOf(either(text("a name such as 'latin'"), ownSubset))),
    formats: nonEmpty(listOf(oneOf('woff2', 'woff', 'original'))),
    text: text('some text'),
    axes: axesOf(axisValue),
    inline: boolean,
    display,
    unicodeRange,
    stretch: cssValue,
    featureSettings: cssValue,
    variationSettings: cssValue,
    declarations: keyedBy(
      /^(?!src$|font-family$)[a-z-]+$/,
      'a descriptor such as size-adjust',
      mapOf(cssValue, "an object such as { 'size-adjust': '105%' }"),
    ),
    as: family,
    fallbacks: families,
    cssVariable: text("a custom property such as '--font-brand'", value =>
      /^--[\w-]+$/.test(value),
    ),
    preload: either(boolean, filter, listOf(filter, 'a list of filters')),
  } satisfies Record<keyof FontDeclaration, Rule>,
  "an object such as { family: 'Inter' }",
  ['family'],
)

export const fontDeclaration: Rule = {
  ...FIELDS,
  inspect(font: FontDeclaration, at) {
    FIELDS.inspect!(font as never, at)
    if (font.src && font.provider) {
      refuse(`"${font.family}" has both \`src\` and \`provider\`. Keep one, or make two entries.`)
    }
    if (font.provider === 'adobe' && !font.providerOptions?.id) {
      refuse(
        `"${font.family}" needs the ID of your Adobe web project: providerOptions: { id: ` +
          `'abc1def' }.`,
      )
    }
  },
}

export const autoFonts: Rule = either(
  boolean,
  shape(
    {
      folders: listOf(path),
      providers: listOf(
        either(
          provider,
          shape({ provider, providerOptions }, '{ provider, providerOptions }', ['provider']),
        ),
      ),
    } satisfies Record<keyof AutoFonts, Rule>,
    '{ folders, providers }',
  ),
)
