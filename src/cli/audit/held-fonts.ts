import type { CDPSession, Page, Request } from 'playwright-core'
import { setTimeout as sleep } from 'node:timers/promises'
import { STAND_IN_URL } from '../../common/file-kinds.ts'
import { watchEarlyIcons } from './early-icons.ts'
import { intercept } from './intercept.ts'

export interface HeldFonts {
  /** Waits until nothing but fonts has been loading for a moment. */
  restIsQuiet: () => Promise<void>
  release: () => Promise<void>
  wereRequested: () => boolean
}

const QUIET_MS = 300
const LONGEST_WAIT_MS = 8000
const FONT_URL = /\.(?:woff2?|[ot]tf)(?:$|[?#])/i

function isFont(url: string, type: string): boolean {
  // An icon font's stand-in is tiny and preloaded, and so arrives with the stylesheets.
  if (STAND_IN_URL.test(url)) return false
  return type.toLowerCase() === 'font' || FONT_URL.test(url)
}

/**
 * Runs in the page. Fonts that land in different frames can break a line and mend it again, which
 * scores twice. A browser draws no frame while a view transition waits for its update.
 */
function drawNothingUntilFontsAreIn(): Promise<void> {
  return new Promise(onPaused => {
    const transition = document.startViewTransition?.(async () => {
      onPaused()
      await document.fonts.ready
      transition.skipTransition()
    })
    if (!transition) return onPaused()
    transition.ready.catch(() => {})
  })
}

/** Downloads each font at once, and keeps it from the page until all are released together. */
export async function holdFonts(page: Page, devtools: CDPSession): Promise<HeldFonts> {
  const others = new Set<Request>()
  const downloads: Promise<unknown>[] = []
  let lastActivity = Date.now()
  let open: () => void
  const gate = new Promise<void>(resolve => (open = resolve))

  page.on('request', request => {
    const type = request.resourceType()
    const mayNeverEnd = type === 'media' || type === 'eventsource'
    if (!isFont(request.url(), type) && !mayNeverEnd) others.add(request)
    lastActivity = Date.now()
  })
  const finish = (request: Request): void => {
    if (others.delete(request)) lastActivity = Date.now()
  }
  page.on('requestfinished', finish).on('requestfailed', finish)

  const isEarlyIcons = await watchEarlyIcons(devtools)
  await intercept(devtools, ({ url, type }) => {
    if (!isFont(url, type)) return undefined
    let arrive: () => void
    downloads.push(new Promise<void>(resolve => (arrive = resolve)))
    return async ({ status, readBody }) => {
      const isEarly = await isEarlyIcons(url, await readBody())
      const isRedirect = status >= 300 && status < 400
      arrive()
      if (!isEarly && !isRedirect) await gate
    }
  })

  return {
    wereRequested: () => downloads.length > 0,
    async restIsQuiet() {
      const deadline = Date.now() + LONGEST_WAIT_MS
      while (Date.now() < deadline && (others.size > 0 || Date.now() - lastActivity < QUIET_MS)) {
        await sleep(50)
      }
      // A request that the page gives up is never answered.
      await Promise.race([Promise.all(downloads), sleep(LONGEST_WAIT_MS, 0, { ref: false })])
    },
    async release() {
      if (downloads.length > 1) await page.evaluate(drawNothingUntilFontsAreIn)
      open()
      await Promise.race([
        page.evaluate(() => document.fonts.ready.then(() => {})),
        sleep(LONGEST_WAIT_MS, undefined, { ref: false }),
      ])
    },
  }
}
