import { parseArgs } from 'node:util'
import { benchApply } from './apply.js'
import { benchBuildTime, benchGrowth } from './build-time.js'
import { drawChart } from './chart.js'
import { benchColdLoads } from './cold/index.js'
import { benchOptimizeTime } from './cold/optimize-time.js'
import { CONTENDERS } from './contenders.js'
import { benchDevSave } from './dev-save.js'
import { FONTS } from './fonts.js'
import { benchCheckout } from './checkout/index.js'
import { benchLayoutTime } from './layout-time.js'
import { benchLighthouse } from './real-pages/lighthouse.js'
import { benchRealPages } from './real-pages/shift.js'
import { benchScripts } from './scripts.js'
import { benchShapes } from './shapes.js'
import { benchShift } from './shift.js'
import { benchFirstPaint } from './first-paint.js'
import { benchPostcss } from './postcss-time.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    contenders: { type: 'string', default: Object.keys(CONTENDERS).join() },
    platforms: { type: 'string', default: 'desktop,android' },
    font: { type: 'string', default: '' },
    site: { type: 'string', default: '' },
    pictures: { type: 'string' },
    only: { type: 'string' },
    rounds: { type: 'string' },
    lanes: { type: 'string' },
    reuse: { type: 'boolean' },
    chart: { type: 'string' },
    timeline: { type: 'string' },
    config: { type: 'string' },
    build: { type: 'string', default: 'npm run build' },
    out: { type: 'string' },
    start: { type: 'string' },
    pages: { type: 'string', default: '/' },
  },
})
const platforms = values.platforms.split(',')
const fonts = FONTS.filter(font => font.id.includes(values.font))

async function buildSites() {
  const sites = {}
  for (const name of values.contenders.split(',')) {
    sites[name] = []
    for (const font of fonts) sites[name].push(await CONTENDERS[name](font))
  }
  return { fonts, sites, platforms }
}

let built
const builtSites = () => (built ??= buildSites())

const PARTS = {
  async real() {
    const contenders = values.contenders.split(',')
    const results = await benchRealPages({ ...values, contenders, platforms })
    if (values.chart) drawChart(results, values.chart)
  },
  cold: () => benchColdLoads(values),
  checkout: () => values.config && benchCheckout({ ...values, platforms }),
  optimize: () => benchOptimizeTime(values),
  lighthouse: () => benchLighthouse(values),
  shift: async () => benchShift(await builtSites()),
  async layout() {
    const { sites, ...rest } = await builtSites()
    // These cost what one-scale and balanced do.
    const alike = ['next-font', 'simple', 'linked']
    const distinct = Object.entries(sites).filter(([name]) => !alike.includes(name))
    await benchLayoutTime({ ...rest, sites: Object.fromEntries(distinct) })
  },
  paint: () => benchFirstPaint(fonts),
  scripts: benchScripts,
  build: benchBuildTime,
  growth: benchGrowth,
  save: benchDevSave,
  postcss: benchPostcss,
  apply: benchApply,
  shapes: () => benchShapes(values),
}

const unknown = positionals.find(part => !PARTS[part])
if (unknown) {
  throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`)
}
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[part]()
