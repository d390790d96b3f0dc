// All the visits to one page: for its shift, for its cold load, and to its earlier build.
import type { FontOpener } from './load/font-file.ts'
import type { Outcome, VisitSettings } from './measure-page.ts'
import type { PageResult } from './results.ts'
import type { Visit } from './visits.ts'
import type { Viewport } from './windows.ts'
import { measureLoad } from './load/measure-load.ts'
import { measurePage } from './measure-page.ts'
import { compareSettled } from './settled.ts'
import { causeOf } from './tab.ts'

export interface AuditSettings extends VisitSettings {
  windows: Viewport[]
  /** There is none with `--shift-only`. */
  openFont?: FontOpener
  /** With `--before`: where the earlier build has the same page. */
  earlierUrlOf?: (visit: Visit) => string
}

async function measureShift({ page, url }: Visit, settings: AuditSettings): Promise<PageResult> {
  const outcomes: Outcome[] = []
  let error: string | undefined
  try {
    for (const size of settings.windows) {
      outcomes.push(await measurePage({ ...settings, url, size }))
    }
  } catch (thrown) {
    error = causeOf(thrown)
  }
  const measurements = outcomes.map(({ measurement }) => measurement)
  const cause = error ?? outcomes.find(outcome => outcome.cause)?.cause
  if (cause) return { page, status: 'not-measured', cause, measurements, error }
  const hasWebFonts = outcomes.some(outcome => outcome.hasWebFonts)
  const hasOverrides = outcomes.some(outcome => outcome.hasOverrides)
  return { page, status: hasWebFonts ? 'measured' : 'no-web-fonts', measurements, hasOverrides }
}

async function measureBuild(visit: Visit, settings: AuditSettings): Promise<PageResult> {
  const result = await measureShift(visit, settings)
  const { openFont, windows } = settings
  if (!openFont || result.status !== 'measured') return result
  try {
    const trip = { ...settings, url: visit.url, size: windows[0] }
    return { ...result, load: await measureLoad(trip, openFont) }
  } catch (error) {
    return { ...result, loadError: `on the slow line ${causeOf(error)}` }
  }
}

export async function auditPage(visit: Visit, settings: AuditSettings): Promise<PageResult> {
  const result = await measureBuild(visit, settings)
  const earlierUrl = settings.earlierUrlOf?.(visit)
  if (!earlierUrl) return result
  const asItIs = { ...settings, compare: false, checksHarm: false }
  const before = await measureBuild({ ...visit, url: earlierUrl }, asItIs)
  if (result.error || before.error) return { ...result, before }
  return { ...result, before, ...(await compareSettled([earlierUrl, visit.url], settings)) }
}
