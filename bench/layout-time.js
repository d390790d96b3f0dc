import { launchChromium } from '../test/support/platforms.js'
import { openSite } from './contenders.js'
import { mean, median } from './swap.js'
import { LONG_PAGE, PAGE_CSS } from './texts.js'

const ROUNDS = 5

function timeFirstLayout(html) {
  document.body.innerHTML = html
  const start = performance.now()
  document.body.getBoundingClientRect()
  return performance.now() - start
}

/** The first layout of a long page in a new tab, before the web font is there. */
export async function benchLayoutTime({ fonts, sites, platforms }) {
  const results = {}
  for (const platform of platforms) {
    const browser = await launchChromium(platform)
    const times = Object.fromEntries(Object.keys(sites).map(name => [name, []]))
    for (const index of [...fonts.keys()].filter(position => position % 3 === 0)) {
      const rounds = Object.fromEntries(Object.keys(sites).map(name => [name, []]))
      // Taking turns spreads the machine's noise over all contenders.
      for (let round = 0; round < ROUNDS; round++) {
        for (const [name, built] of Object.entries(sites)) {
          const page = await openSite(browser, built[index], PAGE_CSS)
          rounds[name].push(await page.evaluate(timeFirstLayout, LONG_PAGE))
          await page.close()
        }
      }
      for (const name in rounds) times[name].push(median(rounds[name]))
    }
    await browser.close()
    const baseline = times['one-scale']
    results[platform] = Object.fromEntries(
      Object.entries(times).map(([name, byFont]) => [
        name,
        {
          ms: Number(mean(byFont).toFixed(1)),
          ...(baseline && {
            'of one-scale': Number((mean(byFont) / mean(baseline)).toFixed(2)),
            'worst font': Number(
              Math.max(...byFont.map((time, index) => time / baseline[index])).toFixed(2),
            ),
          }),
        },
      ]),
    )
    console.log(`First layout of a long page, ${platform}`)
    console.table(results[platform])
  }
  return results
}
