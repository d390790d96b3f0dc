import { launchChromium } from '../test/support/platforms.js'
import { mean, measureSwap } from './swap.js'
import { blocksFor, PAGES } from './texts.js'

const AT_ONCE = 6

export async function benchShift({ fonts, sites, platforms }) {
  const results = {}
  for (const platform of platforms) {
    const browser = await launchChromium(platform)
    const runs = {}
    for (const [name, built] of Object.entries(sites)) {
      runs[name] = []
      for (let from = 0; from < fonts.length; from += AT_ONCE) {
        const batch = fonts
          .slice(from, from + AT_ONCE)
          .map((font, index) =>
            measureSwap(browser, built[from + index], { blocks: blocksFor(font), pages: PAGES }),
          )
        runs[name].push(...(await Promise.all(batch)))
      }
    }
    await browser.close()
    results[platform] = Object.fromEntries(
      Object.entries(runs).map(([name, scores]) => [
        name,
        {
          CLS: Number(mean(scores.map(score => score.shift)).toFixed(4)),
          'reflowed %': Number((100 * mean(scores.map(score => score.reflowed))).toFixed(2)),
          'gzip B': Math.round(mean(sites[name].map(site => site.gzipped))),
          'most gzip B': Math.max(...sites[name].map(site => site.gzipped)),
          ...(runs.none && {
            'worse than none':
              fonts
                .filter(
                  (_, index) =>
                    scores[index].shift > runs.none[index].shift ||
                    scores[index].reflowed > runs.none[index].reflowed,
                )
                .map(font => font.id)
                .join() || '-',
          }),
        },
      ]),
    )
    console.log(`Layout shift, ${platform}`)
    console.table(results[platform])
  }
  return results
}
