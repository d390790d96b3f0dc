import type { Browser, BrowserContext, CDPSession, Page } from 'playwright-core'
import type { Measurement } from './results.ts'
import type { Viewport } from './windows.ts'
import { diagnose } from './diagnose.ts'
import { drawingsOf } from './drawings.ts'
import { holdFonts } from './held-fonts.ts'
import { blendPictures, installProbe } from './in-page.ts'
import { failureOf, waitForRendering, watchFailures } from './readiness.ts'
import { movement, summarise } from './summarise.ts'
import { isOverrideName, removeOverrideFaces } from './without-faces.ts'

export interface VisitSettings {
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

async function screenshot(devtools: CDPSession): Promise<string> {
  // Playwright's own screenshot would wait for the fonts.
  const { data } = await devtools.send('Page.captureScreenshot', { format: 'webp', quality: 85 })
  return `data:image/webp;base64,${data}`
}

async function visit(
  context: BrowserContext,
  url: string,
  size: Viewport,
  { withPictures, waitFor, suffix, withoutOverrides }: VisitSettings,
): Promise<Outcome> {
  const page = await context.newPage()
  const devtools = await context.newCDPSession(page)
  const picture = async (): Promise<string> => (withPictures ? screenshot(devtools) : '')
  const fonts = await holdFonts(page)
  const failures = watchFailures(page)
  await page.addInitScript(installProbe)
  await open(page, url)
  const unready = await waitForRendering(page, fonts, waitFor)
  if (withoutOverrides) {
    await removeOverrideFaces(devtools, suffix)
    await waitForRendering(page, fonts, undefined)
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
  const texts = elements.map((element, index) => {
    const drawing = drawings.get(element.face)
    return {
      element,
      move: movement(element.box, boxes[index]),
      drawnWith: drawing?.isCopy ? 'a stand-in' : (drawing?.familyName ?? ''),
      isCopy: Boolean(drawing?.isCopy),
      ...diagnose(element, drawing, { held, settled, hasOverrides }),
    }
  })
  const scored = { ...size, cls: Number(score.toFixed(4)) }
  const measurement: Measurement = { ...scored, ...summarise(texts, scored) }
  const noText = elements.length === 0 ? 'the page shows no text' : undefined
  const cause = (await failureOf(page, failures, held, settled)) ?? unready ?? noText
  if (withPictures) {
    const overlay = await (await context.newPage()).evaluate(blendPictures, [before, after])
    measurement.pictures = { before, after, overlay }
  }
  return { measurement, cause, hasOverrides, hasWebFonts: fonts.wereRequested() }
}

async function visitAfresh(
  browser: Browser,
  url: string,
  size: Viewport,
  settings: VisitSettings,
): Promise<Outcome> {
  const context = await browser.newContext({
    viewport: { width: size.width, height: size.height },
    serviceWorkers: 'block',
  })
  // Closing the context ends whatever a page that never answers is holding up.
  const watchdog = setTimeout(() => void context.close(), PAGE_TIMEOUT_MS)
  try {
    return await visit(context, url, size, settings)
  } finally {
    clearTimeout(watchdog)
    await context.close()
  }
}

export async function measurePage(
  browser: Browser,
  url: string,
  size: Viewport,
  settings: VisitSettings & { compare?: boolean },
): Promise<Outcome> {
  const outcome = await visitAfresh(browser, url, size, settings)
  const { measurement, hasOverrides, cause } = outcome
  if (!settings.compare || cause) return outcome
  measurement.clsWithout = measurement.cls
  if (!hasOverrides) return outcome

  const bare = await visitAfresh(browser, url, size, { ...settings, withoutOverrides: true })
  measurement.clsWithout = bare.measurement.cls
  if (measurement.pictures) measurement.pictures.without = bare.measurement.pictures!.overlay
  const stayed = bare.hasOverrides ? 'its override faces could not be taken out' : undefined
  return { ...outcome, cause: bare.cause ?? stayed }
}
