import type { Measurement, PageResult } from './results.ts'
import { printable } from '../../common/warning.ts'
import { describeMove, describeOverride, distinctFindings, worstScore } from './results.ts'

const SHOWN_MOVES = 3

function describeMeasurement({ viewport, cls, fonts, moved }: Measurement): string[] {
  const uses = [
    ...new Set(fonts.map(font => `${font.family}: ${describeOverride(font)} (${font.drawnWith})`)),
  ]
  return [
    `  ${viewport.padEnd(6)}  CLS ${cls.toFixed(4)}  ${uses.join('; ') || 'no web font was requested'}`,
    ...moved
      .slice(0, SHOWN_MOVES)
      .map(
        element =>
          `            ${element.selector} "${element.text.slice(0, 30)}": ${describeMove(element)} (${element.font}, ${describeOverride(element)})`,
      ),
  ]
}

export function textReport(pages: PageResult[], maxCls: number | undefined): string {
  const findings = distinctFindings(pages)
  const worst = worstScore(pages)
  const missed = pages.filter(page => page.error).length
  return [
    ...pages.flatMap(({ page, measurements, error }) => [
      page,
      ...measurements.flatMap(describeMeasurement),
      ...(error ? [`  Not measured: ${error}`] : []),
      '',
    ]),
    ...(findings.length > 0
      ? [
          'What to do',
          ...findings.map(
            ({ message, selector, page }) => `  - ${message} (${selector} on ${page})`,
          ),
          '',
        ]
      : []),
    `Worst score: ${worst.toFixed(4)}${maxCls === undefined ? '' : `, ${worst > maxCls ? 'above' : 'within'} the limit of ${maxCls}`}`,
    ...(missed > 0 ? [`${missed} of ${pages.length} pages could not be measured.`] : []),
  ]
    .map(printable)
    .join('\n')
}
