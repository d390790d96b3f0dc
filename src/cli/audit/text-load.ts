// The terminal's account of the cold loads, and of two builds side by side.
import type { Budgets } from './budgets.ts'
import type { FileCost } from './load/types.ts'
import type { PageResult } from './results.ts'
import { groupBy, minBy } from '../../common/collections.ts'
import { printable } from '../../common/diagnostic.ts'
import { formatTable } from '../../common/table.ts'
import { wherever } from './advice.ts'
import { describeLimit } from './budgets.ts'
import { fileNameOf, inKilobytes, inPercent, inSeconds } from './figures.ts'
import { siteLoadFindings } from './load/findings/site.ts'
import { worstOf } from './results.ts'
import { applyNote, FIGURES, heavierVerdict, shiftOf } from './verdict.ts'

const MOST_FILES = 20

function tableOf(heading: string[], rows: string[][]): string[] {
  const cells = [heading, ...rows].map(row => row.map(printable))
  return rows.length > 0 ? formatTable(cells).split('\n') : []
}

const LABELS = FIGURES.map(([label]) => label)
const figuresOf = (page: PageResult): string[] => FIGURES.map(([, of]) => of(page) ?? '-')

export function loadLines(pages: PageResult[]): string[] {
  const rows = pages.filter(({ load }) => load).map(each => [each.page, ...figuresOf(each)])
  return tableOf(['Page', ...LABELS], rows)
}

export function sideBySideLines(pages: PageResult[]): string[] {
  const hasLoads = pages.some(({ load, before }) => load ?? before?.load)
  const cellsOf = (build: PageResult): string[] => [
    ...(hasLoads ? figuresOf(build) : []),
    shiftOf(build),
  ]
  const rows = pages.flatMap(each =>
    each.before
      ? [
          [each.page, 'before', ...cellsOf(each.before), ''],
          ['', 'now', ...cellsOf(each), each.settled ?? '-'],
        ]
      : [],
  )
  return tableOf(['Page', 'Build', ...(hasLoads ? LABELS : []), 'Shift', 'Settled'], rows)
}

/** Each file once, as on the page that uses most of it. */
export function fileLines(pages: PageResult[]): string[] {
  const all = pages.flatMap(({ load }) => load?.files ?? [])
  const files = [...groupBy(all, ({ url }) => url).values()]
    .map(same => minBy(same, ({ usedShare, bytes }) => -bytes - (usedShare ?? 0))!)
    .sort((a, b) => b.bytes - a.bytes)
  const rowOf = ({ url, family, host, bytes, usedShare }: FileCost): string[] => {
    return [fileNameOf(url), family, host ?? 'this site', inKilobytes(bytes), inPercent(usedShare)]
  }
  const rest = files.length - MOST_FILES
  const heading = ['File', 'Family', 'Host', 'Size', 'Used']
  const more = rest > 0 ? [`  and ${rest} more, which --json lists`] : []
  return [...tableOf(heading, files.slice(0, MOST_FILES).map(rowOf)), ...more]
}

export function speedAdviceLines(pages: PageResult[]): string[] {
  const findings = siteLoadFindings(pages)
  const lines = findings.flatMap(({ message, kind, page, pageCount }) => [
    `  - ${message}`,
    `    [${kind}] on ${wherever(page, pageCount)}`,
  ])
  return [...lines, ...applyNote(findings).map(note => `  ${note}`)]
}

export function loadVerdictLines(pages: PageResult[], budgets: Budgets): string[] {
  if (!pages.some(({ load }) => load)) return []
  function lineFor(label: string, figure: 'waitMs' | 'bytes', write: typeof inSeconds): string {
    const worst = worstOf(pages, figure)
    const { page, before } = pages.find(({ load }) => load?.[figure] === worst)!
    const where = pages.length > 1 ? ` on ${page}` : ''
    const was = before?.load ? ` (${write(before.load[figure])} before)` : ''
    return `${label}: ${write(worst)}${where}${was}${describeLimit(pages, budgets, figure)}`
  }
  return [
    lineFor('Longest wait for fonts', 'waitMs', inSeconds),
    lineFor('Most bytes of fonts', 'bytes', inKilobytes),
    ...heavierVerdict(pages),
  ]
}
