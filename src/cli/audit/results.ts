import type { Box } from './in-page.ts'
import type { Load } from './load/types.ts'

/** Its box is how far its text moved, and how much larger it grew, in CSS pixels. */
export interface MovedElement extends Box {
  selector: string
  text: string
  font: string
  /** Whether a fitted fallback drew it while the web font was away. Null if it uses no web font. */
  overrideRendered: boolean | null
}

export interface Finding {
  kind:
    | 'no-override'
    | 'not-in-stack'
    | 'stack-from-script'
    | 'no-faces'
    | 'local-failed'
    | 'not-rendered'
    | 'font-failed'
    | 'icon-font'
    | 'wraps-differently'
    | 'made-worse'
  family: string
  /** The first element that shows it. */
  selector: string
  message: string
  /** For `wraps-differently`: the faces for the exact fit to copy. */
  faces?: string[]
}

export interface FontUse {
  family: string
  /** The system font that stood in for it. */
  drawnWith: string
  overrideRendered: boolean
}

export interface Measurement {
  viewport: string
  width: number
  height: number
  /** Chromium's layout-shift score for the arrival of the fonts. */
  cls: number
  /** With `--compare`, the same without our faces. */
  clsWithout?: number
  fonts: FontUse[]
  moved: MovedElement[]
  findings: Finding[]
  /** As `data:` URLs. */
  pictures?: { before: string; after: string; overlay: string; without?: string }
}

export interface PageResult {
  page: string
  status: 'measured' | 'no-web-fonts' | 'not-measured'
  /** Why it was not measured. */
  cause?: string
  measurements: Measurement[]
  /** The page has faces of ours. */
  hasOverrides?: boolean
  /** The page itself did not load. */
  error?: string
  /** What its fonts cost on a first visit. There is none with `--shift-only`. */
  load?: Load
  /** Why there is no `load`, although the shift was measured. */
  loadError?: string
  /** With `--before`, the same page of the earlier build. */
  before?: PageResult
  /** With `--before`, whether the two look the same once all has loaded. */
  settled?: 'same' | 'different' | 'unstable'
  /** Where they first differ, as `data:` URLs. */
  pictures?: { before: string; after: string; overlay: string }
}

export const STATUSES = { 'no-web-fonts': 'No web fonts', 'not-measured': 'Not measured' }
export const SCOPE = 'Scores are for the first screen of each page, without scrolling.'

export function worstScore(pages: PageResult[]): number {
  return Math.max(0, ...pages.flatMap(page => page.measurements).map(({ cls }) => cls))
}

/** Of the pages that were loaded cold. */
export function worstOf(pages: PageResult[], figure: 'waitMs' | 'bytes'): number {
  return Math.max(0, ...pages.map(({ load }) => load?.[figure] ?? 0))
}

/** There is none without `--compare`. */
export function worstScoreWithout(pages: PageResult[]): number | undefined {
  const scores = pages.flatMap(page => page.measurements).flatMap(each => each.clsWithout ?? [])
  return scores.length > 0 ? Math.max(...scores) : undefined
}

export function formatScore(score: number): string {
  return score.toFixed(4)
}

/** Whether the two scores differ for a reason. */
export function hasOverrides(pages: PageResult[]): boolean {
  return pages.some(page => page.hasOverrides)
}

export const NOTHING_TO_COMPARE: string =
  'These pages have no steadyfont faces, so there is nothing to compare. Add the plugin and ' +
  'build again. If you set `overrideName`, give the end of its names with `--suffix`.'

export function describeMove({ x, y, width, height }: MovedElement): string {
  const changes: [number, string, string][] = [
    [y, 'down', 'up'],
    [x, 'right', 'left'],
    [height, 'taller', 'shorter'],
    [width, 'wider', 'narrower'],
  ]
  return changes
    .filter(([pixels]) => Math.abs(pixels) >= 1)
    .slice(0, 2)
    .map(([pixels, more, less]) => `${Math.round(Math.abs(pixels))} px ${pixels > 0 ? more : less}`)
    .join(', ')
}

export function describeOverride(overrideRendered: boolean | null): string {
  if (overrideRendered === null) return 'not a web font'
  return overrideRendered ? 'fitted fallback' : 'no fitted fallback'
}

/** Each web font of the site, and what stood in for it. */
export function describeFonts(pages: PageResult[]): string[] {
  const fonts = pages.flatMap(page => page.measurements).flatMap(each => each.fonts)
  const uses = fonts.map(font => {
    const drawnWith = font.drawnWith && ` (drawn in ${font.drawnWith})`
    return `${font.family}: ${describeOverride(font.overrideRendered)}${drawnWith}`
  })
  return [...new Set(uses)].sort()
}
