import type { Page, Request } from 'playwright-core'
import { setTimeout as sleep } from 'node:timers/promises'
import { STAND_IN_URL } from '../../common/file-kinds.ts'

export interface HeldFonts {
  /** Waits until nothing but fonts has been loading for a moment. */
  restIsQuiet: () => Promise<void>
  release: () => Promise<void>
  wereRequested: () => boolean
}

const QUIET_MS = 300
const LONGEST_WAIT_MS = 8000
const FONT_URL = /\.(?:woff2?|[ot]tf)(?:$|[?#])/i

function isFont(request: Request): boolean {
  const url = request.url()
  // An icon font's stand-in is tiny and preloaded, and so arrives with the stylesheets.
  if (STAND_IN_URL.test(url)) return false
  return request.resourceType() === 'font' || FONT_URL.test(url)
}

/** Downloads each font at once, and keeps it from the page until all are released together. */
export async function holdFonts(page: Page): Promise<HeldFonts> {
  const others = new Set<Request>()
  const downloads: Promise<unknown>[] = []
  let lastActivity = Date.now()
  let open: () => void
  const gate = new Promise<void>(resolve => (open = resolve))

  page.on('request', request => {
    if (!isFont(request) && !['media', 'eventsource'].includes(request.resourceType())) {
      others.add(request)
    }
    lastActivity = Date.now()
  })
  const finish = (request: Request): void => {
    if (others.delete(request)) lastActivity = Date.now()
  }
  page.on('requestfinished', finish).on('requestfailed', finish)

  await page.route('**/*', async route => {
    if (!isFont(route.request())) return route.fallback()
    const download = route.fetch().catch(() => undefined)
    downloads.push(download)
    const response = await download
    await gate
    // The page may have closed by now.
    await (response ? route.fulfill({ response }) : route.abort()).catch(() => {})
  })

  return {
    wereRequested: () => downloads.length > 0,
    async restIsQuiet() {
      const deadline = Date.now() + LONGEST_WAIT_MS
      while (Date.now() < deadline && (others.size > 0 || Date.now() - lastActivity < QUIET_MS)) {
        await sleep(50)
      }
      await Promise.all(downloads)
    },
    async release() {
      open()
      await Promise.race([
        page.evaluate(() => document.fonts.ready.then(() => {})),
        sleep(LONGEST_WAIT_MS, undefined, { ref: false }),
      ])
    },
  }
}
