import { launchChromium } from '../test/support/platforms.js'
import { openSite } from './contenders.js'
import { mean, median } from './swap.js'
import { LONG_PAGE, PAGE_CSS } from './texts.js'

const ROUNDS = 9

/** The faces are loaded first, as the script does. Without that, no copy would be drawn. */
async function timeFirstLayout(html) {
  const start = performance.now()
  await Promise.allSettled([...document.fonts].map(face => face.load()))
  const loading = performance.now() - start

  document.body.innerHTML = html
  const parsed = performance.now()
  document.body.getBoundingClientRect()
  return { loading, layout: performance.now() - parsed }
}

/** Each contender's median times for one font. Taking turns spreads the machine's noise. */
async function timeFont(browser, sites, index) {
  const samples = Object.fromEntries(Object.keys(sites).map(name => [name, []]))
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, built] of Object.entries(sites)) {
      const page = await openSite(browser, built[index], PAGE_CSS)
      samples[name].push(await page.evaluate(timeFirstLayout, LONG_PAGE))
      await page.close()
    }
  }
  const medians = all => ({
    loading: median(all.map(({ loading }) => loading)),
    layout: median(all.map(({ layout }) => layout)),
  })
  return Object.fromEntries(Object.entries(samples).map(([name, all]) => [name, medians(all)]))
}

function rowFor(name, byFont) {
  const meanOf = (contender, kind) => mean(byFont.map(times => times[contender][kind]))
  const row = {
    'layout ms': Math.round(meanOf(name, 'layout')),
    'loading faces ms': Math.round(meanOf(name, 'loading')),
  }
  if (!byFont[0]['one-scale']) return row
  const ratio = meanOf(name, 'layout') / meanOf('one-scale', 'layout')
  const worst = Math.max(...byFont.map(times => times[name].layout / times['one-scale'].layout))
  return {
    ...row,
    'layout, of one-scale': Number(ratio.toFixed(2)),
    'worst font': Number(worst.toFixed(2)),
  }
}

/** The first layout of a long page in a new tab, before the web font is there. */
export async function benchLayoutTime({ fonts, sites, platforms }) {
  for (const platform of platforms) {
    const browser = await launchChromium(platform)
    const byFont = []
    for (let index = 0; index < fonts.length; index += 3) {
      byFont.push(await timeFont(browser, sites, index))
    }
    await browser.close()
    console.log(`First layout of a long page, ${platform}`)
    console.table(Object.fromEntries(Object.keys(sites).map(name => [name, rowFor(name, byFont)])))
  }
}
