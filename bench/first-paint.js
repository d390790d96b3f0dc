// Cold loads on a slow connection: what inline bytes cost, and what they save.
import { gzipSync } from 'node:zlib'
import { launchChromium } from '../test/support/platforms.js'
import { listen } from '../test/support/server.js'
import { CONTENDERS } from './contenders.js'
import { mean, median } from './swap.js'
import { PAGE_CSS, PAGES } from './texts.js'

const ROUNDS = 3
// Lighthouse's slow 4G.
const NETWORK = { offline: false, latency: 150, downloadThroughput: 200_000, uploadThroughput: 9e4 }
const SCRIPT =
  '<script>for(const f of document.fonts)if(/ override"?$/.test(f.family))f.load().catch(()=>{})</script>'

function faceRule({ family, url, weight, style, unicodeRange = 'U+0-10FFFF' }) {
  const descriptors = `font-weight:${weight};font-style:${style};unicode-range:${unicodeRange}`
  return `@font-face{font-family:"${family}";src:url(${url});font-display:swap;${descriptors}}`
}

function preloadLink({ faces }) {
  const { url } = faces.find(face => /-latin-(?:400|wght)-normal/.test(face.url))
  return `<link rel="preload" as="font" crossorigin href="${url}">`
}

const SETUPS = {
  none: { contender: 'none' },
  preload: { contender: 'none', before: preloadLink },
  balanced: { contender: 'balanced' },
  exact: { contender: 'exact', after: SCRIPT },
}

function serve(site, { before, after = '' }) {
  const head = `${before?.(site) ?? ''}<link rel="stylesheet" href="/site.css">${after}`
  const texts = {
    '/': ['text/html;charset=utf-8', `<!doctype html>${head}<body>${PAGES[2]}`],
    '/site.css': ['text/css', site.faces.map(faceRule).join('') + site.css + PAGE_CSS],
  }
  return listen(({ url }, response) => {
    if (!texts[url]) return response.end(Buffer.from(site.files.get(url) ?? ''))
    const [type, text] = texts[url]
    response.writeHead(200, { 'content-type': type, 'content-encoding': 'gzip' })
    response.end(gzipSync(text))
  })
}

async function observe() {
  await document.fonts.ready
  await new Promise(resolve => setTimeout(resolve, 100))
  const observer = new PerformanceObserver(() => {})
  observer.observe({ type: 'layout-shift', buffered: true })
  return {
    paint: performance.getEntriesByName('first-contentful-paint')[0].startTime,
    shift: observer.takeRecords().reduce((total, entry) => total + entry.value, 0),
  }
}

async function loadCold(browser, url) {
  const page = await browser.newPage({ viewport: { width: 390, height: 844 } })
  const devtools = await page.context().newCDPSession(page)
  await devtools.send('Network.enable')
  await devtools.send('Network.emulateNetworkConditions', NETWORK)
  await page.goto(url)
  return page.evaluate(observe).finally(() => page.close())
}

export async function benchFirstPaint(allFonts) {
  const fonts = allFonts.filter((_, index) => index % 4 === 0)
  const browser = await launchChromium('desktop')
  const results = {}
  for (const [name, setup] of Object.entries(SETUPS)) {
    const byFont = []
    for (const font of fonts) {
      const server = await serve(await CONTENDERS[setup.contender](font), setup)
      const loads = []
      while (loads.length < ROUNDS) loads.push(await loadCold(browser, server.url))
      await server.close()
      byFont.push([median(loads.map(load => load.paint)), median(loads.map(load => load.shift))])
    }
    results[name] = {
      'first paint ms': Math.round(mean(byFont.map(([paint]) => paint))),
      CLS: Number(mean(byFont.map(([, shift]) => shift)).toFixed(4)),
      'worst CLS': Number(Math.max(...byFont.map(([, shift]) => shift)).toFixed(4)),
    }
  }
  await browser.close()
  console.log('Cold loads on slow 4G, at the size of a phone')
  console.table(results)
}
