// Preloads that are missing, and preloads that do no good.
import type { Download, Story } from '../story.ts'
import type { LoadFinding } from '../types.ts'
import { groupBy, sum } from '../../../../common/collections.ts'
import { CUT_FONT, OPTIMIZED_FONT } from '../../../../common/file-kinds.ts'
import { optimizeSettings } from '../../../../options/optimize.ts'
import { isOnFirstScreen } from '../faces.ts'
import { BYTES_PER_MS, ROUND_TRIP_MS } from '../line.ts'
import { smallestSize } from './files.ts'
import {
  byOptimize,
  canOptimize,
  finding,
  isOutOfHand,
  LEAST_BYTES,
  LEAST_MS,
  namesOf,
} from './finding.ts'

// More than this takes the line from the page itself.
const { budget: BUDGET } = optimizeSettings(true)
const BY_HAND = 'Add `<link rel="preload" as="font" href="…" crossorigin>` to the page.'

const bytesOf = (files: Download[]): number => sum(files, ({ bytes }) => bytes)

export function isUnusedPreload({ transfer, faces, isStandIn }: Download): boolean {
  return transfer.isPreload && transfer.type === 'Font' && faces.length === 0 && !isStandIn
}

export function lacksCrossorigin(download: Download): boolean {
  const { isPreload, isCors } = download.transfer
  return isPreload && !isCors && download.faces.length > 0
}

export function unusedPreloads({ downloads }: Story): LoadFinding[] {
  const unused = groupBy(downloads.filter(isUnusedPreload), ({ url }) => OPTIMIZED_FONT.test(url))
  return [...unused].flatMap(([isOurs, about]) => {
    if (bytesOf(about) < LEAST_BYTES) return []
    const fact = `The page preloads ${namesOf(about)}, and then draws nothing with it.`
    const remedy = isOurs
      ? 'If this page should show that font, check the name in its `font-family`. If not, a ' +
        'lower `budget` in `optimize` leaves the preload out.'
      : 'Remove the link, or give it the URL in the `@font-face` rule, or a `media` attribute.'
    return finding({ kind: 'unused-preload', about, fact, remedy, savesBytes: bytesOf(about) })
  })
}

export function preloadsWithoutCrossorigin({ downloads }: Story): LoadFinding[] {
  const about = downloads.filter(lacksCrossorigin)
  if (about.length === 0) return []
  const again = downloads.filter(
    each => !each.transfer.isPreload && about.some(({ url }) => url === each.url),
  )
  const fact = `The preload of ${namesOf(about)} lacks \`crossorigin\`, so the browser asks again.`
  const remedy = 'Add `crossorigin` to the link, even for a font on your own site.'
  const kind = 'preload-without-crossorigin'
  return [finding({ kind, about, fact, remedy, savesBytes: bytesOf(again) })]
}

const sizeOnScreen = ({ faces }: Download): number =>
  Math.max(...faces.flatMap(({ uses }) => uses.map(({ text }) => text.size)))

/** The first screen's late files that fit the budget, the largest text first. */
async function worthPreloading(story: Story): Promise<Download[]> {
  const preloads = story.downloads.filter(({ transfer }) => transfer.isPreload)
  const hasCut = ({ family }: Download): boolean =>
    story.downloads.some(each => each.family === family && CUT_FONT.test(each.url))
  const late = story.downloads.filter(
    each =>
      each.endMs - story.shownMs >= LEAST_MS &&
      each.faces.some(face => isOnFirstScreen(face) && face.display !== 'optional') &&
      !preloads.some(({ url }) => url === each.url) &&
      // A service may change its URLs, and a whole font behind its cut has another finding.
      !isOutOfHand(each) &&
      (CUT_FONT.test(each.url) || !hasCut(each)),
  )
  const chosen: Download[] = []
  let left = BUDGET - bytesOf(preloads)
  for (const file of late.sort((a, b) => sizeOnScreen(b) - sizeOnScreen(a))) {
    const size = canOptimize(story, [file]) ? await smallestSize(file) : file.bytes
    if (size > left) continue
    left -= size
    chosen.push(file)
  }
  return chosen
}

export async function missingPreloads(story: Story): Promise<LoadFinding[]> {
  const late = await worthPreloading(story)
  const blockingBytes = sum(story.requests, each => (each.isBlocking ? each.bytes : 0))
  const groups = groupBy(late, file => canOptimize(story, [file]))
  return [...groups].flatMap(([byOption, about]) => {
    // A preload leaves with the page's stylesheets, and shares the line with them.
    const sendingMs = (blockingBytes + bytesOf(about)) / BYTES_PER_MS
    const wouldEnd = Math.max(story.shownMs, story.page.endMs + ROUND_TRIP_MS + sendingMs)
    const savesMs = Math.max(...about.map(({ endMs }) => endMs)) - wouldEnd
    const headStart = Math.max(...about.map(({ startMs }) => startMs)) - story.page.endMs
    if (Math.min(savesMs, headStart) < LEAST_MS) return []
    const fact = `The first screen needs ${namesOf(about)}, which the browser learns of late.`
    const remedy = byOption ? byOptimize('preload', 'has the page ask at once') : BY_HAND
    return finding({ kind: 'not-preloaded', about, fact, remedy, savesMs, when: 'of the wait' })
  })
}
