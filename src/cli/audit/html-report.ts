// One page to send to a colleague: the verdict, what to do, and the worst pages in pictures.
import type { Measurement, MovedElement, PageResult } from './results.ts'
import { failures, siteFindings, wherever } from './advice.ts'
import { isMadeWorse } from './harm.ts'
import { differences, firstVisits, lead, speedAdvice } from './html-load.ts'
import { summaryTable } from './html-table.ts'
import { html, Markup, withCode } from './markup.ts'
import { STYLE } from './report-style.ts'
import {
  describeFonts,
  describeMove,
  formatScore,
  hasOverrides,
  NOTHING_TO_COMPARE,
  SCOPE,
  worstScore,
  worstScoreWithout,
} from './results.ts'

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
const FIRST_THINGS = 3
const WORST_PAGES = 5
const SHOWN_MOVES = 3
// What Core Web Vitals allow a page from all causes, and a tenth of that.
const [POOR, STILL] = [0.1, 0.01]
const CAPTIONS = [
  ['before', 'While the fonts load'],
  ['after', 'Once they have loaded'],
  ['overlay', 'Both at once: before in red, after in blue'],
  ['without', 'Both at once, without steadyfont'],
] as const

const isMeasured = ({ status }: PageResult): boolean => status === 'measured'

function headline(pages: PageResult[]): string {
  const measured = pages.filter(isMeasured)
  const missed = pages.filter(({ status }) => status === 'not-measured').length
  if (missed === pages.length) return 'No page could be measured'
  const worse = measured.filter(isMadeWorse).length
  if (worse > 0 && pages.length === 1) return 'This page moves more with steadyfont than without'
  if (worse > 0) return `steadyfont makes ${worse} of ${pages.length} pages move more`
  const moving = measured.filter(page => worstScore([page]) > STILL).length
  if (moving > 0) {
    const verb = worstScore(measured) > POOR ? 'jump' : 'move'
    if (pages.length === 1) return `This page ${verb}s when its fonts load`
    return `${moving} of ${pages.length} pages ${verb}${moving > 1 ? '' : 's'} when the fonts load`
  }
  if (missed > 0) return `${missed} of ${pages.length} pages could not be measured`
  if (measured.length === 0) return 'No page uses a web font'
  return `${pages.length === 1 ? 'This page' : 'Every page'} holds still when its fonts load`
}

function scores(pages: PageResult[]): Markup {
  if (!pages.some(isMeasured)) return html``
  const worst = worstScore(pages)
  const without = hasOverrides(pages) ? worstScoreWithout(pages) : undefined
  const bar = (label: string, score: number, kind: string): Markup => {
    const share = (100 * score) / Math.max(POOR, worst, without ?? 0)
    return html`<span>${label}</span><div class="bar ${kind}" style="width:${share}%"></div>
<b>${formatScore(score)}</b>`
  }
  const bars =
    without === undefined
      ? bar('Worst page', worst, '')
      : [bar('With steadyfont', worst, ''), bar('Without', without, 'without')]
  const isBad = worst > STILL || pages.some(isMadeWorse)
  const isInVain = without === undefined && worstScoreWithout(pages) !== undefined
  return html`<div class="scores ${isBad ? 'moves' : ''}">${bars}</div>
<p>This is the layout shift (CLS) that web fonts cause on the worst page. Core Web Vitals allow
${POOR} from all causes together. ${isInVain ? withCode(NOTHING_TO_COMPARE) : ''}</p>`
}

function whatToDo(pages: PageResult[]): Markup {
  const findings = siteFindings(pages).map(
    ({ message, selector, page, pageCount }) => html`<li>${withCode(message)}
<small>Seen in ${selector} on ${wherever(page, pageCount)}</small>`,
  )
  const all = [...findings, ...failures(pages).map(text => html`<li>${withCode(text)}`)]
  if (all.length === 0) {
    const isSlow = pages.some(({ load }) => load?.findings.length)
    return isSlow ? html`` : html`<p>The audit found nothing to fix.</p>`
  }
  const rest = all.slice(FIRST_THINGS)
  const more = html`<details><summary>${rest.length} more</summary>
<ol start="${FIRST_THINGS + 1}">${rest}</ol></details>`
  return html`<h2>What to do</h2><ol>${all.slice(0, FIRST_THINGS)}</ol>
${rest.length > 0 ? more : ''}`
}

function sizeAndScore({ width, height, cls, clsWithout }: Measurement): string {
  const without = clsWithout === undefined ? '' : `, and ${formatScore(clsWithout)} without`
  return `At ${width} × ${height}: ${formatScore(cls)}${without}`
}

function movedItem(element: MovedElement): Markup {
  return html`<li>“${element.text}”: ${describeMove(element)} <small>${element.selector}</small>`
}

function pictured({ width, height, moved, pictures }: Measurement): Markup {
  const figures = CAPTIONS.filter(([name]) => pictures![name]).map(
    ([name, caption]) => html`<figure><img src="${pictures![name]}" alt="${caption}">
<figcaption>${caption}</figcaption></figure>`,
  )
  return html`<div class="pictures ${width < height ? 'narrow' : 'wide'}">${figures}</div>
${moved.length > 0 ? html`<ul>${moved.slice(0, SHOWN_MOVES).map(movedItem)}</ul>` : ''}`
}

function pageSection({ page, measurements }: PageResult, index: number): Markup {
  const [worst, ...others] = measurements.toSorted((a, b) => b.cls - a.cls)
  const folded = others.map(
    each => html`<details><summary>${sizeAndScore(each)}</summary>${pictured(each)}</details>`,
  )
  return html`<h3 id="page-${index}">${page}</h3>
<p class="note">${sizeAndScore(worst)}</p>${pictured(worst)}${folded}`
}

export function htmlReport(pages: PageResult[]): string {
  const worstFirst = pages.filter(isMeasured).sort((a, b) => worstScore([b]) - worstScore([a]))
  const shown = worstFirst.slice(0, WORST_PAGES)
  const title = shown.length > 1 ? 'The pages that move most' : 'The shift in pictures'
  const fonts = describeFonts(pages).map(text => html`<li>${text}`)
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width">
<title>Font audit</title>
<style>${new Markup(STYLE)}</style>
<p class="note">Font audit</p>
<h1>${headline(pages)}</h1>
${lead(pages)}
${scores(pages)}
${whatToDo(pages)}
${firstVisits(pages)}
${speedAdvice(pages)}
${differences(pages)}
${shown.length > 0 ? html`<h2>${title}</h2>${shown.map(pageSection)}` : ''}
<h2>Every page</h2>
${summaryTable(pages, shown)}
${fonts.length > 0 ? html`<h2>Web fonts</h2><ul>${fonts}</ul>` : ''}
<p class="note">Measured in Chromium by steadyfont. For the shift, the fonts were held back until
all else had loaded. ${SCOPE}</p>
`.text
}
