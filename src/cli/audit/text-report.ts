import type { Budgets } from './budgets.ts'
import type { Measurement, PageResult } from './results.ts'
import type { Viewport } from './windows.ts'
import { groupBy } from '../../common/collections.ts'
import { printable } from '../../common/diagnostic.ts'
import { formatTable } from '../../common/table.ts'
import { failures, siteFindings, wherever } from './advice.ts'
import { describeLimit } from './budgets.ts'
import {
  describeFonts,
  describeMove,
  describeOverride,
  formatScore,
  hasOverrides,
  NOTHING_TO_COMPARE,
  SCOPE,
  STATUSES,
  worstScore,
  worstScoreWithout,
} from './results.ts'
import {
  fileLines,
  loadLines,
  loadVerdictLines,
  sideBySideLines,
  speedAdviceLines,
} from './text-load.ts'
import { harmVerdict, inTimeVerdict, settledVerdict, SLOW_LINE } from './verdict.ts'

const SHOWN_MOVES = 5
const MOVES_OF_EACH = 3

function scoreCell({ cls, clsWithout }: Measurement): string {
  const without = clsWithout === undefined ? '' : ` (${formatScore(clsWithout)} without)`
  return formatScore(cls) + without
}

function scoreLines(pages: PageResult[], windows: Viewport[]): string[] {
  const rows = pages.map(({ page, status, measurements }) => [
    printable(page),
    ...windows.map((_, at) =>
      status === 'measured' ? scoreCell(measurements[at]) : STATUSES[status],
    ),
  ])
  const heading = ['Page', ...windows.map(({ width, height }) => `${width}x${height}`)]
  return formatTable([heading, ...rows]).split('\n')
}

function movedLines(pages: PageResult[]): string[] {
  const moves = pages.flatMap(({ page, measurements }) =>
    measurements
      .filter(({ cls }) => cls > 0)
      .flatMap(({ cls, moved }) => moved.slice(0, MOVES_OF_EACH).map(at => ({ ...at, page, cls }))),
  )
  const worstFirst = moves.sort((a, b) => b.cls - a.cls)
  const groups = [...groupBy(worstFirst, ({ selector, text }) => `${selector} ${text}`).values()]
  return groups.slice(0, SHOWN_MOVES).map(same => {
    const [move] = same
    const where = wherever(move.page, new Set(same.map(({ page }) => page)).size)
    const fallback = describeOverride(move.overrideRendered)
    const change = `${describeMove(move)} (${move.font}, ${fallback})`
    return `  ${move.selector} "${move.text.slice(0, 30)}": ${change}, on ${where}`
  })
}

function adviceLines(pages: PageResult[]): string[] {
  const findings = siteFindings(pages).flatMap(({ message, kind, selector, page, pageCount }) => [
    `  - ${message}`,
    `    [${kind}] ${selector} on ${wherever(page, pageCount)}`,
  ])
  return [...findings, ...failures(pages).map(text => `  - ${text}`)]
}

function verdictLines(pages: PageResult[], budgets: Budgets): string[] {
  const [worst, without] = [worstScore(pages), worstScoreWithout(pages)]
  const missed = pages.filter(({ status }) => status === 'not-measured').length
  const misses = missed > 0 ? [`${missed} of ${pages.length} pages could not be measured.`] : []
  if (missed === pages.length) return misses

  const score = `Worst score: ${formatScore(worst)}${describeLimit(pages, budgets, 'cls')}`
  const lines = [SCOPE, score]
  if (without !== undefined) {
    const compared = `Without steadyfont: ${formatScore(without)}`
    lines.push(hasOverrides(pages) ? compared : NOTHING_TO_COMPARE)
  }
  lines.push(...harmVerdict(pages), ...inTimeVerdict(pages))
  return [...lines, ...loadVerdictLines(pages, budgets), ...misses]
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [title, ...lines, ''] : []
}

export function textReport(pages: PageResult[], windows: Viewport[], budgets: Budgets): string {
  const fonts = describeFonts(pages).map(text => `  ${text}`)
  const lines = [
    ...section('Layout shift (CLS) when the fonts load', scoreLines(pages, windows)),
    ...section('Web fonts', fonts),
    ...section('What moved most', movedLines(pages)),
    ...section(`What the fonts cost on ${SLOW_LINE}`, loadLines(pages)),
    ...section('Font files', fileLines(pages)),
    ...section('Both builds', sideBySideLines(pages)),
    ...section('What to do', adviceLines(pages)),
    ...section('What would make the fonts faster, largest gain first', speedAdviceLines(pages)),
    ...verdictLines(pages, budgets),
    ...settledVerdict(pages),
  ]
  return lines.map(printable).join('\n')
}
