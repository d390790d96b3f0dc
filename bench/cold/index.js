// Cold loads of the published templates, beside the peers.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { loadavg } from 'node:os'
import { fileURLToPath } from 'node:url'
import { templatesFor, unpack } from '../real-pages/templates.js'
import { median } from '../swap.js'
import { BUILDS, buildSite, homeOf } from './builds.js'
import { openPhone } from './first-visit.js'
import { combine, printTables } from './tables.js'
import { drawTimeline } from './timeline.js'

const FAST_LINE = { roundTripMs: 0, bytesPerMs: 100_000 }
const RESULTS = fileURLToPath(new URL('../.tmp/cold/results.json', import.meta.url))

/** A run is one contender's build of one template. `reuse` keeps the builds of an earlier bench. */
async function buildAll(templates, names, reuse) {
  const scout = await openPhone(FAST_LINE)
  const runs = []
  for (const template of templates) {
    const recordOf = name => `${homeOf(template, name)}/built.json`
    const missing = names.filter(name => !reuse || !existsSync(recordOf(name)))
    // fontless has to be told which faces the page uses.
    const seen =
      missing.includes('fontless') && (await scout.visit(unpack(template), template.pages[0]))
    const fontUrls = seen ? seen.fonts.map(font => font.url) : []
    for (const name of missing) {
      writeFileSync(recordOf(name), JSON.stringify(buildSite({ ...template, fontUrls }, name)))
    }
    for (const name of names) {
      const built = JSON.parse(readFileSync(recordOf(name), 'utf8'))
      if (built.error) console.log(`${name} fails on ${template.name}: ${built.error}`)
      else runs.push({ template, name, folder: built.folder, visits: [] })
    }
  }
  await scout.close()
  return runs
}

/** A visit mostly waits for its line, so several phones can work through the queue at once. */
async function visitAll(queue, lanes) {
  async function lane() {
    const phone = await openPhone()
    // A new browser's first page is slow.
    if (queue.length > 0) await phone.visit(queue[0].folder, queue[0].template.pages[0])
    while (queue.length > 0) {
      const { template, name, folder, visits } = queue.shift()
      const visit = await phone.visit(folder, template.pages[0])
      visits.push(visit)
      const cells = Object.values(visit.figures).map(figure => figure.toFixed(0).padStart(6))
      console.log(...cells, name, template.name)
    }
    await phone.close()
  }
  await Promise.all(Array.from({ length: lanes }, lane))
}

export async function benchColdLoads({ site, only, rounds = 3, lanes = 3, reuse, timeline }) {
  const names = only?.split(',') ?? Object.keys(BUILDS)
  const runs = await buildAll(templatesFor(site), names, reuse)
  if (Number(rounds) === 0) return
  await visitAll(Array.from({ length: rounds }, () => runs).flat(), Number(lanes))
  for (const run of runs) run.figures = combine(run.visits, median)
  printTables(runs)
  if (timeline) drawTimeline(runs, timeline)
  writeFileSync(RESULTS, JSON.stringify(runs))
  console.log(`Each font's times are in ${RESULTS}. The load was ${loadavg()[1].toFixed(1)}.`)
}
