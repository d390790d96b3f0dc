// Whether a media query holds in a window, for a visitor who has changed no setting.

export interface Viewport {
  width: number
  height: number
  hasMouse: boolean
}

const PIXELS_IN: Record<string, number> = { px: 1, em: 16, rem: 16, '': 1 }
const LENGTH = /^([\d.]+)(px|r?em|)$/
const SIZE = /^(?:device-)?(width|height)$/
const COMPARISONS: Record<string, (a: number, b: number) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '=': (a, b) => a === b,
}

function pixelsOf(term: string, viewport: Viewport): number {
  const side = SIZE.exec(term)?.[1] as 'width' | 'height' | undefined
  const [, number, unit] = LENGTH.exec(term) ?? []
  return side ? viewport[side] : Number(number) * PIXELS_IN[unit]
}

function usualValues({ width, height, hasMouse }: Viewport): Record<string, string | undefined> {
  return {
    orientation: width > height ? 'landscape' : 'portrait',
    hover: hasMouse ? 'hover' : 'none',
    pointer: hasMouse ? 'fine' : 'coarse',
    'prefers-color-scheme': 'light',
    'prefers-reduced-motion': 'no-preference',
  }
}

/** A feature that is not known does not hold. */
function featureHolds(feature: string, viewport: Viewport): boolean {
  const asRange = feature.replace(/^min-(.*):/, '$1>=').replace(/^max-(.*):/, '$1<=')
  const [name, value] = asRange.split(':')
  if (value !== undefined) return usualValues(viewport)[name] === value
  const [first, ...rest] = asRange.split(/([<>]=?|=)/)
  const terms = [first, ...rest.filter((_, at) => at % 2)].map(term => pixelsOf(term, viewport))
  const signs = rest.filter((_, at) => at % 2 === 0)
  return signs.length > 0 && signs.every((sign, at) => COMPARISONS[sign](terms[at], terms[at + 1]))
}

function queryHolds(query: string, viewport: Viewport): boolean {
  const features = query.match(/(?<=\()[^()]*(?=\))/g) ?? []
  const results = features.map(feature => featureHolds(feature.replace(/\s/g, ''), viewport))
  const isForScreens = !/^(?:(?:only|not)\s+)?(?!(?:only|not|all|screen)\b)[a-z]/.test(query)
  const holds = /\bor\b/.test(query) ? results.some(Boolean) : results.every(Boolean)
  return (isForScreens && holds) !== /^not\b/.test(query)
}

/** `conditions` are preludes. Those of other rules than `@media` are taken to hold. */
export function holdIn(conditions: string[], viewport: Viewport): boolean {
  return conditions.every(prelude => {
    const list = /^@media\b([^]*)/.exec(prelude.toLowerCase())?.[1] ?? ''
    return list.split(',').some(query => queryHolds(query.trim(), viewport))
  })
}
