// What `optimize` adds to a build over the default, with a warm cache.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { templatesFor, unpack } from '../real-pages/templates.js'
import { mean, median } from '../swap.js'
import { homeOf, runApply, runVite, startProject } from './builds.js'

const PAGE_COUNTS = [100, 1000]
// It links text fonts and an icon font, so every step has work to do.
const GROWN_TEMPLATE = 'creative'

const TOOLS = {
  apply: (home, { optimize }) => runApply(home, optimize ? ['--optimize'] : []),
  Vite: (home, { optimize, pages }) =>
    runVite(home, { pages, plugin: optimize ? 'optimize' : 'default' }),
}

/** The two take turns, and each round is compared within itself. */
function addedCost(run, rounds) {
  const samples = Array.from({ length: rounds }, () => [run(false), run(true)])
  const typical = read => Math.round(median(samples.map(pair => read(...pair))))
  return {
    'default ms': typical(plain => plain.ms),
    'added ms': typical((plain, optimized) => optimized.ms - plain.ms),
    'default CPU ms': typical(plain => plain.cpuMs),
    'added CPU ms': typical((plain, optimized) => optimized.cpuMs - plain.cpuMs),
    'default MB': typical(plain => plain.megabytes),
    'added MB': typical((plain, optimized) => optimized.megabytes - plain.megabytes),
  }
}

function onTemplates(templates, rounds) {
  for (const [tool, run] of Object.entries(TOOLS)) {
    const rows = {}
    for (const template of templates) {
      const home = homeOf(template, 'time')
      const build = optimize => run(home, { optimize, pages: template.pages })
      startProject(home, unpack(template))
      // This fills the cache.
      build(true)
      rows[template.name] = addedCost(build, rounds)
    }
    const added = Object.values(rows).map(row => row['added ms'])
    console.log(`Under ${tool}, optimize adds a mean of ${Math.round(mean(added))} ms`)
    console.table(rows)
  }
}

/** No two pages are alike, so that nothing can be remembered from one to the next. */
function writePages(source, count) {
  const html = readFileSync(join(source, 'index.html'), 'utf8')
  return Array.from({ length: count }, (_, number) => {
    const page = number === 0 ? 'index.html' : `page-${number}.html`
    writeFileSync(join(source, page), html.replace('</h1>', ` ${number}</h1>`))
    return page
  })
}

function onManyPages() {
  const [template] = templatesFor(GROWN_TEMPLATE)
  const home = homeOf(template, 'time')
  const rows = {}
  for (const [tool, run] of Object.entries(TOOLS)) {
    startProject(home, unpack(template))
    // These have every character of the later pages, so they fill the cache.
    run(home, { optimize: true, pages: writePages(join(home, 'source'), 10) })
    for (const count of PAGE_COUNTS) {
      const pages = writePages(join(home, 'source'), count)
      rows[`${tool}, ${count} pages`] = addedCost(optimize => run(home, { optimize, pages }), 1)
    }
  }
  console.table(rows)
}

/** `--site pages` runs the large sites alone. */
export function benchOptimizeTime({ site, rounds = 3 }) {
  if (site !== 'pages') onTemplates(templatesFor(site), Number(rounds))
  if (['', 'pages'].includes(site)) onManyPages()
}
