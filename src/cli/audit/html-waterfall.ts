// One cold load in pictures: a strip of frames, and a waterfall of the requests for fonts.
import type { FileCost, Frame, Load, Step } from './load/types.ts'
import type { Markup } from './markup.ts'
import { fileNameOf, inKilobytes, inPercent, inSeconds } from './figures.ts'
import { html } from './markup.ts'

const TICKS_MS = [250, 500, 1000, 2000, 5000, 10_000, 30_000]
const MOST_TICKS = 5
const SAME_MOMENT_MS = 100

export function lastMomentOf({ firstPaintMs, files }: Load): number {
  return Math.max(firstPaintMs, ...files.map(({ endMs }) => endMs))
}

function captionOf({ atMs }: Frame, index: number, frames: Frame[], load: Load): Markup {
  const first = load.firstPaintMs - atMs > SAME_MOMENT_MS ? 'no text yet' : 'first paint'
  const last = frames.length > 1 ? 'fonts in' : 'first paint, with its fonts'
  const event = index === frames.length - 1 ? last : index === 0 ? first : ''
  return html`<b>${inSeconds(atMs)}</b> ${event}`
}

export function strip(load: Load): Markup {
  const figures = load.pictures!.frames.map(
    (frame, index, frames) => html`<figure>
<img src="${frame.picture}" alt="The page after ${inSeconds(frame.atMs)}">
<figcaption>${captionOf(frame, index, frames, load)}</figcaption></figure>`,
  )
  return html`<div class="strip">${figures}</div>`
}

function detailsOf(request: Step | FileCost): string {
  const common = [request.host ?? 'this site', inKilobytes(request.bytes)]
  if (!('family' in request)) return common.join(' · ')
  const { family, usedShare, preloaded } = request
  const used = usedShare === null ? '' : `${inPercent(usedShare)} used`
  return [family, ...common, used, preloaded && 'preloaded'].filter(Boolean).join(' · ')
}

/** `spanMs` is the time that its width stands for, so that two builds can share a scale. */
export function waterfall(load: Load, spanMs: number): Markup {
  const at = (ms: number): string => `${((100 * ms) / spanMs).toFixed(2)}%`
  const [page, ...sheets] = load.pictures!.steps
  const row = (request: Step, kind: string): Markup => {
    const { url, startMs, endMs } = request
    const name = kind === 'page' ? 'The page' : fileNameOf(url)
    return html`<div title="${url}">${name} <small>${detailsOf(request)}</small></div>
<div class="track"><i class="${kind}" title="${inSeconds(startMs)} to ${inSeconds(endMs)}"
style="left:${at(startMs)};width:${at(endMs - startMs)}"></i></div>`
  }
  const step = TICKS_MS.find(ms => spanMs / ms <= MOST_TICKS) ?? spanMs
  const ticks = Array.from(
    { length: Math.ceil((0.92 * spanMs) / step) },
    (_, count) => html`<small style="left:${at(count * step)}">${(count * step) / 1000} s</small>`,
  )
  const waitFrom = load.fontsInMs - load.waitMs
  const marks = `--paint:${at(load.firstPaintMs)};--from:${at(waitFrom)};--wait:${at(load.waitMs)}`
  return html`<div class="waterfall" style="${marks}"><div></div><div class="axis">${ticks}</div>
${row(page, 'page')}${sheets.map(each => row(each, 'sheet'))}
${load.files.map(each => row(each, 'font'))}</div>
<p class="note key"><span><i class="sheet"></i> Stylesheet</span>
<span><i class="font"></i> Font</span> <span><i class="paint"></i> First paint</span>
<span><i class="wait"></i> Wait for fonts</span></p>`
}
