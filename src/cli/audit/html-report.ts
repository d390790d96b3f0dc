import type { Markup } from './markup.ts'
import type { Measurement, MovedElement, PageResult } from './results.ts'
import { html, trusted, withCode } from './markup.ts'
import {
  describeFonts,
  describeMove,
  describeOverride,
  distinctFindings,
  SCOPE,
  worstScore,
} from './results.ts'

const STYLE = `
:root { color-scheme: light; font: 16px/1.5 system-ui, sans-serif; color: #1d1b18 }
body { max-width: 72rem; margin: 0 auto; padding: 2rem 1rem 5rem; overflow-wrap: anywhere }
body { background: #faf8f4 }
h1 { font: 2.4rem/1.1 Georgia, serif; margin: 0 0 .5rem }
h2 { font: 1.5rem Georgia, serif; margin: 3rem 0 0; padding-top: 1rem; border-top: 1px solid }
h3 { font-size: 1rem; margin: 1.5rem 0 .5rem }
p, li { max-width: 46rem }
a { color: inherit }
code { font-size: .9em; padding: 0 .2em; background: #efeae0 }
.pictures { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem }
.phone { max-width: 54rem }
.not-measured { color: #a3261b }
figure { margin: 0 }
img { width: 100%; border: 1px solid #d9d3c7; box-sizing: border-box }
figcaption, th { font-size: .85rem; color: #655f55; font-weight: 400 }
table { border-collapse: collapse; margin-top: 1rem; font-size: .9rem; width: 100% }
th, td { text-align: left; padding: .3rem 1rem .3rem 0; border-bottom: 1px solid #e5e0d5 }`
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
const CAPTIONS = [
  ['before', 'Before the fonts'],
  ['after', 'After the fonts'],
  ['overlay', 'Before in red, after in blue'],
] as const
const STATUSES = {
  measured: 'Measured',
  'no-web-fonts': 'No web fonts',
  'not-measured': 'Not measured',
}

function statusOf({ status, cause }: PageResult): string {
  return cause ? `${STATUSES[status]}: ${cause}` : STATUSES[status]
}

function summaryRow(result: PageResult, index: number): Markup {
  const score = result.status === 'measured' ? worstScore([result]).toFixed(4) : '–'
  const link = html`<a href="#page-${index}">${result.page}</a>`
  return html`<tr class="${result.status}"><td>${link}<td>${score}<td>${statusOf(result)}`
}

function movedRow(element: MovedElement): Markup {
  const { selector, text, font } = element
  return html`<tr><td><code>${selector}</code><td>${text}<td>${describeMove(element)}
<td>${font}, ${describeOverride(element)}`
}

function section(measurement: Measurement): Markup {
  const { viewport, width, height, cls, moved, pictures } = measurement
  const figures = CAPTIONS.map(
    ([name, caption]) => html`<figure><img src="${pictures![name]}" alt="${caption}">
<figcaption>${caption}</figcaption></figure>`,
  )
  const headings = html`<tr><th>Element<th>Text<th>Change<th>Font`
  return html`
<h3>${viewport}, ${width} × ${height}: score ${cls.toFixed(4)}</h3>
<p>${describeFonts(measurement)}</p>
<div class="pictures ${viewport}">${figures}</div>
${moved.length > 0 ? html`<table>${headings}${moved.map(movedRow)}</table>` : ''}`
}

function pageSection(result: PageResult, index: number): Markup {
  const cause = result.cause ? html`<p class="not-measured">${statusOf(result)}</p>` : ''
  const heading = html`<h2 id="page-${index}">${result.page}</h2>`
  return html`${heading}${cause}${result.measurements.map(section)}`
}

export function htmlReport(pages: PageResult[]): string {
  const findings = distinctFindings(pages).map(
    ({ message, selector, page }) =>
      html`<li>${withCode(message)} (<code>${selector}</code> on ${page})`,
  )
  const worst = pages.some(({ status }) => status !== 'not-measured')
    ? html`The worst layout shift caused by fonts is <b>${worstScore(pages).toFixed(4)}</b>.`
    : 'No page could be measured.'
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="${trusted(POLICY)}">
<meta name="viewport" content="width=device-width">
<title>Font audit</title>
<style>${trusted(STYLE)}</style>
<h1>Font audit</h1>
<p>${worst} Core Web Vitals allow a page 0.1 from all causes together. ${SCOPE}</p>
<table id="summary"><tr><th>Page<th>Worst score<th>Status</tr>${pages.map(summaryRow)}</table>
${findings.length > 0 ? html`<h2>What to do</h2><ul>${findings}</ul>` : ''}
${pages.map(pageSection)}
`.text
}
