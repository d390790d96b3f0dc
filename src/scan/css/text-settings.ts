// The settings that a site gives all its text, and that change the room which that takes.
import type { TextSettings } from '../../common/faces.ts'
import type { Stylesheet } from './stylesheet.ts'
import type { Block } from './walk.ts'
import { once } from '../../common/collections.ts'
import { STRETCH_KEYWORDS } from '../../common/stretch.ts'
import { parseTagSettings } from './font-face.ts'
import { preludeOf } from './stylesheet.ts'
import { readTokens } from './tokens.ts'
import { blocksAround } from './walk.ts'

type Features = Record<string, number>

// Source that Tailwind has yet to compile may use the unit through a class.
const USES_CH = /[\s:(,*[-][\d.]+ch\b|@tailwind\b|@import\s+["']tailwindcss/i
const WHOLE_PAGE =
  /(?:^|,)\s*(?::where\()?(?:html|body|:root|:host|\*|#root|#app|#__next)\)?\s*(?:,|$)/i
const PAGE_LINE_HEIGHT =
  /(?<![\w.#-])(?:html|body|:root)\b[^{}]{0,99}\{[^{}]{0,999}line-height\s*:(?!\s*normal)/i
const SIZE_ADJUST_METRIC = /^(?:cap-height|ch-width|ic-width|ic-height)/

const FEATURES_OF_KEYWORDS = new Map<string, Features>([
  ['tabular-nums', { tnum: 1 }],
  ['proportional-nums', { pnum: 1 }],
  ['oldstyle-nums', { onum: 1 }],
  ['lining-nums', { lnum: 1 }],
  ['slashed-zero', { zero: 1 }],
  ['no-common-ligatures', { liga: 0, clig: 0 }],
  ['discretionary-ligatures', { dlig: 1 }],
  ['no-contextual', { calt: 0 }],
])

/** A `var()` stands for the last value that any rule gives it, or else for its own default. */
function resolved(value: string, values: () => Map<string, string>, depth: number = 0): string {
  if (depth > 3) return value
  return value.replace(/var\(\s*(--[\w-]+)\s*(?:,([^()]*))?\)/g, (_, name: string, fallback = '') =>
    resolved(values().get(name) ?? fallback, values, depth + 1),
  )
}

function featuresOf(property: string, value: string): Features {
  if (property === 'font-feature-settings') return parseTagSettings(readTokens(value), 1)
  if (property === 'font-kerning') return value === 'none' ? { kern: 0 } : {}
  if (!property.startsWith('font-variant')) return {}
  if (value === 'none') return { liga: 0, clig: 0, calt: 0 }
  return Object.assign({}, ...value.split(/\s+/).map(word => FEATURES_OF_KEYWORDS.get(word)))
}

function sizeAdjustOf(value: string): TextSettings['sizeAdjustedBy'] {
  if (/from-font/.test(value)) return 'nothing'
  if (!/\d/.test(value)) return undefined
  const metric = SIZE_ADJUST_METRIC.exec(value)?.[0] ?? 'ex-height'
  return metric.startsWith('ic') ? 'nothing' : (metric as TextSettings['sizeAdjustedBy'])
}

export function joinTextSettings(all: TextSettings[]): TextSettings {
  return {
    usesCh: all.some(({ usesCh }) => usesCh),
    features: Object.assign({}, ...all.map(({ features }) => features)),
    variations: Object.assign({}, ...all.map(({ variations }) => variations)),
    stretches: [...new Set(all.flatMap(({ stretches = [] }) => stretches))].sort(),
    sizeAdjustedBy: all.findLast(({ sizeAdjustedBy }) => sizeAdjustedBy)?.sizeAdjustedBy,
    hasLineHeight: all.some(({ hasLineHeight }) => hasLineHeight) || undefined,
  }
}

function isForWholePage(css: string, rule: Block): boolean {
  const isUnconditional = blocksAround(rule).every(({ atRule }) => atRule === 'layer')
  return isUnconditional && !rule.atRule && WHOLE_PAGE.test(preludeOf(css, rule))
}

function settingsOf(property: string, value: string, isPageWide: boolean): TextSettings {
  if (property === 'font-stretch' || property === 'font-width') {
    const percent = STRETCH_KEYWORDS.get(value) ?? Number.parseFloat(value)
    return { stretches: percent > 0 && percent !== 100 ? [percent] : [] }
  }
  if (!isPageWide) return {}
  if (property === 'font-size-adjust') return { sizeAdjustedBy: sizeAdjustOf(value) }
  if (property === 'font-variation-settings') {
    return { variations: parseTagSettings(readTokens(value)) }
  }
  return { features: featuresOf(property, value) }
}

export function readTextSettings(sheets: Stylesheet[]): TextSettings {
  const entriesOf = ({ css, declarations }: Stylesheet): [string, string][] =>
    declarations.map(({ property, start, end }) => [property, css.slice(start, end)])
  const values = once(() => new Map(sheets.flatMap(entriesOf)))
  const declared = sheets.flatMap(({ css, settings }) =>
    settings.map(({ property, start, end, rule }) => {
      const value = resolved(css.slice(start, end), values).replace(/!\s*important/i, '')
      return settingsOf(property, value.trim(), isForWholePage(css, rule!))
    }),
  )
  const hasAny = (pattern: RegExp): boolean => sheets.some(({ css }) => pattern.test(css))
  const isAdjusted = declared.some(({ sizeAdjustedBy }) => sizeAdjustedBy)
  const ofText = { usesCh: hasAny(USES_CH), hasLineHeight: isAdjusted && hasAny(PAGE_LINE_HEIGHT) }
  return joinTextSettings([ofText, ...declared])
}
