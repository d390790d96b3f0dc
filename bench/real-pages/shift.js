import { join } from 'node:path'
import { launchChromium } from '../../test/support/platforms.js'
import { mean } from '../swap.js'
import { CONTENDERS } from './contenders.js'
import { TEMPLATES } from './templates.js'
import { scoresOf } from './visit.js'

// A view is made worse if it scores this much more than with no plugin.
const WORSE_BY = 0.005
// The templates are in English, so the variable Roboto, which has Latin alone, is enough.
export const STAND_INS = { android: 'variable-android' }

function summaryOf(views, name) {
  const shift = mean(views.map(view => view[name]))
  const summary = { CLS: Number(shift.toFixed(5)) }
  if (views[0].none === undefined) return summary
  const worse = views.filter(view => view[name] > view.none + WORSE_BY)
  const share = shift / mean(views.map(view => view.none))
  return { ...summary, share: Number(share.toFixed(3)), 'made worse': worse.length }
}

/** A view is one page at one window size, with a score for each contender. */
async function viewsOf(template, { names, browsers, pictures }) {
  const sites = names.map(name => CONTENDERS[name](template))
  const views = []
  for (const [platform, browser] of browsers) {
    for (const path of template.pages) {
      const label = `${template.name} ${path} ${platform}`
      const pictureFor = name => pictures && join(pictures, `${label} ${name}`.replace(/\W/g, '-'))
      const visit = (name, at) => scoresOf(browser, sites[at], path, pictureFor(name))
      const scores = await Promise.all(names.map(visit))
      console.log(...scores.map(each => mean(each).toFixed(4)), label)
      const byName = size => Object.fromEntries(names.map((name, at) => [name, scores[at][size]]))
      views.push(...scores[0].map((_, size) => ({ platform, ...byName(size) })))
    }
  }
  return views
}

export async function benchRealPages({ contenders, platforms, site, pictures }) {
  const names = Object.keys(CONTENDERS).filter(name => contenders.includes(name))
  const launch = async platform => [platform, await launchChromium(STAND_INS[platform] ?? platform)]
  const browsers = await Promise.all(platforms.map(launch))
  console.log(...names)
  const views = []
  for (const [set, templates] of Object.entries(TEMPLATES)) {
    for (const template of templates.filter(({ name }) => set === site || name.includes(site))) {
      const found = await viewsOf(template, { names, browsers, pictures })
      views.push(...found.map(view => ({ ...view, set })))
    }
  }
  await Promise.all(browsers.map(([, browser]) => browser.close()))

  const results = {}
  for (const set of [...new Set(views.map(view => view.set)), 'all']) {
    for (const platform of platforms) {
      const some = views.filter(
        view => view.platform === platform && [view.set, 'all'].includes(set),
      )
      results[platform] = Object.fromEntries(names.map(name => [name, summaryOf(some, name)]))
      console.log(`Real pages, ${set}, ${platform}: ${some.length} views`)
      console.table(results[platform])
    }
  }
  return results
}
