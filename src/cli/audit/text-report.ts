import type { Measurement, MovedElement, PageResult } from './results.ts'
import { printable } from '../../common/diagnostic.ts'
import {
  describeFonts,
  describeMove,
  describeOverride,
  distinctFindings,
  SCOPE,
  worstScore,
} from './results.ts'

const SHOWN_MOVES = 3

function movedLine(element: MovedElement): string {
  const { selector, text, font } = element
  const change = `${describeMove(element)} (${font}, ${describeOverride(element)})`
  return `            ${selector} "${text.slice(0, 30)}": ${change}`
}

function measurementLines(measurement: Measurement): string[] {
  const { viewport, cls, moved } = measurement
  return [
    `  ${viewport.padEnd(6)}  CLS ${cls.toFixed(4)}  ${describeFonts(measurement)}`,
    ...moved.slice(0, SHOWN_MOVES).map(movedLine),
  ]
}

function pageLines({ page, status, cause, measurements }: PageResult): string[] {
  if (status === 'not-measured') return [page, `  Not measured: ${cause}`, '']
  if (status === 'no-web-fonts') return [page, '  No web fonts: none was requested', '']
  return [page, ...measurements.flatMap(measurementLines), '']
}

function adviceLines(pages: PageResult[]): string[] {
  const lines = distinctFindings(pages).map(
    ({ message, selector, page }) => `  - ${message} (${selector} on ${page})`,
  )
  if (pages.some(({ cause }) => /^the (?:stylesheet|script) \/.* 404$/.test(cause ?? ''))) {
    lines.push('  - If the site was built for a path such as /blog/, give that with --base.')
  }
  return lines.length > 0 ? ['What to do', ...lines, ''] : []
}

function verdictLines(pages: PageResult[], maxCls: number | undefined): string[] {
  const worst = worstScore(pages)
  const missed = pages.filter(({ status }) => status === 'not-measured').length
  const misses = missed > 0 ? [`${missed} of ${pages.length} pages could not be measured.`] : []
  if (missed === pages.length) return misses

  let limit = ''
  if (maxCls !== undefined && worst > maxCls) limit = `, above the limit of ${maxCls}`
  else if (maxCls !== undefined && missed === 0) limit = `, within the limit of ${maxCls}`
  return [SCOPE, `Worst score: ${worst.toFixed(4)}${limit}`, ...misses]
}

export function textReport(pages: PageResult[], maxCls: number | undefined): string {
  const lines = [...pages.flatMap(pageLines), ...adviceLines(pages), ...verdictLines(pages, maxCls)]
  return lines.map(printable).join('\n')
}
