// A running dev server follows edits to stylesheets and font files.
import { join } from 'node:path'
import { createLogger, createServer } from 'vite'
import WebpackDevServer from 'webpack-dev-server'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import vitePlugin from '../../dist/vite.mjs'
import { page, webpackConfig } from '../support/bundlers.js'
import { face, faceFor, valueOf } from '../support/css.js'
import { LORA, POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, writeFiles } from '../support/project.js'
import { freePort } from '../support/server.js'
import { swapFonts } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

async function startVite(root, options) {
  const port = await freePort()
  const server = await createServer({
    root,
    configFile: false,
    customLogger: createLogger('silent'),
    plugins: [vitePlugin(options)],
    server: { host: '127.0.0.1', port },
  })
  await server.listen()
  onTestFinished(() => server.close())
  return `http://127.0.0.1:${port}/`
}

async function startWebpack(root, options, styleLoader) {
  const port = await freePort()
  const [webpack, config] = await webpackConfig(root, options, {
    styleLoader,
    mode: 'development',
    stats: 'none',
    infrastructureLogging: { level: 'none' },
  })
  const server = new WebpackDevServer(
    {
      host: '127.0.0.1',
      port,
      hot: false,
      static: join(root, 'public'),
      client: { overlay: false },
    },
    webpack(config),
  )
  await server.start()
  onTestFinished(() => server.stop())
  return `http://127.0.0.1:${port}/`
}

describe.each([
  ['Vite', startVite],
  ['webpack', startWebpack],
  ['webpack with style-loader', (root, options) => startWebpack(root, options, true)],
])('%s', (_, start) => {
  async function open(files, options) {
    const root = createProject({
      'index.html': page(ARTICLE),
      'main.js': 'import "./style.css"\nimport "./fonts.css"',
      'fonts.css': '',
      ...files,
    })
    const url = await start(root, options)
    const tab = await browser.newPage()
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
    await soon(css => [valueOf(css, 'body'), faceFor(css)]).toEqual([
      'Brand,Brand override,sans-serif',
      undefined,
    ])
    edit({ 'public/late.woff2': POPPINS })
    await soon(css => faceFor(css).ascent).toBeCloseTo(1.05, 2)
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
