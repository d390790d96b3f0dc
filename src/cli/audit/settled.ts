// Whether a page of two builds looks the same, from top to bottom, once all has loaded.
import type { Browser } from 'playwright-core'
import type { PageResult } from './results.ts'
import type { Tab } from './tab.ts'
import type { Viewport } from './windows.ts'
import { holdFonts } from './held-fonts.ts'
import { blendPictures, installProbe } from './in-page.ts'
import { waitForRendering } from './readiness.ts'
import { inFreshTab, open } from './tab.ts'

interface Settings {
  browser: Browser
  windows: Viewport[]
  waitFor?: string
  withPictures: boolean
}

type Verdict = Pick<PageResult, 'settled' | 'pictures'>

const TALLEST_PX = 16_000

async function settledPicture(tab: Tab, url: string, waitFor?: string): Promise<string> {
  const { page, devtools } = tab
  const fonts = await holdFonts(page, devtools)
  await fonts.release()
  await page.addInitScript(installProbe)
  await open(page, url)
  await page.evaluate(() => {
    for (const image of document.images) image.loading = 'eager'
  })
  await waitForRendering(page, fonts, waitFor)
  await page.evaluate(() => document.fonts.ready.then(steadyfontProbe.freeze))
  const clip = { x: 0, y: 0, width: page.viewportSize()!.width, height: TALLEST_PX }
  const picture = await page.screenshot({ fullPage: true, clip, animations: 'disabled' })
  return `data:image/png;base64,${picture.toString('base64')}`
}

/** It runs in a page. Gives a piece of each picture, from just above the first difference. */
async function firstDifference(urls: string[]): Promise<string[] | undefined> {
  // Of 255. A cut font may be smoothed differently, which changes single pixels by up to 80, but
  // the mean of a square of them only a little.
  const [OF_PIXEL, OF_SQUARE, SQUARE_PX] = [88, 24, 4]
  const [MARGIN_PX, PIECE_PX] = [100, 400]
  const images = urls.map(src => Object.assign(new Image(), { src }))
  await Promise.all(images.map(image => image.decode()))
  const { width } = images[0]
  const tallest = Math.max(...images.map(({ height }) => height))
  function draw(image: HTMLImageElement, top: number, height: number): CanvasRenderingContext2D {
    const canvas = Object.assign(document.createElement('canvas'), { width, height })
    const context = canvas.getContext('2d', { willReadFrequently: true })!
    context.drawImage(image, 0, -top)
    return context
  }
  const [a, b] = images.map(
    image => draw(image, 0, tallest).getImageData(0, 0, width, tallest).data,
  )
  function differsAt(top: number): boolean {
    const changes = new Int32Array(4 * Math.ceil(width / SQUARE_PX))
    const end = Math.min(a.length, 4 * width * (top + SQUARE_PX))
    for (let at = 4 * width * top; at < end; at++) {
      if (Math.abs(a[at] - b[at]) > OF_PIXEL) return true
      const square = Math.floor(((at >> 2) % width) / SQUARE_PX)
      changes[4 * square + (at % 4)] += a[at] - b[at]
    }
    return changes.some(change => Math.abs(change) > OF_SQUARE * SQUARE_PX ** 2)
  }
  let row = 0
  while (row < tallest && !differsAt(row)) row += SQUARE_PX
  if (row >= tallest) return undefined
  const top = Math.max(0, row - MARGIN_PX)
  const height = Math.min(PIECE_PX, tallest - top)
  return images.map(image => draw(image, top, height).canvas.toDataURL('image/webp', 0.9))
}

async function compareIn(size: Viewport, urls: string[], settings: Settings): Promise<Verdict> {
  const { browser, waitFor, withPictures } = settings
  const pictureOf = (url: string): Promise<string> =>
    inFreshTab(browser, size, tab => settledPicture(tab, url, waitFor))
  const differenceOf = async (...pair: string[]): Promise<string[] | undefined> =>
    pair[0] === pair[1]
      ? undefined
      : inFreshTab(browser, size, ({ page }) => page.evaluate(firstDifference, pair))

  const [earlier, later] = [await pictureOf(urls[0]), await pictureOf(urls[1])]
  const pieces = await differenceOf(earlier, later)
  if (!pieces) return { settled: 'same' }

  // A clock or a random picture is no fault of the build, so each must first agree with itself.
  const [earlierAgain, laterAgain] = [await pictureOf(urls[0]), await pictureOf(urls[1])]
  if (!(await differenceOf(earlierAgain, laterAgain))) return { settled: 'same' }
  const varies =
    (await differenceOf(earlier, earlierAgain)) ?? (await differenceOf(later, laterAgain))
  if (varies) return { settled: 'unstable' }
  if (!withPictures) return { settled: 'different' }
  const overlay = await inFreshTab(browser, size, ({ page }) =>
    page.evaluate(blendPictures, pieces),
  )
  return { settled: 'different', pictures: { before: pieces[0], after: pieces[1], overlay } }
}

/** `urls` are the earlier build's and the later's. A page that cannot be pictured is unstable. */
export async function compareSettled(urls: string[], settings: Settings): Promise<Verdict> {
  let verdict: Verdict = { settled: 'same' }
  for (const size of settings.windows) {
    const own = await compareIn(size, urls, settings).catch((): Verdict => ({
      settled: 'unstable',
    }))
    if (own.settled === 'different') return own
    if (own.settled === 'unstable') verdict = own
  }
  return verdict
}
