import type { Measurement, PageResult } from './results.ts'
import { escapeHtml } from '../../html/escape.ts'
import { describeMove, describeOverride, distinctFindings, worstScore } from './results.ts'

const STYLE = `
:root { color-scheme: light; font: 16px/1.5 system-ui, sans-serif; color: #1d1b18; background: #faf8f4 }
body { max-width: 72rem; margin: 0 auto; padding: 2rem 1rem 5rem; overflow-wrap: anywhere }
h1 { font: 2.4rem/1.1 Georgia, serif; margin: 0 0 .5rem }
h2 { font: 1.5rem Georgia, serif; margin: 3rem 0 0; padding-top: 1rem; border-top: 1px solid #1d1b18 }
h3 { font-size: 1rem; margin: 1.5rem 0 .5rem }
p, li { max-width: 46rem }
.pictures { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1rem }
.phone { max-width: 54rem }
figure { margin: 0 }
img { width: 100%; border: 1px solid #d9d3c7; box-sizing: border-box }
figcaption, th { font-size: .85rem; color: #655f55; font-weight: 400 }
table { border-collapse: collapse; margin-top: 1rem; font-size: .9rem; width: 100% }
th, td { text-align: left; padding: .3rem 1rem .3rem 0; border-bottom: 1px solid #e5e0d5 }`
const CAPTIONS = {
  before: 'Before the fonts',
  after: 'After the fonts',
  overlay: 'Before in red, after in blue',
}

/** Every value that goes in is escaped, unless it was made here. */
class Markup {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

function html(parts: TemplateStringsArray, ...values: unknown[]): Markup {
  const print = (value: unknown): string =>
    value instanceof Markup
      ? value.text
      : Array.isArray(value)
        ? value.map(print).join('')
        : escapeHtml(String(value))
  return new Markup(String.raw({ raw: parts }, ...values.map(print)))
}

function section({ viewport, width, height, cls, fonts, moved, pictures }: Measurement): Markup {
  const rows = moved.map(
    element =>
      html`<tr><td><code>${element.selector}</code><td>${element.text}<td>${describeMove(element)}<td>${element.font}, ${describeOverride(element)}`,
  )
  return html`
<h3>${viewport}, ${width} × ${height}: score ${cls.toFixed(4)}</h3>
<p>${fonts.map(font => `${font.family}: ${describeOverride(font)} (${font.drawnWith})`).join('. ') || 'No web font was requested'}.</p>
<div class="pictures ${viewport}">${Object.entries(CAPTIONS).map(([name, caption]) => {
    return html`<figure><img src="${pictures![name as keyof typeof CAPTIONS]}" alt="${caption}"><figcaption>${caption}</figcaption></figure>`
  })}</div>
${rows.length > 0 ? html`<table><tr><th>Element<th>Text<th>Change<th>Font</tr>${rows}</table>` : ''}`
}

export function htmlReport(pages: PageResult[]): string {
  const findings = distinctFindings(pages).map(
    ({ message, selector, page }) => html`<li>${message} (<code>${selector}</code> on ${page})`,
  )
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width">
<title>Font audit</title>
<style>${new Markup(STYLE)}</style>
<h1>Font audit</h1>
<p>The worst layout shift caused by fonts is <b>${worstScore(pages).toFixed(4)}</b>. Core Web Vitals allow a page 0.1 from all causes together.</p>
${findings.length > 0 ? html`<h2>What to do</h2><ul>${findings}</ul>` : ''}
${pages.map(({ page, measurements, error }) => html`<h2>${page}</h2>${measurements.map(section)}${error ? html`<p>Not measured: ${error}</p>` : ''}`)}
`.text
}
