// Loads a page from nothing, with its web fonts late, and counts the shift from the first frame.
import { answerAsFontService, isFontService } from './google.js'
import { isWebFont, serveFolders } from './server.js'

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
