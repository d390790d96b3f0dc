// Opens a page with its font responses held back, lets them in, and says what happened.
import { answerAsFontService, isFontService } from './google.js'
import { isWebFont, serveFolders } from './server.js'

const isFont = url => isWebFont(url.pathname)

export function layoutOf(selector) {
  return [...document.querySelectorAll(selector)].map(element => {
    const range = document.createRange()
    range.selectNodeContents(element)
    const { top, width, height } = element.getBoundingClientRect()
    return { top, width, height, textWidth: range.getBoundingClientRect().width }
  })
}

/** Whether every element's text would take other room without the overrides in its stack. */
export function dependsOnOverride(selector) {
  const context = document.createElement('canvas').getContext('2d')
  return [...document.querySelectorAll(selector)].every(element => {
    const { fontStyle, fontWeight, fontFamily } = getComputedStyle(element)
    const [fitted, plain] = [
      fontFamily,
      fontFamily.replace(/, "[^"]* (?:override|fallback)"/g, ''),
    ].map(stack => {
      context.font = `${fontStyle} ${fontWeight} 100px ${stack}`
      return context.measureText(element.textContent).width
    })
    return fitted !== plain
  })
}

async function fontsDrawing(devtools, selector) {
  const { root } = await devtools.send('DOM.getDocument')
  const { nodeIds } = await devtools.send('DOM.querySelectorAll', { nodeId: root.nodeId, selector })
  return Promise.all(
    nodeIds.map(
      async nodeId => (await devtools.send('CSS.getPlatformFontsForNode', { nodeId })).fonts,
    ),
  )
}

export async function swapFonts(
  browser,
  url,
  {
    selector = 'h1, p:not(:empty)',
    viewport = { width: 700, height: 800 },
    screenshot,
    withoutFonts,
  } = {},
) {
  const page = await browser.newPage({ viewport })
  try {
    const requests = []
    let release
    const released = new Promise(resolve => (release = resolve))
    const errors = []
    page.on('pageerror', error => errors.push(error.message))
    page.on('console', message => message.type() === 'error' && errors.push(message.text()))
    await page.route('**/favicon.ico', route => route.fulfill({ body: '' }))
    await page.route(isFontService, route =>
      route.fulfill(answerAsFontService(route.request().url())),
    )
    await page.route(isFont, async route => {
      requests.push(new URL(route.request().url()).pathname)
      await released
      await route.fallback()
    })
    if (withoutFonts) {
      release()
      await page.goto(url, { waitUntil: 'networkidle' })
      return { picture: await page.screenshot({ fullPage: true }) }
    }
    await page.goto(url, { waitUntil: 'domcontentloaded', timeout: 120_000 })
    await page.waitForFunction(
      target =>
        document.querySelector(target)?.offsetHeight &&
        [...document.fonts].some(face => face.status === 'loading'),
      selector,
    )
    const devtools = await page.context().newCDPSession(page)
    await devtools.send('DOM.enable')
    await devtools.send('CSS.enable')
    const observe = async () => {
      await page.evaluate(
        () =>
          new Promise(resolve =>
            requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(resolve))),
          ),
      )
      return {
        layout: await page.evaluate(layoutOf, selector),
        fonts: await fontsDrawing(devtools, selector),
      }
    }

    const before = await observe()
    const overrideRendered = await page.evaluate(dependsOnOverride, selector)
    await page.evaluate(() => {
      window.shift = 0
      new PerformanceObserver(list =>
        list.getEntries().forEach(entry => (window.shift += entry.value)),
      ).observe({ type: 'layout-shift' })
    })
    release()
    await page.evaluate(() => document.fonts.ready.then(() => {}))
    const after = await observe()
    return {
      before,
      after,
      requests,
      errors,
      shift: await page.evaluate(() => window.shift),
      moved: Math.max(
        ...before.layout.flatMap((box, index) => [
          Math.abs(box.top - after.layout[index].top),
          Math.abs(box.height - after.layout[index].height),
        ]),
      ),
      overrideRendered,
      loaded: await page.evaluate(() =>
        [...document.fonts]
          .filter(face => face.status === 'loaded')
          .map(face => face.family.replaceAll('"', '')),
      ),
      resources: await page.evaluate(() =>
        performance
          .getEntriesByType('resource')
          .map(({ name, initiatorType }) => ({ name, initiatorType })),
      ),
      styleClasses: await page.evaluate(() => {
        const rules = [...document.querySelectorAll('style')].flatMap(({ sheet }) => [
          ...sheet.cssRules,
        ])
        return rules.flatMap(rule => rule.selectorText?.match(/css-\w+/g) ?? [])
      }),
      title: await page.title(),
      picture: screenshot && (await page.screenshot({ fullPage: true })),
    }
  } finally {
    await page.close()
  }
}

export async function swapInFolder(
  browser,
  folder,
  { base = '/', path = '', policy, ...settings } = {},
) {
  const server = await serveFolders([folder], { base, policy })
  return swapFonts(browser, server.url + base + path, settings).finally(server.close)
}
