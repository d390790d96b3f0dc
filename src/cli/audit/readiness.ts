// Waits for a page to finish rendering, and says why a page could not be measured.
import type { Page, Request } from 'playwright-core'
import type { PageFaces } from './diagnose.ts'
import type { HeldFonts } from './held-fonts.ts'
import type { PageFace } from './in-page.ts'
import { setTimeout as sleep } from 'node:timers/promises'

interface FailedRequest {
  type: string
  url: string
  reason: string
}

const POLL_MS = 100
const LONGEST_TIMER_MS = 5000
const LONGEST_RENDER_MS = 8000
const SELECTOR_TIMEOUT_MS = 15_000
const NEEDED_TYPES = ['stylesheet', 'script', 'font']

/**
 * A page with no timers and no requests on their way is ready at once. Gives a cause if it fails.
 */
export async function waitForRendering(
  page: Page,
  fonts: HeldFonts,
  selector?: string,
): Promise<string | undefined> {
  const start = Date.now()
  while (selector && !(await page.locator(selector).first().isVisible())) {
    if (Date.now() - start > SELECTOR_TIMEOUT_MS) {
      return `${selector} did not appear within ${SELECTOR_TIMEOUT_MS / 1000} s`
    }
    await page.evaluate(() => steadyfontProbe.showFallbacks())
    await sleep(POLL_MS)
  }

  const isRendering = (): Promise<boolean> =>
    page.evaluate(until => {
      steadyfontProbe.showFallbacks()
      const awaitsText = document.scripts.length > 0 && steadyfontProbe.findText().length === 0
      return awaitsText || steadyfontProbe.hasTimersBefore(until)
    }, start + LONGEST_TIMER_MS)
  do await fonts.restIsQuiet()
  while (
    Date.now() - start < LONGEST_RENDER_MS &&
    (await isRendering()) &&
    (await sleep(POLL_MS, true))
  )
  // What the last timer rendered may have asked for more.
  await page.evaluate(() => steadyfontProbe.painted())
  await fonts.restIsQuiet()
  return undefined
}

/** Analytics and the like: from another site, and not waited for. */
function optionalScripts(page: Page): Promise<string[]> {
  return page.evaluate(() =>
    [...document.scripts]
      .filter(script => (script.async || script.defer) && script.type !== 'module')
      .map(script => script.src)
      .filter(src => URL.canParse(src) && new URL(src).origin !== location.origin),
  )
}

/** Notes the requests that fail. Gives a function that says why the visit means nothing. */
export function watchFailures(page: Page): (faces: PageFaces) => Promise<string | undefined> {
  const failures: FailedRequest[] = []
  function note(request: Request, reason: string): void {
    const type = request.resourceType()
    if (!NEEDED_TYPES.includes(type) || request.frame() !== page.mainFrame()) return
    failures.push({ type, url: request.url(), reason })
  }
  page.on('response', response => {
    if (response.status() >= 400) note(response.request(), `answered ${response.status()}`)
  })
  page.on('requestfailed', request => note(request, `failed (${request.failure()?.errorText})`))

  return async ({ held, settled }) => {
    const { origin } = new URL(page.url())
    const describe = ({ type, url, reason }: FailedRequest): string =>
      `the ${type} ${url.startsWith(`${origin}/`) ? url.slice(origin.length) : url} ${reason}`
    const optional = await optionalScripts(page)
    const needed = failures.find(({ type, url }) => type !== 'font' && !optional.includes(url))
    if (needed) return describe(needed)

    // A font's request may fail and its next source load, so the faces decide.
    const broken = settled.filter(({ status }) => status === 'error')
    const loading = held.filter(({ status }) => status === 'loading').map(({ family }) => family)
    const request = failures.find(({ type }) => type === 'font')
    const wasAwaited = ({ family }: PageFace): boolean => loading.includes(family)
    if (request && broken.some(face => wasAwaited(face) || !face.adjusted)) return describe(request)
    const refused = broken.find(face => wasAwaited(face) && !face.isOptional)
    return refused && `the browser refused the font "${refused.family}"`
  }
}
