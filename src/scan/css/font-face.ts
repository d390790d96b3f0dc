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
  const face = plainFace('')
  for (const [name, value] of descriptors) {
    if (name === 'unicode-range') {
      face.characters = parseUnicodeRange(value) ?? face.characters
      continue
    }
    const tokens = readTokens(value)
    const words = tokens
      .map(token => token.text)
      .join(' ')
      .toLowerCase()
    switch (name) {
      case 'font-family':
        face.family = familyNameOf(tokens) ?? face.family
        break
      case 'src':
        face.urls = splitAtCommas(tokens).flatMap(([source]) => urlOf(source) ?? [])
        break
      case 'font-weight':
        face.weight = parseWeight(words) ?? face.weight
        break
      case 'font-style':
        if (STYLE.test(words)) face.style = words
        break
      case 'font-stretch':
      case 'font-width':
        if (STRETCH.test(words)) {
          face.stretch = words === 'normal' || words === '100%' ? undefined : words
        }
        break
      case 'font-variation-settings':
        face.variations = parseTagSettings(tokens)
        break
      case 'font-feature-settings':
        face.features = parseTagSettings(tokens, 1)
        break
      case 'font-display':
        face.isOptional = words === 'optional'
        break
      case 'size-adjust':
        face.sizeAdjust = percentage(tokens) || face.sizeAdjust
        break
      case 'ascent-override':
        face.overrides.ascent = percentage(tokens)
        break
      case 'descent-override':
        face.overrides.descent = percentage(tokens)
        break
      case 'line-gap-override':
        face.overrides.lineGap = percentage(tokens)
    }
  }
  if (!face.family) return undefined
  const [url] = face.urls
  return STAND_IN_URL.test(url) ? { ...face, urls: [], standInUrl: url } : face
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
