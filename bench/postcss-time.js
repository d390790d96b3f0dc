// A design system's stylesheet has many faces and many custom properties.
import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import postcss from 'postcss'
import steadyfont from '../dist/postcss.mjs'
import { packageFile } from './fonts.js'
import { median } from './swap.js'

const CARBON = readFileSync(packageFile('@carbon/styles/css/styles.css'), 'utf8')
const ROUNDS = 3

async function timeOf(plugin, css, from) {
  const times = []
  while (times.length < ROUNDS) {
    const start = performance.now()
    await postcss([plugin]).process(css, { from })
    times.push(performance.now() - start)
  }
  return Math.round(median(times))
}

export async function benchPostcss() {
  const root = fileURLToPath(new URL('.tmp/postcss', import.meta.url))
  mkdirSync(root, { recursive: true })
  const previous = process.cwd()
  process.chdir(root)
  const results = {}
  for (const copies of [1, 10]) {
    const parts = Array.from({ length: copies }, (_, at) =>
      CARBON.replaceAll('--cds-', `--c${at}-`),
    )
    const [css, from] = [parts.join(''), join(root, 'site.css')]
    const idle = await timeOf({ postcssPlugin: 'idle', Once() {} }, css, from)
    const ours = await timeOf(steadyfont({ remote: false }), css, from)
    results[`${copies} × Carbon`] = { 'PostCSS alone, ms': idle, 'added ms': ours - idle }
  }
  process.chdir(previous)
  console.log('A large stylesheet under PostCSS')
  console.table(results)
}
