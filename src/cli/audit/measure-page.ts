import type { Browser, BrowserContext, Page } from 'playwright-core'
import type { Measurement } from './results.ts'
import type { Viewport } from './windows.ts'
import { diagnose } from './diagnose.ts'
import { drawingsOf } from './drawings.ts'
import { holdFonts } from './held-fonts.ts'
import { blendPictures, installProbe } from './in-page.ts'
import { waitForRendering, watchFailures } from './readiness.ts'
import { movement, summarise } from './summarise.ts'
import { isOverrideName, removeOverrideFaces } from './without-faces.ts'

export interface VisitSettings {
  browser: Browser
  compare?: boolean
  withPictures: boolean
  waitFor?: string
  /** What the names of our faces end in. */
  suffix: string
  withoutOverrides?: boolean
}

export interface Outcome {
  measurement: Measurement
  hasWebFonts: boolean
  hasOverrides: boolean
  /** Why the score means nothing. */
  cause?: string
}

const PAGE_TIMEOUT_MS = 60_000

async function open(page: Page, url: string): Promise<void> {
  // Chromium reports an error page with no body as a failure with no status.
  let status = 200
  page.on('response', response => {
    if (response.request().isNavigationRequest() && response.frame() === page.mainFrame()) {
      status = response.status()
    }
  })
  await page.goto(url, { waitUntil: 'domcontentloaded' }).finally(() => {
    if (status >= 400) throw new Error(`the server answered ${status}`)
  })
}

/** One page in one window. */
type Trip = VisitSettings & { url: string; size: Viewport }

async function visit(context: BrowserContext, trip: Trip): Promise<Outcome> {
  const { url, size, withPictures, waitFor, suffix, withoutOverrides } = trip
  const page = await context.newPage()
  const devtools = await context.newCDPSession(page)
  async function picture(): Promise<string> {
    if (!withPictures) return ''
    // Playwright's own screenshot would wait for the fonts.
    const { data } = await devtools.send('Page.captureScreenshot', { format: 'webp', quality: 85 })
    return `data:image/webp;base64,${data}`
  }
  const fonts = await holdFonts(page)
  const failureOf = watchFailures(page)
  await page.addInitScript(installProbe)
  await open(page, url)
  const unready = await waitForRendering(page, fonts, waitFor)
  if (withoutOverrides) {
    await removeOverrideFaces(devtools, suffix)
    await waitForRendering(page, fonts)
  }

  const [elements, held] = await page.evaluate(async () => {
    steadyfontProbe.freeze()
    await steadyfontProbe.painted()
    return [steadyfontProbe.findText(), steadyfontProbe.faces()] as const
  })
  const drawings = await drawingsOf(devtools, elements)
  const before = await picture()
  await page.evaluate(() => steadyfontProbe.painted().then(steadyfontProbe.takeScore))

  await fonts.release()
  const [score, boxes, settled] = await page.evaluate(async () => {
    await steadyfontProbe.painted()
    return [steadyfontProbe.takeScore(), steadyfontProbe.boxes(), steadyfontProbe.faces()] as const
  })
  const after = await picture()

  const hasOverrides = held.some(({ family }) => isOverrideName(family, suffix))
  const faces = { held, settled, hasOverrides }
  const texts = elements.map((element, index) => {
    const drawing = drawings.get(element.face)
    const move = movement(element.box, boxes[index])
    return { element, move, drawing, ...diagnose(element, drawing, faces) }
  })
  const scored = { ...size, cls: Number(score.toFixed(4)) }
  const measurement: Measurement = { ...scored, ...summarise(texts, scored) }
  const noText = elements.length === 0 ? 'the page shows no text' : undefined
  const cause = (await failureOf(faces)) ?? unready ?? noText
  if (withPictures) {
    const overlay = await (await context.newPage()).evaluate(blendPictures, [before, after])
    measurement.pictures = { before, after, overlay }
  }
  return { measurement, cause, hasOverrides, hasWebFonts: fonts.wereRequested() }
}

async function visitAfresh(trip: Trip): Promise<Outcome> {
  const context = await trip.browser.newContext({
    viewport: { width: trip.size.width, height: trip.size.height },
    serviceWorkers: 'block',
  })
  // Closing the context ends whatever a page that never answers is holding up.
  const watchdog = setTimeout(() => void context.close(), PAGE_TIMEOUT_MS)
  try {
    return await visit(context, trip)
  } finally {
    clearTimeout(watchdog)
    await context.close()
  }
}

export async function measurePage(trip: Trip): Promise<Outcome> {
  const outcome = await visitAfresh(trip)
  const { measurement, hasOverrides, cause } = outcome
  if (!trip.compare || cause) return outcome
  measurement.clsWithout = measurement.cls
  if (!hasOverrides) return outcome

  const bare = await visitAfresh({ ...trip, withoutOverrides: true })
  measurement.clsWithout = bare.measurement.cls
  if (measurement.pictures) measurement.pictures.without = bare.measurement.pictures!.overlay
  const stayed = bare.hasOverrides ? 'its override faces could not be taken out' : undefined
  return { ...outcome, cause: bare.cause ?? stayed }
}
