import { openSite } from './contenders.js'
import { PAGE_CSS } from './texts.js'

const COLUMN_WIDTHS = [328, 358, 380, 560, 680, 760]
const VIEWPORTS = [
  { width: 360, height: 740 },
  { width: 390, height: 844 },
  { width: 768, height: 1024 },
  { width: 1280, height: 800 },
  { width: 1920, height: 1080 },
]

export const mean = numbers => numbers.reduce((total, value) => total + value, 0) / numbers.length
export const median = numbers => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

async function loadFonts(faces) {
  window.webFaces = faces.map(
    ({ family, url, ...descriptors }) => new FontFace(family, `url(${url})`, descriptors),
  )
  await Promise.allSettled([...window.webFaces, ...document.fonts].map(face => face.load()))
  window.swap = loaded =>
    window.webFaces.forEach(face => document.fonts[loaded ? 'add' : 'delete'](face))
}

function shareReflowed({ blocks, widths }) {
  document.body.innerHTML = blocks
  const [before, after] = [false, true].map(loaded => {
    window.swap(loaded)
    return widths.flatMap(width => {
      document.body.style.width = `${width}px`
      return [...document.body.children].map(block => block.getBoundingClientRect().height)
    })
  })
  document.body.style.width = ''
  return (
    before.filter((height, index) => Math.abs(height - after[index]) > 3).length / before.length
  )
}

async function shiftScores(pages) {
  const painted = () => new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)))
  let entries = []
  const observer = new PerformanceObserver(list => entries.push(...list.getEntries()))
  observer.observe({ type: 'layout-shift' })
  const scores = []
  for (const html of pages) {
    window.swap(false)
    document.body.innerHTML = html
    await painted()
    observer.takeRecords()
    entries = []
    window.swap(true)
    await painted()
    scores.push(
      [...entries, ...observer.takeRecords()].reduce((total, entry) => total + entry.value, 0),
    )
  }
  observer.disconnect()
  return scores
}

/** Chromium's own layout-shift score for the swap, and the share of blocks whose height it changes. */
export async function measureSwap(browser, site, { blocks, pages }) {
  const page = await openSite(browser, site, PAGE_CSS)
  await page.evaluate(loadFonts, site.faces)
  const reflowed = await page.evaluate(shareReflowed, { blocks, widths: COLUMN_WIDTHS })
  const scores = []
  for (const viewport of VIEWPORTS) {
    await page.setViewportSize(viewport)
    scores.push(...(await page.evaluate(shiftScores, pages)))
  }
  await page.close()
  return { shift: mean(scores), reflowed }
}
