// The shift and the cold loads of any site that is checked out, as its own framework builds it.
import { launchChromium } from '../../test/support/platforms.js'
import { openPhone } from '../cold/first-visit.js'
import { fromOtherHosts, sourceFor } from '../cold/sources.js'
import { combine } from '../cold/tables.js'
import { ORIGIN } from '../real-pages/contenders.js'
import { STAND_INS } from '../real-pages/shift.js'
import { scoresOf } from '../real-pages/visit.js'
import { mean, median } from '../swap.js'
import { buildsOf } from './builds.js'

async function shiftOf(site, pages, platforms) {
  const fromSite = sourceFor(site)
  async function contentAt(href) {
    const source = href.startsWith(ORIGIN) ? fromSite : fromOtherHosts
    const { status, body } = await source(new URL(href), {})
    return status === 200 ? body : undefined
  }
  const scores = []
  for (const platform of platforms) {
    const browser = await launchChromium(STAND_INS[platform] ?? platform)
    for (const path of pages) scores.push(...(await scoresOf(browser, contentAt, path.slice(1))))
    await browser.close()
  }
  return Number(mean(scores).toFixed(4))
}

/** The mean over the pages of the median of the rounds. */
async function coldLoadOf(site, pages, rounds) {
  const phone = await openPhone()
  // A new browser's first page is slow.
  await phone.visit(site, pages[0])
  const ofPages = []
  for (const path of pages) {
    const visits = []
    while (visits.length < rounds) visits.push(await phone.visit(site, path))
    ofPages.push({ figures: combine(visits, median) })
    console.log(path, JSON.stringify(ofPages.at(-1).figures))
    for (const { url, bytes, askedAt, endedAt, isPreloaded } of visits.at(-1).fonts) {
      const times = `${askedAt.toFixed(0)} to ${endedAt.toFixed(0)} ms`
      console.log(`  ${url.split('/').at(-1)}: ${bytes} B, ${times}`, isPreloaded ? 'preload' : '')
    }
  }
  await phone.close()
  return combine(ofPages, mean)
}

export async function benchCheckout({ platforms, rounds = 3, ...settings }) {
  if (!settings.out === !settings.start) throw new Error('Give either --out or --start.')
  const pages = settings.pages.split(',')
  const results = {}
  for await (const { name, site } of buildsOf(settings)) {
    console.log(name)
    if (Number(rounds) === 0) continue
    const CLS = await shiftOf(site, pages, platforms)
    results[name] = { CLS, ...(name === 'apply' ? {} : await coldLoadOf(site, pages, rounds)) }
  }
  console.table(results)
}
