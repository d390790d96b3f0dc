import type { Browser, CDPSession, Page } from 'playwright-core'
import type { Drawing } from './diagnose.ts'
import type { Box, TextElement } from './in-page.ts'
import type { FontUse, Measurement, MovedElement } from './results.ts'
import { groupBy, minBy } from '../../common/collections.ts'
import { diagnose } from './diagnose.ts'
import { holdFonts } from './held-fonts.ts'
import { blendPictures, installProbe } from './in-page.ts'

export type Viewport = Pick<Measurement, 'viewport' | 'width' | 'height'>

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
  for (const [face, users] of groupBy(elements.keys(), index => elements[index].face))
    drawings.set(
      face,
      await drawingOf(
        devtools,
        minBy(users, index => -elements[index].text.length)!,
      ),
    )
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
    if (response.request().isNavigationRequest() && response.frame() === page.mainFrame())
      status = response.status()
  })
  await page.goto(url, { waitUntil: 'domcontentloaded' }).finally(() => {
    if (status >= 400) throw new Error(`the server answered ${status}`)
  })
}

export async function measurePage(
  browser: Browser,
  url: string,
  size: Viewport,
  withPictures: boolean,
): Promise<Measurement> {
  const context = await browser.newContext({
    viewport: { width: size.width, height: size.height },
    serviceWorkers: 'block',
  })
  // Closing the context ends whatever a page that never answers is holding up.
  const watchdog = setTimeout(() => void context.close(), PAGE_TIMEOUT_MS)
  try {
    const page = await context.newPage()
    const devtools = await context.newCDPSession(page)
    // Playwright's own screenshot would wait for the fonts.
    const picture = async (): Promise<string> =>
      withPictures
        ? `data:image/webp;base64,${(await devtools.send('Page.captureScreenshot', { format: 'webp', quality: 85 })).data}`
        : ''
    const fonts = await holdFonts(page)
    await page.addInitScript(installProbe)
    await open(page, url)
    await fonts.restIsQuiet()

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
      return [
        steadyfontProbe.takeScore(),
        steadyfontProbe.boxes(),
        steadyfontProbe.faces(),
      ] as const
    })
    const after = await picture()

    const texts = elements.map((element, index) => ({
      element,
      move: movement(element.box, boxes[index]),
      ...diagnose(element, drawings.get(element.face), held, settled),
    }))
    const uses = texts.flatMap(({ element, font, overrideRendered }): FontUse[] => {
      return overrideRendered === null
        ? []
        : [
            {
              family: font,
              drawnWith: drawings.get(element.face)?.familyName ?? '',
              overrideRendered,
            },
          ]
    })
    const moved = texts
      .filter(({ element, move }) => element.box.y < size.height && distance(move) >= LEAST_MOVE_PX)
      .sort((a, b) => distance(b.move) - distance(a.move))
      .map(({ element: { selector, text }, move, font, overrideRendered }): MovedElement => ({
        selector,
        text,
        ...move,
        font,
        overrideRendered,
      }))
    return {
      ...size,
      cls: Number(score.toFixed(4)),
      fonts: [...groupBy(uses, use => JSON.stringify(use)).values()].map(([use]) => use),
      moved: moved.slice(0, MOST_MOVED),
      findings: [
        ...groupBy(
          texts.flatMap(({ finding }) => finding ?? []),
          ({ kind, family }) => `${kind} ${family}`,
        ).values(),
      ].map(([finding]) => finding),
      pictures: withPictures
        ? {
            before,
            after,
            overlay: await (await context.newPage()).evaluate(blendPictures, [before, after]),
          }
        : undefined,
    }
  } finally {
    clearTimeout(watchdog)
    await context.close()
  }
}
