export interface MovedElement {
  selector: string
  text: string
  /** How far its text moved, and how much larger it grew, in CSS pixels. */
  x: number
  y: number
  width: number
  height: number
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
  family: string
  /** The first element that shows it. */
  selector: string
  message: string
}

export interface FontUse {
  family: string
  /** The installed font that stood in for it. */
  drawnWith: string
  overrideRendered: boolean
}

export interface Measurement {
  viewport: string
  width: number
  height: number
  /** Chromium's layout-shift score for the arrival of the fonts. */
  cls: number
  fonts: FontUse[]
  moved: MovedElement[]
  findings: Finding[]
  /** As `data:` URLs. */
  pictures?: { before: string; after: string; overlay: string }
}

export interface PageResult {
  page: string
  status: 'measured' | 'no-web-fonts' | 'not-measured'
  /** Why it was not measured. */
  cause?: string
  measurements: Measurement[]
  /** The page itself did not load. */
  error?: string
}

export const SCOPE = 'Scores are for the first screen of each page, without scrolling.'

export function worstScore(pages: PageResult[]): number {
  return Math.max(
    0,
    ...pages.flatMap(page => page.measurements).map(measurement => measurement.cls),
  )
}

/** Each kind of trouble once for a font, however many pages show it. */
export function distinctFindings(pages: PageResult[]): (Finding & { page: string })[] {
  const findings = pages.flatMap(({ page, measurements }) =>
    measurements.flatMap(measurement =>
      measurement.findings.map(finding => ({ ...finding, page })),
    ),
  )
  return findings.filter(
    (finding, index) =>
      findings.findIndex(
        other => other.kind === finding.kind && other.family === finding.family,
      ) === index,
  )
}

export function describeFonts({ fonts }: Measurement): string {
  const uses = fonts.map(font => `${font.family}: ${describeOverride(font)} (${font.drawnWith})`)
  return [...new Set(uses)].join('; ') || 'no text waited for a web font'
}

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

export function describeOverride({
  overrideRendered,
}: Pick<MovedElement, 'overrideRendered'>): string {
  if (overrideRendered === null) return 'not a web font'
  return overrideRendered ? 'override rendered' : 'no override rendered'
}
