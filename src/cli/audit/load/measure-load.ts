// What a page's fonts cost on a first visit over a slow line.
import type { FontOpener } from './font-file.ts'
import type { Download, Story } from './story.ts'
import type { FileCost, Load, Step } from './types.ts'
import type { ColdTrip } from './visit.ts'
import { sum } from '../../../common/collections.ts'
import { findingsOf } from './findings/index.ts'
import { isUnusedPreload } from './findings/preloads.ts'
import { stripOf } from './frames.ts'
import { invisibleTime } from './invisible.ts'
import { chainTo, hasWebFonts } from './requests.ts'
import { storyOf } from './story.ts'
import { visitCold } from './visit.ts'

function usedShareOf(download: Download): number | null {
  if (isUnusedPreload(download)) return 0
  const { font, faces, drawn } = download
  if (faces.length === 0 || !font?.count) return null
  return Number(Math.min(1, drawn.length / font.count).toFixed(4))
}

function stepOf({ url, host, bytes, startMs, endMs }: Step): Step {
  return { url, host, bytes, startMs, endMs }
}

function costOf(download: Download): FileCost {
  const family = download.isStandIn ? 'Stand-in for icons' : download.family
  const preloaded = download.transfer.isPreload
  return { ...stepOf(download), family, preloaded, usedShare: usedShareOf(download) }
}

function stepsOf({ page, sheets }: Story): Step[] {
  const leading = new Set(sheets.filter(hasWebFonts).flatMap(chainTo))
  return [page, ...leading].map(stepOf)
}

export async function measureLoad(trip: ColdTrip, openFont: FontOpener): Promise<Load> {
  const recording = await visitCold(trip)
  const story = await storyOf(recording, openFont)
  const { downloads, firstPaintMs, shownMs } = story
  const awaited = downloads.filter(each => !isUnusedPreload(each) && !each.isStandIn)
  const fontsInMs = Math.max(0, ...awaited.map(({ endMs }) => endMs))
  const load: Load = {
    firstPaintMs,
    fontsInMs,
    waitMs: Math.max(0, fontsInMs - shownMs),
    invisibleMs: invisibleTime(story.faces),
    bytes: sum(downloads, ({ bytes }) => bytes),
    files: downloads.map(costOf),
    findings: await findingsOf(story),
  }
  if (!trip.withPictures) return load
  const span = { startMs: shownMs, endMs: Math.max(fontsInMs, firstPaintMs) }
  const frames = stripOf(recording.shots, recording.timeOrigin, span)
  return { ...load, pictures: { frames, steps: stepsOf(story) } }
}
