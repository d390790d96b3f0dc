// Stylesheets that make the page, or its fonts, wait: those on other hosts, and imported ones.
import type { Sheet } from '../requests.ts'
import type { Story } from '../story.ts'
import type { LoadFinding } from '../types.ts'
import { groupBy, sum } from '../../../../common/collections.ts'
import { fileNameOf, listed } from '../../figures.ts'
import { BYTES_PER_MS, ROUND_TRIP_MS } from '../line.ts'
import { chainTo, hasWebFonts } from '../requests.ts'
import { byOptimize, canOptimize, finding, isOutOfHand, LEAST_MS } from './finding.ts'

const BEFORE_PAINT = 'before the first paint'

const isDetour = (sheet: Sheet): boolean =>
  hasWebFonts(sheet) && (sheet.host !== null || sheet.importedBy !== undefined)

/** When the page could have painted, had it linked all its font stylesheets on its own host. */
function earliestPaint({ page, requests, sheets }: Story): number {
  const onTheWay = sheets.filter(isDetour).flatMap(chainTo)
  const needless = onTheWay.filter(sheet => sheet.importedBy ?? isDetour(sheet))
  const detours = new Set(needless.map(({ transfer }) => transfer))
  const blocking = requests.filter(({ isBlocking }) => isBlocking)
  const others = blocking.filter(({ transfer }) => !detours.has(transfer))
  const sendingMs = sum(blocking, ({ bytes }) => bytes) / BYTES_PER_MS
  return Math.max(page.endMs + ROUND_TRIP_MS + sendingMs, ...others.map(({ endMs }) => endMs))
}

function paintDelayBy(late: Sheet[], story: Story): number {
  const ends = late.filter(({ isBlocking }) => isBlocking).map(({ endMs }) => endMs)
  return Math.min(story.firstPaintMs, Math.max(0, ...ends)) - earliestPaint(story)
}

function hostingRemedy(late: Sheet[], story: Story): string {
  if (canOptimize(story, late)) return byOptimize('selfHost', 'serves the fonts from your site')
  const unblock = 'load the stylesheet with `media="print" onload="this.media=\'all\'"`'
  if (late.some(isOutOfHand)) return `Its service allows no copy on your site, so ${unblock}.`
  return `Serve it from your own site, or ${unblock}.`
}

/** Those that `optimize` can host get a finding apart from those that it cannot. */
function byRemedy(late: Sheet[], story: Story): Sheet[][] {
  const keyOf = (sheet: Sheet): string => `${sheet.host === null} ${hostingRemedy([sheet], story)}`
  return [...groupBy(late, keyOf).values()]
}

export function blockingStylesheets(story: Story): LoadFinding[] {
  const linked = story.sheets.filter(each => isDetour(each) && !each.importedBy && each.isBlocking)
  return byRemedy(linked, story).flatMap(about => {
    const savesMs = paintDelayBy(about, story)
    if (savesMs < LEAST_MS) return []
    const hosts = listed(about.map(({ host }) => host!))
    const fact = `Nothing is painted until a font stylesheet has come from ${hosts}.`
    const remedy = hostingRemedy(about, story)
    return finding({
      kind: 'blocking-stylesheet',
      about,
      fact,
      remedy,
      savesMs,
      when: BEFORE_PAINT,
    })
  })
}

function describeChain(sheet: Sheet): string {
  const names = chainTo(sheet).map(({ url, host }) => `${host ? `${host}/` : ''}${fileNameOf(url)}`)
  return names.join(' → ')
}

export function importChains(story: Story): LoadFinding[] {
  const imported = story.sheets.filter(sheet => isDetour(sheet) && sheet.importedBy)
  return byRemedy(imported, story).flatMap(about => {
    const last = about.toSorted((a, b) => b.endMs - a.endMs)[0]
    const isUsed = story.faces.some(({ sheet }) => sheet && about.includes(sheet))
    const fontDelay = isUsed ? last.startMs - chainTo(last)[0].startMs : 0
    const [savesMs, when] = last.isBlocking
      ? [paintDelayBy(about, story), BEFORE_PAINT]
      : [fontDelay, 'of the wait']
    if (savesMs < LEAST_MS) return []
    const fact = `Fonts are declared at the end of a chain of imports: ${describeChain(last)}.`
    const remedy =
      last.host !== null && canOptimize(story, about)
        ? byOptimize('selfHost', 'puts their rules in your own stylesheet')
        : 'Put a `<link>` to it in the page in place of the `@import`, or bundle its rules.'
    return finding({ kind: 'import-chain', about, fact, remedy, savesMs, when })
  })
}
