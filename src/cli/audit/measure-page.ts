import type { Browser } from 'playwright-core'
import type { Measurement } from './results.ts'
import type { Text } from './summarise.ts'
import type { Tab } from './tab.ts'
import type { Viewport } from './windows.ts'
import { diagnose } from './diagnose.ts'
import { drawingsOf } from './drawings.ts'
import { harmFindings, mayBeWorse, suspectsAmong } from './harm.ts'
import { holdFonts } from './held-fonts.ts'
import { blendPictures, installProbe } from './in-page.ts'
import { waitForRendering, watchFailures } from './readiness.ts'
import { movement, summarise } from './summarise.ts'
import { inFreshTab, open } from './tab.ts'
import { isOverrideName, removeOverrideFaces } from './without-faces.ts'

export interface VisitSettings {
  browser: Browser
  compare?: boolean
  /** Even without `compare`, a page that moves is measured again without our faces. */
  checksHarm: boolean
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
  /** The texts to blame if the page is worse with our faces. */
  suspects: Text[]
  /** Why the score means nothing. */
  cause?: string
}

/** One page in one window. */
type Trip = VisitSettings & { url: string; size: Viewport }

async function visit({ page, devtools }: Tab, trip: Trip): Promise<Outcome> {
  const { url, size, withPictures, waitFor, suffix, withoutOverrides } = trip
  async function picture(): Promise<string> {
    if (!withPictures) return ''
    // Playwright's own screenshot would wait for the fonts.
    const { data } = await devtools.send('Page.captureScreenshot', { format: 'webp', quality: 85 })
    return `data:image/webp;base64,${data}`
  }
  const fonts = await holdFonts(page, devtools)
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
    const canvas = await page.context().newPage()
    const overlay = await canvas.evaluate(blendPictures, [before, after])
    measurement.pictures = { before, after, overlay }
  }
  const suspects = suspectsAmong(texts, size.height)
  return { measurement, cause, hasOverrides, suspects, hasWebFonts: fonts.wereRequested() }
}

function visitAfresh(trip: Trip): Promise<Outcome> {
  return inFreshTab(trip.browser, trip.size, tab => visit(tab, trip))
}

export async function measurePage(trip: Trip): Promise<Outcome> {
  const outcome = await visitAfresh(trip)
  const { measurement, hasOverrides, cause, suspects } = outcome
  if (cause) return outcome
  if (trip.compare) measurement.clsWithout = measurement.cls
  const isSuspect = trip.checksHarm && mayBeWorse(measurement.cls)
  if (!hasOverrides || !(trip.compare || isSuspect)) return outcome

  const bare = await visitAfresh({ ...trip, withoutOverrides: true })
  const stayed = bare.hasOverrides ? 'its override faces could not be taken out' : undefined
  const bareCause = bare.cause ?? stayed
  if (!bareCause) {
    measurement.findings.unshift(...harmFindings(measurement, bare.measurement.cls, suspects))
  }
  if (!trip.compare) return outcome
  measurement.clsWithout = bare.measurement.cls
  if (measurement.pictures) measurement.pictures.without = bare.measurement.pictures!.overlay
  return { ...outcome, cause: bareCause }
}
