// Loads a page from nothing, with its web fonts late, and counts the shift from the first frame.
import { answerAsFontService, isFontService } from './google.js'
import { isWebFont, serveFolders } from './server.js'

export const STAND_IN = /\/steadyfont-[\da-f]+\.woff2(?:\?|$)/
// A stand-in, or the few icons that `optimize` preloads in its place.
const IN_TIME = /\/(?:steadyfont|material-icons-cut)-[\da-f]+\.woff2(?:\?|$)/
const LATE_MS = 600
const late = () => new Promise(resolve => setTimeout(resolve, LATE_MS))

async function shiftSinceFirstFrame() {
  await document.fonts.ready
  await new Promise(resolve => setTimeout(resolve, 200))
  const observer = new PerformanceObserver(() => {})
  observer.observe({ type: 'layout-shift', buffered: true })
  return observer.takeRecords().reduce((total, entry) => total + entry.value, 0)
}

export async function loadCold(browser, folder, { policy, path = '' } = {}) {
  const server = await serveFolders([folder], { fontsAllowed: late, policy })
  const tab = await browser.newPage({ viewport: { width: 390, height: 844 } })
  const errors = []
  tab.on(
    'console',
    message => /Content Security/.test(message.text()) && errors.push(message.text()),
  )
  try {
    await tab.route(isFontService, async route => {
      const url = route.request().url()
      if (isWebFont(url)) await late()
      await route.fulfill(answerAsFontService(url))
    })
    await tab.goto(`${server.url}/${path}`)
    const shift = await tab.evaluate(shiftSinceFirstFrame)
    return { shift, errors, requests: [...server.requests], picture: await tab.screenshot() }
  } finally {
    await Promise.all([tab.close(), server.close()])
  }
}

async function withPolicy(route, policy) {
  const response = await route.fetch()
  const headers = { ...response.headers(), 'content-security-policy': policy }
  await route.fulfill({ response, headers })
}

/** The same for a server that is not ours, with all that the page asked for and complained of. */
export async function loadWithLateFonts(browser, url, policy) {
  const tab = await browser.newPage({ viewport: { width: 390, height: 844 } })
  const [responses, errors] = [[], []]
  tab.on('response', response => responses.push(response))
  tab.on('pageerror', error => errors.push(error.message))
  tab.on('console', message => message.type() === 'error' && errors.push(message.text()))
  try {
    await tab.route('**/favicon.ico', route => route.fulfill({ body: '' }))
    await tab.route(isFontService, route =>
      route.fulfill(answerAsFontService(route.request().url())),
    )
    await tab.route(
      ({ pathname }) => /\.woff2?$/.test(pathname) && !IN_TIME.test(pathname),
      route => late().then(() => route.fallback()),
    )
    if (policy) await tab.route(url, route => withPolicy(route, policy))
    await tab.goto(url, { waitUntil: 'networkidle' })
    const shift = await tab.evaluate(shiftSinceFirstFrame)
    const fonts = responses.filter(each => each.request().resourceType() === 'font')
    const sizes = await Promise.all(fonts.map(async each => (await each.body()).length))
    const preloaded = await tab.$$eval('link[rel=preload][as=font]', links =>
      links.filter(({ media }) => matchMedia(media).matches).map(({ href }) => href),
    )
    const families = await tab.evaluate(() => [...document.fonts].map(({ family }) => family))
    return {
      shift,
      errors,
      preloaded,
      families: families.map(family => family.replaceAll('"', '')),
      fonts: fonts.map(each => each.url()),
      bytes: sizes.reduce((total, size) => total + size, 0),
      failed: responses.filter(each => each.status() >= 400).map(each => each.url()),
      otherHosts: responses.map(each => each.url()).filter(isFontService),
      picture: await tab.screenshot({ fullPage: true }),
    }
  } finally {
    await tab.close()
  }
}
