// One cold visit over the slow line, until the page has asked for all its fonts and has them.
import type { Browser, Page } from 'playwright-core'
import type { Tab } from '../tab.ts'
import type { Viewport } from '../windows.ts'
import type { Shot } from './frames.ts'
import type { SeenPage, SeenText } from './in-page.ts'
import type { Transfer } from './traffic.ts'
import { setTimeout as sleep } from 'node:timers/promises'
import { installProbe } from '../in-page.ts'
import { inFreshTab, open } from '../tab.ts'
import { film } from './frames.ts'
import { readTexts, watchFonts } from './in-page.ts'
import { openLine } from './line.ts'
import { isFont, slowDown } from './traffic.ts'

export interface ColdTrip {
  browser: Browser
  url: string
  size: Viewport
  waitFor?: string
  withPictures: boolean
}

export interface Recording extends SeenPage {
  transfers: Transfer[]
  texts: SeenText[]
  shots: Shot[]
}

const LONGEST_VISIT_MS = 120_000
const LONGEST_LOAD_MS = 40_000
const POLL_MS = 100
const QUIET_MS = 500
// From when the markup is parsed: an app's timers and requests for data, and its first text.
const APP_START_MS = 5000
const LONGEST_RENDER_MS = 15_000
const LEADS_TO_FONTS = ['Document', 'Stylesheet', 'Script', 'Font']

function isNetworkQuiet(transfers: Iterable<Transfer>, parsedAt: number): boolean {
  const now = Date.now()
  return [...transfers].every(transfer => {
    const { type, start, end = now, isInMainFrame } = transfer
    const isNeeded = isFont(transfer) || (isInMainFrame && LEADS_TO_FONTS.includes(type))
    // Polling never ends, so only an app's first requests for data are waited for.
    const isFirstData = /XHR|Fetch/.test(type) && start < parsedAt + APP_START_MS
    const isAwaited =
      isFont(transfer) || ((isNeeded || isFirstData) && now - start < LONGEST_RENDER_MS)
    return !isAwaited || now - end >= QUIET_MS
  })
}

async function hasRendered(page: Page, parsedAt: number, waitFor?: string): Promise<boolean> {
  if (Date.now() - parsedAt > LONGEST_RENDER_MS) return true
  if (waitFor && !(await page.locator(waitFor).first().isVisible())) return false
  return page.evaluate(
    until =>
      performance.getEntriesByName('first-contentful-paint').length > 0 &&
      !steadyfontProbe.hasTimersBefore(until),
    parsedAt + APP_START_MS,
  )
}

/** Gives nothing if it skipped the pictures, and a font turned out to wait for them. */
async function record(
  { page, devtools }: Tab,
  { url, waitFor, withPictures }: ColdTrip,
  skipsPictures: boolean,
): Promise<Recording | undefined> {
  const line = openLine()
  page.on('close', line.lift).setDefaultNavigationTimeout(0)
  const transfers = await slowDown(devtools, line)
  await page.addInitScript(watchFonts)
  await page.addInitScript(installProbe)
  const shots = withPictures ? await film(devtools) : []
  await open(page, url)
  const parsedAt = Date.now()

  async function settle(): Promise<void> {
    // It must hold twice running, since what has just been rendered may ask for more.
    for (let calm = 0; calm < 2; await sleep(POLL_MS)) {
      if (page.isClosed()) throw new Error('the page closed')
      const isQuiet = isNetworkQuiet(transfers.values(), parsedAt)
      calm = isQuiet && (await hasRendered(page, parsedAt, waitFor)) ? calm + 1 : 0
    }
  }

  await settle()
  const liftedAt = skipsPictures && line.isBusy() ? Date.now() : Infinity
  if (liftedAt < Infinity) line.lift()
  await page.waitForLoadState('load', { timeout: LONGEST_LOAD_MS }).catch(() => {})
  await settle()
  const all = [...transfers.values()]
  if (all.some(each => isFont(each) && each.start >= liftedAt)) return undefined
  const seen = await page.evaluate(() => steadyfontWatch())
  return { ...seen, shots, transfers: all, texts: await page.evaluate(readTexts) }
}

/** Most pages have their fonts long before their last picture, which is then not waited for. */
export async function visitCold(trip: ColdTrip): Promise<Recording> {
  const visit = (skipsPictures: boolean): Promise<Recording | undefined> =>
    inFreshTab(trip.browser, trip.size, tab => record(tab, trip, skipsPictures), LONGEST_VISIT_MS)
  return (await visit(true)) ?? (await visit(false))!
}
