// A first visit to a page from a phone: when it paints, when its fonts are in, and their cost.
import { setTimeout as sleep } from 'node:timers/promises'
import { chromium } from 'playwright-core'
import { findProgram, platformEnvironment } from '../../test/support/platforms.js'
import { now, openSlowLine, SITE_ORIGIN } from './slow-line.js'

const WINDOW = { width: 390, height: 844 }
const GOOGLE = /^fonts\.(?:googleapis|gstatic)\.com$/
const INLINE_FONT = /data:[\w/-]*font[\w/;=-]*;base64,([\w+/]+)/g
// A page is done when the line has been idle for this long.
const QUIET_MS = 500
const DEADLINE_MS = 90_000

async function launchBehind(line) {
  const { env, remove } = platformEnvironment('variable-android')
  const args = [
    `--host-resolver-rules=MAP * 127.0.0.1:${line.port}`,
    '--no-proxy-server',
    '--ignore-certificate-errors',
    '--disable-quic',
    '--font-render-hinting=none',
  ]
  const executablePath = process.env.CHROMIUM ?? findProgram('chromium', 'google-chrome')
  return (await chromium.launch({ executablePath, env, args })).on('disconnected', remove)
}

async function untilQuiet(requests) {
  const deadline = now() + DEADLINE_MS
  const isOver = ({ endedAt }) => endedAt < now() - QUIET_MS
  while (!requests.every(isOver)) {
    if (now() > deadline) throw new Error('The page never stopped loading.')
    await sleep(50)
  }
}

/** Runs in the page. */
async function readTimeline() {
  const latest = type =>
    new Promise(resolve => {
      const observer = new PerformanceObserver(list => resolve(list.getEntries().at(-1)))
      observer.observe({ type, buffered: true })
    })
  // A paint is reported only once its frame has been shown.
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame)
  const largest = await latest('largest-contentful-paint')
  const [first] = performance.getEntriesByName('first-contentful-paint')
  return {
    start: performance.timeOrigin,
    firstPaint: first.startTime,
    largestPaint: largest.startTime,
    preloads: [...document.querySelectorAll('link[rel=preload][as=font]')].map(link => link.href),
  }
}

/** Fonts that came inside the page or a stylesheet. Compression undoes most of base64's cost. */
function inlineFontBytes(requests) {
  const texts = requests.filter(({ kind }) => ['document', 'style'].includes(kind))
  const fonts = texts.flatMap(({ body }) => [...String(body).matchAll(INLINE_FONT)])
  return Buffer.byteLength(fonts.map(([, base64]) => base64).join(''), 'base64')
}

function resultOf(requests, { start, firstPaint, largestPaint, preloads }) {
  const fonts = requests
    .filter(({ kind, status }) => kind === 'font' && status === 200)
    .map(({ url, bytes, askedAt, endedAt }) => ({
      url: url.href,
      bytes,
      askedAt: askedAt - start,
      endedAt: endedAt - start,
      isPreloaded: preloads.includes(url.href),
    }))
  const waitFor = some => Math.max(0, ...some.map(font => font.endedAt - firstPaint))
  const fileBytes = fonts.reduce((total, font) => total + font.bytes, 0)
  const figures = {
    'first paint ms': firstPaint,
    'largest paint ms': largestPaint,
    'wait ms': waitFor(fonts),
    'for preloads ms': waitFor(fonts.filter(font => font.isPreloaded)),
    'font kB': (fileBytes + inlineFontBytes(requests)) / 1000,
    'to Google': requests.filter(({ url }) => GOOGLE.test(url.hostname)).length,
  }
  return { figures, fonts }
}

/** A browser behind a line of its own, for one visit at a time. `speed` is slow 4G if left out. */
export async function openPhone(speed) {
  const line = await openSlowLine(speed)
  const browser = await launchBehind(line)

  /** `site` is a folder or a loopback URL. Each visit has no cache and no open connection. */
  async function visit(site, path = '') {
    const page = await browser.newPage({ viewport: WINDOW, serviceWorkers: 'block' })
    try {
      const requests = line.serve(site)
      await page.goto(new URL(path, SITE_ORIGIN).href, { timeout: DEADLINE_MS })
      await untilQuiet(requests)
      const hasPainted = () => performance.getEntriesByName('first-contentful-paint').length > 0
      await page.waitForFunction(hasPainted)
      return resultOf(requests, await page.evaluate(readTimeline))
    } finally {
      await page.close()
    }
  }

  return { visit, close: () => browser.close().finally(line.close) }
}
