// Opens a template's page without its web fonts, and then lets them in at each window size.
import postcss from 'postcss'
import { ORIGIN } from './contenders.js'

export const WINDOWS = [
  [360, 740],
  [375, 667],
  [390, 844],
  [414, 896],
  [820, 1180],
  [1280, 720],
  [1440, 900],
  [1920, 1080],
].map(([width, height]) => ({ width, height }))

const TYPES = { document: 'text/html', stylesheet: 'text/css', script: 'text/javascript' }
const NO_MOTION = '*,::before,::after{animation:none!important;transition:none!important}'
const STYLE_BLOCK = /(?<=<style\b[^>]*>)[^<]*@font-face[^]*?(?=<\/style)/g
// For the page's own scripts to finish laying it out.
const SETTLING_MS = 800

/** Each face that has a file, with the URLs that a browser may ask for. */
function facesIn(css, base) {
  const faces = []
  postcss.parse(css).walkAtRules('font-face', ({ nodes }) => {
    const value = name => nodes.findLast(({ prop }) => prop === name)?.value
    const written = value('src')?.match(/(?<=url\(["']?)(?!["']|data:)[^"'#)]+/g) ?? []
    faces.push({
      family: value('font-family').replace(/["']/g, ''),
      urls: written.map(url => new URL(url, base).href),
      weight: value('font-weight'),
      style: value('font-style'),
      unicodeRange: value('unicode-range'),
    })
  })
  return faces
}

async function holdFonts(faces) {
  const fonts = faces.map(({ family, base64, ...descriptors }) => {
    const bytes = Uint8Array.from(atob(base64), letter => letter.charCodeAt(0))
    return new FontFace(family, bytes, descriptors)
  })
  await Promise.allSettled(fonts.map(font => font.load()))
  const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)))
  window.showWebFonts = async areShown => {
    for (const font of fonts) document.fonts[areShown ? 'add' : 'delete'](font)
    await painted()
    await document.fonts.ready
    await painted()
  }
}

async function scoreOfSwap() {
  await window.showWebFonts(false)
  let score = 0
  const count = entries => entries.forEach(({ value }) => (score += value))
  const observer = new PerformanceObserver(list => count(list.getEntries()))
  observer.observe({ type: 'layout-shift' })
  await window.showWebFonts(true)
  count(observer.takeRecords())
  observer.disconnect()
  return score
}

export async function openWithoutFonts(browser, contentAt, path) {
  const page = await browser.newPage({ viewport: WINDOWS[0] })
  const declared = []
  const refused = new Map()
  await page.route('**/*', async route => {
    const [url, type] = [route.request().url(), route.request().resourceType()]
    const body = await contentAt(url)
    if (body && type === 'stylesheet') declared.push(...facesIn(String(body), url))
    const blocks = (type === 'document' && String(body).match(STYLE_BLOCK)) || []
    declared.push(...blocks.flatMap(css => facesIn(css, url)))
    const isWebFont = type === 'font' && !url.includes('/steadyfont-')
    if (body && isWebFont) refused.set(url, body)
    if (!body || isWebFont) return route.abort()
    const headers = { 'access-control-allow-origin': '*' }
    const contentType = url.endsWith('.svg') ? 'image/svg+xml' : TYPES[type]
    return route.fulfill({ body, headers, contentType })
  })
  await page.goto(`${ORIGIN}/${path}`, { timeout: 120_000 })
  await page.addStyleTag({ content: NO_MOTION })
  // Some fonts are used only in a wide window.
  for (const size of [WINDOWS.at(-1), WINDOWS[0]]) {
    await page.setViewportSize(size)
    await page.waitForTimeout(SETTLING_MS)
  }

  const faces = declared.flatMap(({ urls, ...face }) => {
    const file = urls.map(url => refused.get(url)).find(Boolean)
    return file ? [{ ...face, base64: file.toString('base64') }] : []
  })
  if (faces.length === 0) throw new Error(`${path} asked for no web font`)
  await page.evaluate(holdFonts, faces)
  return page
}

/** `picture` is the start of a path, for the page as it is before the swap. */
export async function scoresOf(browser, contentAt, path, picture) {
  const page = await openWithoutFonts(browser, contentAt, path)
  const scores = []
  for (const size of WINDOWS) {
    await page.setViewportSize(size)
    scores.push(await page.evaluate(scoreOfSwap))
    if (!picture || ![390, 1280].includes(size.width)) continue
    await page.evaluate(() => window.showWebFonts(false))
    await page.screenshot({ path: `${picture}-${size.width}.png` })
  }
  await page.close()
  return scores
}
