// Three shapes of site whose cost could grow faster than their size, at one and ten times that.
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { packageFile, POPPINS } from '../test/support/fonts.js'
import { PARAGRAPHS } from '../test/support/texts.js'

const here = path => fileURLToPath(new URL(path, import.meta.url))
const ROOT = here('.tmp/shapes')
const FACE = '@font-face{font-family:Brand;src:url(/brand.woff2)}'
const FRAMEWORK = String(packageFile('98.css/dist/98.css'))
  .replace('not(hover)', 'hover')
  .replace(/@font-face\{[^}]*\}/g, '')
const numbers = count => Array.from({ length: count }, (_, at) => at)

function writeSite(files) {
  rmSync(ROOT, { recursive: true, force: true })
  const fonts = { 'brand.woff2': POPPINS, 'public/brand.woff2': POPPINS }
  for (const [name, content] of Object.entries({ 'package.json': '{}', ...fonts, ...files })) {
    mkdirSync(dirname(join(ROOT, name)), { recursive: true })
    writeFileSync(join(ROOT, name), content)
  }
}

const pageWith = (stylesheet, title) =>
  `<!doctype html><link rel="stylesheet" href="/${stylesheet}"><h1>${title}</h1><p>${PARAGRAPHS[0]}`

/** Each page has a stylesheet of its own, which repeats the face. */
const pages = count =>
  Object.fromEntries(
    numbers(count).flatMap(at => [
      [`${at || 'index'}.html`, pageWith(`${at}.css`, `Page ${at}`)],
      [`${at}.css`, `${FACE}body{font-family:Brand,sans-serif;margin:${at}px}`],
    ]),
  )

const components = count =>
  Object.fromEntries([
    ['src/fonts.css', FACE],
    ['src/main.js', 'import "./fonts.css"'],
    ...numbers(count).flatMap(at => [
      [`src/c${at}/index.js`, 'import "./style.css"'],
      [`src/c${at}/style.css`, `.c${at}{font-family:Brand,sans-serif;--gap-${at}:2px}`],
    ]),
  ])

/** A framework's rules, with stacks and custom properties among them, and no two alike. */
function largeStylesheet(megabytes) {
  const themeFor = at =>
    numbers(40).map(
      rule =>
        `.t${at}-${rule}{--font-${at}-${rule}:Brand,serif;--size-${at}-${rule}:${rule}px;` +
        `font-family:var(--font-${at}-${rule});font-size:var(--size-${at}-${rule});display:flex}`,
    )
  let css = `${FACE}body{font-family:Brand,sans-serif}`
  for (let at = 0; css.length < megabytes * 1e6; at++) {
    css += FRAMEWORK.replace(/\.(?=[a-z-]+[{ ,])/g, `.x${at}-`) + themeFor(at).join('')
  }
  return { 'site.css': css, 'index.html': pageWith('site.css', 'A large stylesheet') }
}

/** Runs in a process of its own. */
const TOOLS = {
  async vite(withPlugin) {
    const { build } = await import('vite')
    const { readdirSync } = await import('node:fs')
    const input = readdirSync('.').filter(name => name.endsWith('.html'))
    const plugins = withPlugin ? [(await import('../dist/vite.mjs')).default({ quiet: true })] : []
    await build({
      configFile: false,
      logLevel: 'error',
      plugins,
      build: { rollupOptions: { input } },
    })
  },
  async apply(withPlugin) {
    process.argv.splice(2, Infinity, 'apply', '.')
    if (withPlugin) await import('../dist/cli.mjs')
  },
  postcss: (withPlugin, makesAnew) => runPostcss(withPlugin, makesAnew),
}

async function runPostcss(withPlugin, makesAnew) {
  const { default: postcss } = await import('postcss')
  const { default: steadyfont } = await import('../dist/postcss.mjs')
  const { readdirSync } = await import('node:fs')
  const make = () => (withPlugin ? steadyfont({ quiet: true }) : { postcssPlugin: 'idle' })
  const shared = make()
  for (const name of readdirSync('src', { recursive: true }).filter(each => /css$/.test(each))) {
    const from = join('src', name)
    await postcss([makesAnew ? make() : shared]).process(readFileSync(from, 'utf8'), { from })
  }
}

function measure(tool, ...settings) {
  const start = performance.now()
  const args = [here('shapes.js'), JSON.stringify([tool, ...settings])]
  const run = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' })
  if (run.status !== 0) throw new Error(run.stderr)
  const megabytes = Number(/VmHWM:\s*(\d+)/.exec(run.stdout)[1]) / 1024
  return { seconds: (performance.now() - start) / 1000, megabytes }
}

const SHAPES = [
  ['pages with their own stylesheets, apply', pages, 100, 'apply'],
  ['pages with their own stylesheets, Vite', pages, 100, 'vite'],
  ['components, PostCSS', components, 80, 'postcss'],
  ['components, a new PostCSS plugin for each', components, 80, 'postcss', true],
  ['MB of CSS, Vite', largeStylesheet, 0.5, 'vite'],
]

export function benchShapes({ site = '' }) {
  const rows = {}
  for (const [name, filesFor, size, tool, setting] of SHAPES) {
    for (const count of name.includes(site) ? [size, 10 * size] : []) {
      writeSite(filesFor(count))
      const [plain, ours] = [false, true].map(withPlugin => measure(tool, withPlugin, setting))
      rows[`${count} ${name}`] = {
        'alone, s': Number(plain.seconds.toFixed(1)),
        'added s': Number((ours.seconds - plain.seconds).toFixed(1)),
        'added MB': Math.round(ours.megabytes - plain.megabytes),
      }
    }
  }
  console.table(rows)
}

if (process.argv[1] === here('shapes.js')) {
  const [tool, ...settings] = JSON.parse(process.argv[2])
  process.on('exit', () => console.log(readFileSync('/proc/self/status', 'utf8')))
  await TOOLS[tool](...settings)
}
