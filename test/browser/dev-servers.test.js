// A running dev server follows edits to stylesheets and font files.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createLogger, createServer } from 'vite'
import WebpackDevServer from 'webpack-dev-server'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import vitePlugin from '../../dist/vite.mjs'
import { buildWithVite, page, webpackConfig } from '../support/bundlers.js'
import { face, faceFor, valueOf } from '../support/css.js'
import { LORA, POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, writeFiles } from '../support/project.js'
import { freePort, listen } from '../support/server.js'
import { swapFonts } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

async function listenWithVite(root, options, said) {
  const log = text => said.push(text)
  const port = await freePort()
  const server = await createServer({
    root,
    configFile: false,
    customLogger: { ...createLogger('silent'), info: log, warn: log },
    plugins: [vitePlugin(options)],
    server: { host: '127.0.0.1', port },
  })
  await server.listen()
  onTestFinished(() => server.close())
  return { server, url: `http://127.0.0.1:${port}/` }
}

async function startVite(root, options, said = []) {
  return (await listenWithVite(root, options, said)).url
}

async function startWebpack(root, options, said = [], styleLoader = false) {
  const port = await freePort()
  const [webpack, config] = await webpackConfig(root, options, {
    styleLoader,
    mode: 'development',
    stats: 'none',
    infrastructureLogging: { level: 'none' },
  })
  const compiler = webpack(config)
  compiler.hooks.done.tap('test', ({ compilation }) =>
    said.push(...compilation.warnings.map(String)),
  )
  const server = new WebpackDevServer(
    {
      host: '127.0.0.1',
      port,
      hot: false,
      static: join(root, 'public'),
      client: { overlay: false },
    },
    compiler,
  )
  await server.start()
  onTestFinished(() => server.stop())
  return `http://127.0.0.1:${port}/`
}

describe.each([
  ['Vite', startVite],
  ['webpack', startWebpack],
  ['webpack with style-loader', (...args) => startWebpack(...args, true)],
])('%s', (_, start) => {
  async function open(files, options) {
    const root = createProject({
      'index.html': page(ARTICLE),
      'main.js': 'import "./style.css"\nimport "./fonts.css"',
      'fonts.css': '',
      ...files,
    })
    const said = []
    const url = await start(root, options, said)
    const tab = await browser.newPage()
    const loads = []
    tab.on('load', () => loads.push(Date.now()))
    onTestFinished(() => tab.close())
    await tab.goto(url)
    // The tab is never reloaded by the test, so what it shows is what the server pushed.
    const css = () =>
      tab.evaluate(() =>
        [...document.styleSheets]
          .flatMap(sheet => [...sheet.cssRules])
          .map(rule => rule.cssText)
          .join('\n'),
      )
    return {
      url,
      root,
      said,
      loads,
      edit: changes => writeFiles(root, changes),
      soon: read => expect.poll(async () => read(await css()), { timeout: 30_000 }),
    }
  }
  const STYLE = 'body { font-family: Brand, sans-serif }'

  test('the page holds still, and follows an edit and a replaced font', async () => {
    const { url, edit, soon } = await open({
      'a.woff2': POPPINS,
      'b.woff2': POPPINS_BOLD,
      'style.css': STYLE,
      'fonts.css': face('Brand', './a.woff2') + face('Brand', './b.woff2', 'font-weight: 700'),
    })
    expect(await swapFonts(browser, url)).toMatchObject({ overrideRendered: true, moved: 0 })
    edit({ 'style.css': `${STYLE} .added { font: 1em Brand }` })
    await soon(css => valueOf(css, '.added', 'font')).toBe('1em Brand,Brand override')
    edit({ 'a.woff2': LORA })
    await soon(css => faceFor(css).ascent).toBeCloseTo(1.006, 2)
  })

  test('a public font that was missing is fitted when it appears', async () => {
    const { edit, soon } = await open({
      'public/keep': '',
      'style.css': STYLE,
      'fonts.css': face('Brand', '/late.woff2'),
    })
    await soon(css => valueOf(css, 'body')).toBe('Brand,sans-serif')
    edit({ 'public/late.woff2': POPPINS })
    await soon(css => faceFor(css).ascent).toBeCloseTo(1.05, 2)
    await soon(css => valueOf(css, 'body')).toBe('Brand,Brand override,sans-serif')
  })

  test('a face added to one stylesheet changes a lone name in another', async () => {
    const { edit, soon } = await open({
      'a.woff2': POPPINS,
      'style.css': ':root { --lone: "Brand" }',
    })
    await soon(css => valueOf(css, ':root', '--lone')).toBe('Brand')
    edit({ 'fonts.css': face('Brand', './a.woff2') })
    await soon(css => valueOf(css, ':root', '--lone')).toBe('Brand,Brand override')
  })

  test('a stack is taken out of a script and the face renamed, with no reload loop', async () => {
    const imports = 'import "./style.css"\nimport "./fonts.css"\n'
    const { edit, soon, loads } = await open({
      'a.woff2': POPPINS,
      'main.js': `${imports}document.body.style.fontFamily = "Brand, serif"`,
      'style.css': 'p { font-family: Brand, Other }',
      'fonts.css': face('Brand', './a.woff2'),
    })
    await soon(css => faceFor(css).ascent).toBeCloseTo(1.05, 2)
    edit({ 'main.js': imports })
    await expect.poll(() => loads.length, { timeout: 30_000 }).toBeGreaterThan(1)
    edit({ 'fonts.css': face('Other', './a.woff2') })
    await soon(css => valueOf(css, 'p')).toContain('Other,Other override')
    await soon(css => faceFor(css)).toBeUndefined()
    await sleep(3000)
    // The first load, and at most one for each edit. A new file can make webpack build once more.
    expect(loads.length).toBeLessThanOrEqual(4)
  })

  test('a stylesheet is added, and then deleted', async () => {
    const { root, edit, soon } = await open({ 'a.woff2': POPPINS, 'style.css': STYLE })
    await soon(css => valueOf(css, 'body')).toContain('Brand')
    edit({
      'added.css': face('Brand', './a.woff2'),
      'main.js': 'import "./style.css"\nimport "./added.css"',
    })
    await soon(css => faceFor(css).ascent).toBeCloseTo(1.05, 2)
    await soon(css => valueOf(css, 'body')).toBe('Brand,Brand override,sans-serif')
    edit({ 'main.js': 'import "./style.css"' })
    await soon(css => [css.includes('body'), faceFor(css)]).toEqual([true, undefined])
    rmSync(join(root, 'added.css'))
    edit({ 'style.css': `${STYLE} :root { --lone: "Brand" }` })
    await soon(css => valueOf(css, ':root', '--lone')).toBe('Brand')
  })

  test('nothing is said of a file that nothing imports', async () => {
    const { soon, said } = await open({
      'style.css': `${face('Lost', '/missing.woff2')}p { font-family: Lost, Dead }`,
      'dead.css': face('Dead', '/missing.woff2'),
    })
    await soon(css => valueOf(css, 'p')).toContain('Lost')
    await expect.poll(() => said.join()).toContain('"Lost"')
    expect(said.join()).not.toContain('Dead')
  })

  test('declared fonts are served, and follow their files', async () => {
    const { url, edit, soon } = await open(
      { 'fonts/a.woff2': POPPINS, 'fonts/b.woff2': POPPINS_BOLD, 'style.css': STYLE },
      { fonts: [{ family: 'Brand', src: 'fonts' }] },
    )
    const swap = await swapFonts(browser, url)
    expect([swap.overrideRendered, swap.moved, swap.after.fonts[1][0].familyName]).toEqual([
      true,
      0,
      'Poppins',
    ])
    edit({ 'fonts/a.woff2': LORA })
    await soon(css => faceFor(css).ascent).toBeCloseTo(1.006, 2)
  })
})

describe("a font that the server's page links, with no stylesheet in sight", () => {
  const LINK = '<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Poppins">'
  const files = {
    'entry-server.js': `export const head = '${LINK}'`,
    'main.js': 'document.body.style.fontFamily = "Poppins, serif"',
    'late.css': 'p { font-family: Poppins }',
  }

  test("Vite's dev server waits for one", async () => {
    const said = []
    const { server } = await listenWithVite(createProject(files), { remote: false }, said)
    await server.ssrLoadModule('/entry-server.js')
    // Long enough for the server to fall quiet, and look at what it has.
    await sleep(1500)
    expect((await server.transformRequest('/late.css')).code).toContain('size-adjust')
    const ours = () => said.filter(text => text.includes('steadyfont]'))
    await expect
      .poll(ours, { timeout: 10_000 })
      .toEqual([expect.stringContaining('Fitted "Poppins"')])
  })

  test('a build warns', async () => {
    const root = createProject(files)
    const build = { rollupOptions: { input: join(root, 'main.js') } }
    const { warnings } = await buildWithVite(root, { remote: false }, { build })
    expect(warnings).toEqual([expect.stringMatching(/"Poppins".*\[no-stylesheet]/)])
  })
})

test("Vite tries a linked stylesheet again, and the open page gets its font's faces", async () => {
  let isDown = true
  const host = await listen(({ url }, response) => {
    if (isDown) response.writeHead(503).end()
    else response.end(url.endsWith('.css') ? face('Brand', '/brand.woff2') : POPPINS)
  })
  onTestFinished(host.close)
  const root = createProject({
    'index.html': page(ARTICLE),
    'main.js': 'import "./style.css"',
    'style.css': `@import "${host.url}/fonts.css"; body { font-family: Brand }`,
  })
  const said = []
  const tab = await browser.newPage()
  onTestFinished(() => tab.close())
  await tab.route(`${host.url}/**`, route => route.abort())
  await tab.goto(await startVite(root, {}, said))
  // A download makes three requests, so the first retry has failed too.
  await expect.poll(() => host.requests.length, { timeout: 30_000 }).toBeGreaterThanOrEqual(6)
  expect(said.filter(line => line.includes('503'))).toHaveLength(1)
  isDown = false
  const css = () => tab.evaluate(() => document.head.textContent).catch(() => '')
  await expect.poll(css, { timeout: 30_000 }).toContain('@font-face{font-family:"Brand override"')
})
