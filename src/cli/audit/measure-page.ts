import type { Browser, BrowserContext, CDPSession, Page } from 'playwright-core'
import type { Diagnosis, Drawing } from './diagnose.ts'
import type { Box, TextElement } from './in-page.ts'
import type { FontUse, Measurement, MovedElement } from './results.ts'
import { groupBy, minBy } from '../../common/collections.ts'
import { diagnose } from './diagnose.ts'
import { holdFonts } from './held-fonts.ts'
import { blendPictures, installProbe } from './in-page.ts'
import { failureOf, waitForRendering, watchFailures } from './readiness.ts'

export type Viewport = Pick<Measurement, 'viewport' | 'width' | 'height'>

export interface VisitSettings {
  withPictures: boolean
  waitFor?: string
}

export interface Outcome {
  measurement: Measurement
  hasWebFonts: boolean
  /** Why the score means nothing. */
  cause?: string
}

interface Text extends Diagnosis {
  element: TextElement
  move: Box
  drawnWith: string
}

export const VIEWPORTS: Viewport[] = [
  { viewport: 'phone', width: 390, height: 844 },
  { viewport: 'laptop', width: 1280, height: 800 },
]

const MOST_MOVED = 5
// Chromium's own threshold for a shift.
const LEAST_MOVE_PX = 3
const PAGE_TIMEOUT_MS = 60_000

async function drawingOf(devtools: CDPSession, index: number): Promise<Drawing | undefined> {
  const {
    result: { objectId },
  } = await devtools.send('Runtime.evaluate', { expression: `steadyfontProbe.elements[${index}]` })
  const { nodeId } = await devtools.send('DOM.requestNode', { objectId: objectId! })
  const font = minBy(
    (await devtools.send('CSS.getPlatformFontsForNode', { nodeId })).fonts,
    ({ glyphCount }) => -glyphCount,
  )
  const { result } = await devtools.send('Runtime.evaluate', {
    expression: `steadyfontProbe.entriesDrawing(${index})`,
    returnByValue: true,
  })
  return font && { familyName: font.familyName, entries: result.value as string[] }
}

/** Asks about one element for each face in use: the one with the most text. */
async function drawingsOf(
  devtools: CDPSession,
  elements: TextElement[],
): Promise<Map<string, Drawing | undefined>> {
  await devtools.send('DOM.enable')
  await devtools.send('CSS.enable')
  await devtools.send('DOM.getDocument')
  const drawings = new Map<string, Drawing | undefined>()
  for (const [face, users] of groupBy(elements.keys(), index => elements[index].face)) {
    drawings.set(
      face,
      await drawingOf(
        devtools,
        minBy(users, index => -elements[index].text.length)!,
      ),
    )
  }
  return drawings
}

function movement(before: Box, after: Box): Box {
  const change = (side: keyof Box): number => Math.round((after[side] - before[side]) * 10) / 10
  return { x: change('x'), y: change('y'), width: change('width'), height: change('height') }
}

const distance = ({ x, y, width, height }: Box): number =>
  Math.max(Math.abs(x), Math.abs(y), Math.abs(height), Math.abs(width) / 4)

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

function firstOfEach<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return [...groupBy(items, keyOf).values()].map(([first]) => first)
}

function summarise(
  texts: Text[],
  size: Viewport,
): Pick<Measurement, 'fonts' | 'moved' | 'findings'> {
  const uses = texts.flatMap(({ font, drawnWith, overrideRendered }): FontUse[] =>
    overrideRendered === null ? [] : [{ family: font, drawnWith, overrideRendered }],
  )
  const moved = texts
    .filter(({ element, move }) => element.box.y < size.height && distance(move) >= LEAST_MOVE_PX)
    .sort((a, b) => distance(b.move) - distance(a.move))
    .map(({ element: { selector, text }, move, font, overrideRendered }): MovedElement => {
      return { selector, text, ...move, font, overrideRendered }
    })
  const findings = texts.flatMap(({ finding }) => finding ?? [])
  return {
    fonts: firstOfEach(uses, use => JSON.stringify(use)),
    moved: moved.slice(0, MOST_MOVED),
    findings: firstOfEach(findings, ({ kind, family }) => `${kind} ${family}`),
  }
}

async function visit(
  context: BrowserContext,
  url: string,
  size: Viewport,
  { withPictures, waitFor }: VisitSettings,
): Promise<Outcome> {
  const page = await context.newPage()
  const devtools = await context.newCDPSession(page)
  const picture = async (): Promise<string> => (withPictures ? screenshot(devtools) : '')
  const fonts = await holdFonts(page)
  const failures = watchFailures(page)
  await page.addInitScript(installProbe)
  await open(page, url)
  const unready = await waitForRendering(page, fonts, waitFor)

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

  const texts = elements.map((element, index) => ({
    element,
    move: movement(element.box, boxes[index]),
    drawnWith: drawings.get(element.face)?.familyName ?? '',
    ...diagnose(element, drawings.get(element.face), held, settled),
  }))
  const measurement: Measurement = {
    ...size,
    cls: Number(score.toFixed(4)),
    ...summarise(texts, size),
  }
  const noText = elements.length === 0 ? 'the page shows no text' : undefined
  const cause = (await failureOf(page, failures, held, settled)) ?? unready ?? noText
  if (withPictures) {
    const overlay = await (await context.newPage()).evaluate(blendPictures, [before, after])
    measurement.pictures = { before, after, overlay }
  }
  return { measurement, cause, hasWebFonts: fonts.wereRequested() }
}

export async function measurePage(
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
