// The HTML report's table of every page.
import type { Markup } from './markup.ts'
import type { PageResult } from './results.ts'
import { isMadeWorse } from './harm.ts'
import { html } from './markup.ts'
import { formatScore, worstScoreWithout } from './results.ts'
import { FIGURES, shiftOf } from './verdict.ts'

type Column = [label: string, of: (page: PageResult) => string | undefined]

function withoutOurs(page: PageResult): string | undefined {
  const score = page.status === 'measured' ? worstScoreWithout([page]) : undefined
  return score === undefined ? undefined : formatScore(score)
}

const COLUMNS: Column[] = [
  ['Worst score', shiftOf],
  ['Without', withoutOurs],
  ...FIGURES,
  ['Settled', ({ settled }) => settled],
]

/** `shown` are the pages that have pictures of their shift to link to. */
export function summaryTable(pages: PageResult[], shown: PageResult[]): Markup {
  const columns = COLUMNS.filter(([, of]) => pages.some(of))
  const rows = pages.map(result => {
    const { page, status, before } = result
    const at = shown.indexOf(result)
    const name = at < 0 ? page : html`<a href="#page-${at}">${page}</a>`
    const cells = columns.map(([, of]) => {
      const earlier = before && of(before)
      return html`<td>${of(result) ?? ''}${earlier ? html`<small>was ${earlier}</small>` : ''}`
    })
    const harm = isMadeWorse(result) ? html`<small class="worse">worse with steadyfont</small>` : ''
    return html`<tr class="${status}"><td>${name}${harm}${cells}`
  })
  const heading = html`<tr><th>Page${columns.map(([label]) => html`<th>${label}`)}`
  return html`<div class="scrolls"><table id="summary">${heading}${rows}</table></div>`
}
