// A tab with nothing in its cache, for one visit.
import type { Browser, CDPSession, Page } from 'playwright-core'
import type { Viewport } from './windows.ts'
import { messageOf } from '../../common/problem.ts'

export interface Tab {
  page: Page
  devtools: CDPSession
}

const USUAL_LIMIT_MS = 60_000

export async function inFreshTab<Result>(
  browser: Browser,
  { width, height }: Viewport,
  visit: (tab: Tab) => Promise<Result>,
  limitMs: number = USUAL_LIMIT_MS,
): Promise<Result> {
  const context = await browser.newContext({ viewport: { width, height }, serviceWorkers: 'block' })
  let isLate = false
  // Closing the context ends whatever a page that never answers is holding up.
  const watchdog = setTimeout(() => {
    isLate = true
    void context.close()
  }, limitMs)
  try {
    const page = await context.newPage()
    return await visit({ page, devtools: await context.newCDPSession(page) })
  } catch (error) {
    throw isLate ? new Error(`it was still loading after ${limitMs / 1000} s`) : error
  } finally {
    clearTimeout(watchdog)
    await context.close()
  }
}

export async function open(page: Page, url: string): Promise<void> {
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

/** Playwright's errors begin with the name of a method, and end with a log. */
export function causeOf(error: unknown): string {
  const [firstLine] = messageOf(error).split('\n')
  return firstLine.replace(/^[\w.]+: /, '')
}
