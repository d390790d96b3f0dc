import type { WebFace } from '../../common/faces.ts'
import type { Range } from '../../common/ranges.ts'
import type { Token } from './tokens.ts'
import { STAND_IN_URL } from '../../common/file-kinds.ts'
import { ALL_CHARACTERS, unite } from '../../common/ranges.ts'
import { familyNameOf, readTokens, splitAtCommas, urlOf } from './tokens.ts'

const WEIGHT_KEYWORDS = new Map([
  ['normal', 400],
  ['bold', 700],
])
const SWITCHES = new Map([
  ['on', 1],
  ['off', 0],
])
const STYLE = /^(?:normal|italic|oblique(?: [+-]?[\d.]+(?:deg|grad|rad|turn)?){0,2})$/
const STRETCH =
  /^(?:(?:normal|(?:ultra-|extra-|semi-)?(?:condensed|expanded)|[\d.]+%)(?: |$)){1,2}$/
const CODE_POINTS = /^u\+([\da-f?]{1,6})(?:-([\da-f]{1,6}))?$/i

export function plainFace(family: string): WebFace {
  return {
    family,
    urls: [],
    style: 'normal',
    characters: ALL_CHARACTERS,
    sizeAdjust: 1,
    overrides: {},
    variations: {},
    features: {},
  }
}

export function parseWeight(value: string): Range | undefined {
  const weights = value
    .trim()
    .toLowerCase()
    .split(/\s+/)
    .map(word => WEIGHT_KEYWORDS.get(word) ?? Number(word))
  const valid = weights.length <= 2 && weights.every(weight => weight >= 1 && weight <= 1000)
  return valid ? [Math.min(...weights), Math.max(...weights)] : undefined
}

export function parseUnicodeRange(value: string): Range[] | undefined {
  const ranges: Range[] = []
  for (const item of value.replace(/\/\*[^]*?\*\//g, '').split(',')) {
    const [, from, to] = CODE_POINTS.exec(item.trim()) ?? []
    if (!from) return undefined
    const first = Number.parseInt(from.replaceAll('?', '0'), 16)
    const last = Number.parseInt(to ?? from.replaceAll('?', 'f'), 16)
    if (first > last) return undefined
    ranges.push([first, Math.min(last, 0x10ffff)])
  }
  return unite(ranges)
}

function wordsOf(value: string): string {
  const words = readTokens(value).map(token => token.text)
  return words.join(' ').toLowerCase()
}

function percentage([token]: Token[]): number | undefined {
  const share = token?.text.endsWith('%') ? Number.parseFloat(token.text) / 100 : Number.NaN
  return share >= 0 && Number.isFinite(share) ? share : undefined
}

/** Such as `"wght" 400, "ss01" on`. `byDefault` is the value of a tag that stands alone. */
export function parseTagSettings(tokens: Token[], byDefault?: number): Record<string, number> {
  const settings = splitAtCommas(tokens).flatMap(([tag, value]) => {
    const number = value ? (SWITCHES.get(value.text) ?? Number(value.text)) : byDefault
    const isValid = tag?.type === 'string' && /^[ -~]{4}$/.test(tag.text) && Number.isFinite(number)
    return isValid ? [[tag.text, number]] : []
  })
  return Object.fromEntries(settings)
}

/** As in a browser, the last valid value of each descriptor counts. */
export function parseFontFace(descriptors: [name: string, value: string][]): WebFace | undefined {
  const valuesOf = (...names: string[]): string[] =>
    descriptors.filter(([name]) => names.includes(name)).map(([, value]) => value)
  const last = (name: string): Token[] => readTokens(valuesOf(name).at(-1) ?? '')
  const every = (name: string): Token[][] => valuesOf(name).map(value => readTokens(value))
  const inWords = (...names: string[]): string[] => valuesOf(...names).map(wordsOf)

  const families = every('font-family').flatMap(tokens => familyNameOf(tokens) ?? [])
  const family = families.at(-1)
  if (!family) return undefined
  const urls = splitAtCommas(last('src')).flatMap(([source]) => urlOf(source) ?? [])
  const stretch = inWords('font-stretch', 'font-width').findLast(words => STRETCH.test(words))
  return {
    family,
    ...(STAND_IN_URL.test(urls[0]) ? { urls: [], standInUrl: urls[0] } : { urls }),
    weight: inWords('font-weight').map(parseWeight).findLast(Boolean),
    style: inWords('font-style').findLast(words => STYLE.test(words)) ?? 'normal',
    stretch: stretch === 'normal' || stretch === '100%' ? undefined : stretch,
    characters:
      valuesOf('unicode-range').map(parseUnicodeRange).findLast(Boolean) ?? ALL_CHARACTERS,
    sizeAdjust: every('size-adjust').map(percentage).findLast(Boolean) ?? 1,
    overrides: {
      ascent: percentage(last('ascent-override')),
      descent: percentage(last('descent-override')),
      lineGap: percentage(last('line-gap-override')),
    },
    variations: parseTagSettings(last('font-variation-settings')),
    features: parseTagSettings(last('font-feature-settings'), 1),
    isOptional: inWords('font-display').at(-1) === 'optional' || undefined,
  }
}

/**
 * An override may have an inline font among its `local()` faces: the exact fit's copy, or Safari's
 * spacer. This takes the URLs off those, so that a second pass does not take them for web fonts.
 */
export function forgetInlineOverrides(faces: WebFace[]): void {
  const installed = faces.filter(({ urls, overrides }) => urls.length === 0 && overrides.ascent)
  const overrideNames = new Set(installed.map(({ family }) => family))
  for (const face of faces) {
    const isInline = face.urls.every(url => url.startsWith('data:'))
    const hasRange = face.characters !== ALL_CHARACTERS
    if (isInline && hasRange && overrideNames.has(face.family)) face.urls = []
  }
}
