// Real builds on Windows' Node, for its paths and its renames. scripts/test-windows.sh runs them.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { gunzipSync, gzipSync } from 'node:zlib'
import Html from 'html-webpack-plugin'
import Extract from 'mini-css-extract-plugin'
import postcss from 'postcss'
import forPostcss from 'steadyfont/postcss'
import forVite from 'steadyfont/vite'
import forWebpack from 'steadyfont/webpack'
import * as vite from 'vite'
import webpack from 'webpack'
import {
  assertFitted,
  createSite,
  face,
  filesIn,
  LORA,
  page,
  POPPINS,
  runCli,
  textOf,
} from './support.js'

assert.equal(process.platform, 'win32')

const SCRIPT = '<script type="module" src="/src/main.js"></script>'
const STYLE = 'src/mes stylés/style.css'
const SOURCE = {
  'index.html': page('', `<p>Text</p>${SCRIPT}`),
  'src/main.js': 'import "./mes stylés/style.css"',
  'src/fonts/é 字/brand.woff2': POPPINS,
  'public/fonts/ü b/text.woff2': LORA,
  [STYLE]:
    face('Brand', '../fonts/é 字/brand.woff2') +
    face('Text', '/fonts/%C3%BC%20b/text.woff2') +
    'h1 { font-family: Brand }\r\np { font-family: Text }\r\n',
}
const MISSING = { ...SOURCE, [STYLE]: `\n${face('Gone', '/gone.woff2')}` }
const DECLARED = { ...SOURCE, [STYLE]: 'p { font-family: Own }' }
const FONTS = { fonts: [{ family: 'Own', src: 'src/fonts/é 字', preload: true }] }

function assertBothFitted(css) {
  assertFitted(css, 'Brand', 1.05)
  assertFitted(css, 'Text', 1.006)
}

function viteConfig(root, options, said) {
  const note = kind => text => text.includes('steadyfont') && said[kind].push(text)
  const customLogger = {
    ...vite.createLogger('silent'),
    warn: note('warnings'),
    info: note('lines'),
  }
  return { root, configFile: false, logLevel: 'warn', customLogger, plugins: [forVite(options)] }
}

async function withVite(root, options) {
  const said = { warnings: [], lines: [] }
  await vite.build(viteConfig(root, options, said))
  return { ...said, files: filesIn(join(root, 'dist')) }
}

async function withWebpack(root, options) {
  const css = { loader: 'css-loader', options: { url: { filter: url => !url.startsWith('/') } } }
  const stats = await promisify(webpack)({
    mode: 'production',
    context: root,
    entry: './src/main.js',
    optimization: { minimize: false, realContentHash: false },
    output: { path: join(root, 'dist'), publicPath: '/' },
    infrastructureLogging: { level: 'none' },
    module: { rules: [{ test: /\.css$/, use: [Extract.loader, css] }] },
    plugins: [new Html(), new Extract({ filename: 'css/[contenthash].css' }), forWebpack(options)],
  })
  const { errors, warnings } = stats.compilation
  assert.deepEqual(errors, [])
  return { warnings: warnings.map(({ message }) => message), files: filesIn(join(root, 'dist')) }
}

for (const [name, build] of Object.entries({ Vite: withVite, webpack: withWebpack })) {
  test(`${name} fits fonts in a subfolder and in the public folder, and caches them`, async () => {
    const root = createSite(SOURCE)
    const { files, warnings } = await build(root)
    assert.deepEqual(warnings, [])
    assertBothFitted(textOf(files, /\.css$/))
    const cached = [...filesIn(join(root, 'node_modules/.cache/steadyfont')).keys()]
    assert.ok(cached.length > 0 && !cached.some(each => each.endsWith('.draft')))
    assert.deepEqual((await build(root)).files, files)
  })

  test(`${name} warns of the site's own missing font, with its place`, async () => {
    const { warnings } = await build(createSite(MISSING))
    assert.equal(warnings.length, 1)
    assert.match(warnings[0], / src\/mes stylés\/style\.css:2:1 .*\[font-not-found\]/)
  })

  test(`${name} serves and preloads \`fonts\``, async () => {
    const { files, warnings } = await build(createSite(DECLARED), FONTS)
    assert.deepEqual(warnings, [])
    assertFitted(textOf(files, /\.css$/), 'Own', 1.05)
    const [, path] = /href="\/([^"]*\.woff2)"/.exec(textOf(files, /\.html$/))
    assert.deepEqual(files.get(path), POPPINS)
  })
}

test("Vite fits a public stylesheet to its page's text, and its compressed copy", async () => {
  const theme = `${face('Text', '../fonts/ü b/text.woff2')}h1 { font-family: Text }`
  async function themeFor(text) {
    const { files, warnings, lines } = await withVite(
      createSite({
        ...SOURCE,
        [STYLE]: '',
        'index.html': page(
          '<link rel="stylesheet" href="/css/theme.css">',
          `<h1>${text.repeat(3)}</h1>`,
        ),
        'public/css/theme.css': theme,
        'public/css/theme.css.gz': gzipSync(theme),
      }),
    )
    assert.deepEqual([...warnings, ...lines.filter(line => line.includes('troubleshooting'))], [])
    assert.deepEqual(gunzipSync(files.get('css/theme.css.gz')), files.get('css/theme.css'))
    return String(files.get('css/theme.css'))
  }
  const css = await themeFor('Minimum illicit fill in little hills')
  assertFitted(css, 'Text', 1.006)
  assert.notEqual(await themeFor('Warm meadows welcome every woman'), css)
})

test('Vite warns of a missing font that a script declares', async () => {
  const code = `import { css } from 'lit'\nconsole.log(css\`${face('Gone', '/gone.woff2')}\`)`
  const root = createSite({
    ...SOURCE,
    'src/main.js': code,
    'node_modules/lit/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/lit/index.js': 'export const css = String.raw',
  })
  assert.match((await withVite(root)).warnings.join(), / src\/main\.js.*\[font-not-found\]/)
})

test("Vite's dev server fits a stylesheet, and follows its font", async context => {
  const root = createSite(SOURCE)
  const said = { warnings: [], lines: [] }
  const server = await vite.createServer({
    ...viteConfig(root, {}, said),
    server: { middlewareMode: true, ws: false, watch: { usePolling: true } },
  })
  context.after(() => server.close())
  const css = async () => (await server.transformRequest(`/${STYLE}?direct`)).code
  const before = await css()
  assertBothFitted(before)
  await sleep(1000)
  fs.writeFileSync(join(root, 'public/fonts/ü b/text.woff2'), POPPINS)
  for (let tries = 0; tries < 100 && (await css()) === before; tries++) await sleep(200)
  assertFitted(await css(), 'Text', 1.05)
  assert.deepEqual(said.warnings, [])
})

test('PostCSS', async () => {
  const root = createSite(SOURCE)
  process.chdir(root)
  const result = await postcss([forPostcss()]).process(SOURCE[STYLE], { from: join(root, STYLE) })
  assert.deepEqual(result.warnings(), [])
  assertBothFitted(result.css)
})

const BUILT = {
  'out é/a b/index.html': page(
    '<link rel="stylesheet" href="../css/th%C3%A8me.css">',
    '<p>Text</p>',
  ),
  'out é/css/thème.css': SOURCE[STYLE],
  'out é/fonts/é 字/brand.woff2': POPPINS,
  'out é/fonts/ü b/text.woff2': LORA,
}

test('apply in place, again, and --undo', () => {
  const root = createSite(BUILT)
  const files = () => filesIn(join(root, 'out é'))
  const original = files()
  assert.doesNotMatch(runCli(root, 'apply', 'out é'), /troubleshooting/)
  const fitted = files()
  assertBothFitted(textOf(fitted, /\.css$/))
  runCli(root, 'apply', '.\\out é\\')
  assert.deepEqual(files(), fitted)
  runCli(root, 'apply', join(root, 'out é'), '--undo')
  assert.deepEqual(files(), original)
})

test('apply --out, with the place of a warning', () => {
  const gone = `\n${face('Gone', '/gone.woff2')}p { font-family: Gone }`
  const root = createSite({
    ...BUILT,
    'out é/css/gone.css': gone,
    'out é/index.html': page('<link rel="stylesheet" href="css/gone.css">', '<p>Text</p>'),
  })
  const original = filesIn(join(root, 'out é'))
  const printed = runCli(root, 'apply', 'out é', '--out', 'new ü\\site')
  assert.match(printed, /css\/gone\.css:2:1 .*\[font-not-found\]/)
  assert.deepEqual(filesIn(join(root, 'out é')), original)
  const copy = filesIn(join(root, 'new ü/site'))
  assert.deepEqual([...copy.keys()], [...original.keys()])
  assertBothFitted(textOf(copy, /\.css$/))
})
