// The HTML report's account of the cold loads, and of two builds side by side.
import type { Markup } from './markup.ts'
import type { PageResult } from './results.ts'
import { wherever } from './advice.ts'
import { inSeconds } from './figures.ts'
import { lastMomentOf, strip, waterfall } from './html-waterfall.ts'
import { LEAST_MS } from './load/findings/finding.ts'
import { siteLoadFindings } from './load/findings/site.ts'
import { html, withCode } from './markup.ts'
import {
  applyNote,
  FIGURES,
  inTimeVerdict,
  settledVerdict,
  SLOW_LINE,
  slowestFirst,
} from './verdict.ts'

const SLOWEST_PAGES = 5
const MOST_DIFFERENCES = 5
const DIFFERENCE_CAPTIONS = [
  ['before', 'Before'],
  ['after', 'Now'],
  ['overlay', 'Both at once: before in red, now in blue'],
] as const

function waitSentence(pages: PageResult[]): string[] {
  const loaded = slowestFirst(pages)
  if (loaded.length === 0) return []
  const { waitMs } = loaded[0].load!
  if (waitMs === 0) {
    const caveats = inTimeVerdict(pages)
    return caveats.length > 0 ? caveats : ['The fonts are in by the first paint.']
  }
  const upTo = loaded.length > 1 ? 'up to ' : ''
  const invisibleMs = Math.max(...loaded.map(({ load }) => load!.invisibleMs))
  const hidden =
    invisibleMs < LEAST_MS ? '' : `, and text is invisible for ${inSeconds(invisibleMs)}`
  return [`A visitor on a slow line waits ${upTo}${inSeconds(waitMs)} for the fonts${hidden}.`]
}

/** What stands under the headline. */
export function lead(pages: PageResult[]): Markup {
  const sentences = [...waitSentence(pages), ...settledVerdict(pages)]
  return sentences.length > 0 ? html`<p class="lead">${sentences.join(' ')}</p>` : html``
}

function tiles(page: PageResult): Markup {
  const items = FIGURES.map(([label, of]) => {
    const earlier = page.before && of(page.before)
    const was = earlier ? html`<small>was ${earlier}</small>` : ''
    return html`<div><small>${label}</small><b>${of(page)}</b>${was}</div>`
  })
  return html`<div class="tiles">${items}</div>`
}

function visitPictures(page: PageResult): Markup {
  const [now, earlier] = [page.load!, page.before?.load]
  const spanMs = 1.02 * Math.max(lastMomentOf(now), lastMomentOf(earlier ?? now))
  if (!earlier) return html`${tiles(page)}${strip(now)}${waterfall(now, spanMs)}`
  return html`${tiles(page)}<h4>Before</h4>${strip(earlier)}${waterfall(earlier, spanMs)}
<h4>Now</h4>${strip(now)}${waterfall(now, spanMs)}`
}

/** The slowest page is shown, and the next few are folded. */
export function firstVisits(pages: PageResult[]): Markup {
  const [slowest, ...others] = slowestFirst(pages).slice(0, SLOWEST_PAGES)
  if (!slowest) return html``
  const folded = others.map(
    each => html`<details><summary>${each.page}: a wait of ${inSeconds(each.load!.waitMs)}</summary>
${visitPictures(each)}</details>`,
  )
  const which = others.length > 0 ? ', the slowest page,' : ''
  return html`<h2>What the fonts cost</h2>
<p class="note"><b>${slowest.page}</b>${which} on ${SLOW_LINE}</p>
${visitPictures(slowest)}${folded}`
}

export function speedAdvice(pages: PageResult[]): Markup {
  const findings = siteLoadFindings(pages)
  const items = findings.map(
    ({ message, kind, page, pageCount }) => html`<li>${withCode(message)}
<small>${kind}, on ${wherever(page, pageCount)}</small>`,
  )
  if (items.length === 0) return html``
  return html`<h2>What would make the fonts faster</h2>
<p class="note">The largest gain comes first. Gains overlap, so they do not add up.
${applyNote(findings).map(withCode)}</p>
<ol>${items}</ol>`
}

export function differences(pages: PageResult[]): Markup {
  const changed = pages.filter(({ pictures }) => pictures).slice(0, MOST_DIFFERENCES)
  const sections = changed.map(({ page, pictures }) => {
    const figures = DIFFERENCE_CAPTIONS.map(
      ([name, caption]) => html`<figure><img src="${pictures![name]}" alt="${caption}">
<figcaption>${caption}</figcaption></figure>`,
    )
    return html`<h3>${page}</h3><div class="pictures three">${figures}</div>`
  })
  return changed.length > 0 ? html`<h2>Where the builds first differ</h2>${sections}` : html``
}
