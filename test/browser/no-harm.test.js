// The app computes and draws what it does with no plugin, and its build works as it did.
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import Html from 'html-webpack-plugin'
import { createBuilder, createLogger } from 'vite'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import vitePlugin from '../../dist/vite.mjs'
import webpackPlugin from '../../dist/webpack.mjs'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { face, faceFor, facesOf, valueOf } from '../support/css.js'
import { POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn, readAll } from '../support/project.js'
import { serveFolders } from '../support/server.js'
import { expectStill } from '../support/still.js'
import { ARTICLE } from '../support/texts.js'

let browser, android
beforeAll(async () => {
  browser = await launchChromium()
  android = await launchChromium('android')
})
afterAll(() => Promise.all([browser.close(), android.close()]))

const GOOGLE = 'https://fonts.googleapis.com/css2?family=Poppins:wght@400;700&display=swap'
const BRAND = face('Brand', './400.woff2') + face('Brand', './700.woff2', 'font-weight: 700')
const STYLE = `${BRAND}body { font-family: Brand, sans-serif }`
const hashOf = text => `'sha256-${createHash('sha256').update(text).digest('base64')}'`
const policy = text => `<meta http-equiv="Content-Security-Policy" content="${text}">`

const site = files =>
  createProject({
    '400.woff2': POPPINS,
    '700.woff2': POPPINS_BOLD,
    'index.html': page(ARTICLE),
    'main.js': 'import "./style.css"',
    'style.css': STYLE,
    ...files,
  })
const app = (code, files) => site({ 'main.js': `import "./style.css"\n${code}`, ...files })

/** What the page has put in `window.result`. */
async function resultIn({ out }, where = browser) {
  const server = await serveFolders([out])
  const tab = await where.newPage()
  onTestFinished(() => Promise.all([tab.close(), server.close()]))
  await tab.goto(server.url)
  return tab.evaluate(() => window.result)
}

describe.each([
  ['Vite', buildWithVite],
  [
    'webpack',
    (root, options, config = { optimization: {} }) => buildWithWebpack(root, options, config),
  ],
])('%s', (_, build) => {
  const still = (root, where = browser) => expectStill(where, options => build(root, options))

  test('font names that are data stay as they are', async () => {
    const root = app(`
      const STACK = "Arial, sans-serif"
      const OWN = "Brand, sans-serif"
      const settings = { fontFamily: "Brand" }
      const sample = "h1 { font-family: Brand, serif }"
      const both = "Brand, serif"
      document.body.style.fontFamily = both
      window.result = [STACK.length, OWN.length, settings.fontFamily === "Brand",
        JSON.stringify(settings), sample, both.split(",")]`)
    const plain = await resultIn(await build(root, false))
    expect(plain.slice(0, 3)).toEqual([17, 17, true])
    expect(await resultIn(await build(root))).toEqual(plain)
  })

  test('what a script sets on an object or an element reads back the same, with advice', async () => {
    const code = `const doc = JSON.parse('{"style":{}}')
      doc.style.fontFamily = "Brand"
      const [a, b] = [1, 2].map(() => document.body.appendChild(document.createElement("span")))
      a.style.cssText = "font-family: Brand"
      b.innerHTML = '<i style="font-family: Brand, monospace">probe</i>'
      window.result = [doc, ["Arial", "Brand"].indexOf(a.style["font-family"]), b.innerHTML]`
    const root = app(code, { 'style.css': BRAND })
    const plain = await resultIn(await build(root, false))
    const built = await build(root, { strict: true })
    expect([await resultIn(built), plain[1]]).toEqual([plain, 1])
    expect(built.advice).toEqual([expect.stringMatching(/main\.js:3:\d+ .*\[stack-not-edited]/)])
  })

  test('a name that is later put in quotes keeps its web font, and gets advice', async () => {
    const code = `const theme = { fontFamily: { primary: "Brand" } }
      const stackOf = name => \`"\${name}", sans-serif\`
      document.body.style.fontFamily = stackOf(theme.fontFamily.primary)
      window.result = document.body.style.fontFamily`
    const built = await build(app(code, { 'style.css': BRAND }), { strict: true })
    expect(await resultIn(built)).toBe('Brand, sans-serif')
    expect(built.advice).toEqual([
      expect.stringMatching(
        /main\.js:2:4\d .*write "Brand", "Brand override".*\[stack-not-edited]/,
      ),
    ])
  })

  test('an app that waits for all its fonts starts, on a desktop and on Android', async () => {
    const built = await build(
      app(`window.result = new Promise(resolve => addEventListener('load', resolve))
        .then(() => Promise.all([
          ...[...document.fonts].map(face => face.load()),
          document.fonts.load(getComputedStyle(document.body).font),
        ]))
        .then(loaded => loaded.length)`),
    )
    for (const where of [browser, android]) expect(await resultIn(built, where)).toBeGreaterThan(3)
  })

  test('a hand-written fallback stays, behind ours', async () => {
    const own = '@font-face { font-family: "Brand Fallback"; src: local(Arial) }'
    const root = site({
      'style.css': `${BRAND}${own}body { font-family: Brand, "Brand Fallback" }`,
    })
    expect(valueOf((await still(root)).css, 'body')).toBe('Brand,Brand override,Brand Fallback')
    await still(root, android)
  })

  test('an inline subset of the font stays ahead of the override', async () => {
    const start = face('Brand Start', `data:font/woff2;base64,${POPPINS.toString('base64')}`)
    const style = `${BRAND}${start}p { font-family: Brand, "Brand Start", serif }`
    const { css } = await build(site({ 'style.css': style }))
    expect(valueOf(css, 'p')).toMatch(/^Brand,Brand Start,Brand override,/)
  })

  test('what is no fault is not warned of', async () => {
    const style = `${BRAND}.hidden { font: 0/0 a }`
    const { warnings, advice, css } = await build(site({ 'style.css': style }), { strict: true })
    expect([warnings, valueOf(css, '.hidden', 'font')]).toEqual([[], '0/0 a'])
    expect(advice).toEqual([expect.stringMatching(/style\.css:1:1 "Brand".*\[family-not-named]/)])
  })

  test('a build says what it did in one line, unless it is told to be quiet', async () => {
    const fitted = /Fitted "Brand", adding [\d.]+ kB of CSS \([\d.]+ kB gzipped\)\.$/
    expect((await build(site())).said).toEqual([expect.stringMatching(fitted)])
    const none = await build(site({ 'style.css': 'p { color: teal }' }))
    expect(none.said).toEqual([expect.stringContaining('Found no web font.')])
    expect((await build(site({ 'style.css': BRAND }), { quiet: true })).said).toEqual([])
  })

  test('a style attribute with no quotes, as minifiers leave it', async () => {
    const body = `<div style=font-family:Brand,serif id=text>${ARTICLE}</div>`
    const { html } = await still(site({ 'index.html': page(body), 'style.css': BRAND }))
    expect(html).toMatch(/ id="?text/)
  })

  const ATTRIBUTE = 'font-family: Brand, serif'
  const BLOCK = 'h1 { color: teal; font-family: Brand }'
  test.each([
    [
      'hashes of style attributes',
      policy(`style-src 'self' 'unsafe-hashes' ${hashOf(ATTRIBUTE)}`),
      `<div style="${ATTRIBUTE}">${ARTICLE}</div>`,
    ],
    [
      'upper-case keywords',
      policy(`STYLE-SRC 'SELF' 'UNSAFE-INLINE'`) + `<style>${BLOCK}</style>`,
      `<div style="${ATTRIBUTE}">${ARTICLE}</div>`,
    ],
    [
      'a nonce for scripts and another for styles',
      policy(`script-src 'self' 'nonce-one'; style-src https: 'self' 'nonce-two'`) +
        `<script nonce="one"></script><link rel="stylesheet" href="${GOOGLE}">` +
        '<style nonce="two">body { font-family: Poppins }</style>',
      ARTICLE,
    ],
  ])('a policy with %s', async (_, head, body) => {
    const root = site({
      'index.html': page(body, head),
      'style.css': head.includes(GOOGLE) ? '' : BRAND,
    })
    const options = { inlineRules: true, headScript: true }
    // With no minifier, which would itself break the hashes.
    const { swap } = await expectStill(browser, given => build(root, given, {}), { options })
    expect(swap.errors).toEqual([])
  })

  test('two instances whose functions have the same source keep their own', async () => {
    const named = suffix => ({ overrideName: family => `${family} ${suffix}` })
    const code = 'window.result = css`font-family: Brand, serif`'
    const builds = await Promise.all(['one', 'two'].map(suffix => build(app(code), named(suffix))))
    const names = builds.map(({ out }) => readAll(out, /\.(?:css|js)$/).match(/Brand (?:one|two)/g))
    expect(names.map(found => [...new Set(found)])).toEqual([['Brand one'], ['Brand two']])
  })
})

describe('Vite', () => {
  test('with fixed file names and a link that another plugin adds, nothing is renamed', async () => {
    const root = app('window.result = "application/json application.css"', {
      'style.css': 'body { font-family: Poppins }',
    })
    const link = { tag: 'link', attrs: { rel: 'stylesheet', href: GOOGLE } }
    const output = { entryFileNames: 'application.js', assetFileNames: 'application[extname]' }
    const config = {
      plugins: [{ name: 'link', transformIndexHtml: () => [link] }],
      build: { rollupOptions: { output } },
    }
    const script = readAll((await buildWithVite(root, false, config)).out, /\.js$/)
    const { out } = await expectStill(browser, options => buildWithVite(root, options, config))
    expect(filesIn(out, /^application/)).toEqual(['application.css', 'application.js'])
    expect(readAll(out, /\.js$/)).toBe(script)
  })

  test.each([true, false])('an app with a server, sharedPlugins %s', async sharedPlugins => {
    const root = site({ 'server.js': 'import "./style.css"\nexport default 1' })
    const said = []
    const builder = await createBuilder({
      root,
      configFile: false,
      customLogger: { ...createLogger('silent'), info: text => void said.push(text) },
      plugins: [vitePlugin()],
      builder: { sharedPlugins },
      environments: { client: {}, ssr: { build: { ssr: 'server.js', outDir: 'server' } } },
    })
    await builder.buildApp()
    const css = readAll(join(root, 'dist'), /\.css$/)
    const faces = facesOf(css, 'Brand override').map(({ text }) => text)
    expect([valueOf(css, 'body'), faces.length]).toEqual([
      'Brand,Brand override,sans-serif',
      new Set(faces).size,
    ])
    expect(said.filter(text => text.includes('[steadyfont]'))).toEqual([
      expect.stringContaining('Fitted "Brand"'),
    ])
  })

  test('a top-level `input` that is no page leaves self-hosted fonts to the stylesheet', async () => {
    const root = site({ 'style.css': 'p { font-family: Brand }' })
    const fonts = [{ family: 'Brand', src: '400.woff2' }]
    const { css, said } = await buildWithVite(root, { fonts }, { input: join(root, 'main.js') })
    expect(facesOf(css, 'Brand')).toHaveLength(1)
    expect(said).toEqual([expect.stringContaining('Fitted "Brand"')])
  })
})

describe('webpack', () => {
  test('`[fullhash]` in the output path', async () => {
    const root = app('import("./lazy.js")', { 'lazy.js': 'document.title = "Lazy"' })
    async function build(options) {
      const output = { path: join(root, `dist${Boolean(options)}`, '[fullhash]'), clean: false }
      const { warnings } = await buildWithWebpack(root, options, { output })
      const [folder, ...others] = readdirSync(join(output.path, '..'))
      expect(others).toEqual([])
      return { out: join(output.path, '..', folder), warnings }
    }
    expect((await expectStill(browser, build)).swap.title).toBe('Lazy')
  })

  test("a stylesheet that html-webpack-plugin's template requires", async () => {
    const root = site({
      'main.js': '',
      'page.ejs': `<!doctype html><meta charset="utf-8">
        <style><%= require('!!css-loader!./style.css').default %></style>${ARTICLE}`,
    })
    const build = options =>
      buildWithWebpack(root, false, {
        output: { publicPath: '/' },
        plugins: [new Html({ template: 'page.ejs', minify: false }), options && webpackPlugin()],
      })
    expect((await expectStill(browser, build)).html).not.toMatch(/steadyfont/)
  })

  test('a config that is named `observer` is no server', async () => {
    const { css, said } = await buildWithWebpack(site(), {}, { name: 'observer' })
    expect(faceFor(css)).toBeDefined()
    expect(said).toEqual([expect.stringContaining('Fitted "Brand"')])
  })

  test.each([
    ['webpack', false],
    ['Rspack', true],
  ])("%s's own CSS, exported as text", async (_, rspack) => {
    const root = site({
      'main.js': `import text from "./style.css"
        document.head.append(Object.assign(document.createElement('style'), { textContent: text }))`,
    })
    const rules = [{ test: /\.css$/, type: 'css/auto', parser: { exportType: 'text' } }]
    const settings = { rspack, styleLoader: true, experiments: { css: true }, module: { rules } }
    await expectStill(browser, options => buildWithWebpack(root, options, settings))
  })

  test("style-loader, with a link that comes through the template's parameters", async () => {
    const root = site({
      'style.css': 'body { font-family: Poppins }',
      'page.ejs': `<!doctype html><meta charset="utf-8"><%= head %><body>${ARTICLE}`,
    })
    const templateParameters = { head: `<link rel="stylesheet" href="${GOOGLE}">` }
    const build = options =>
      buildWithWebpack(root, false, {
        styleLoader: true,
        plugins: [
          new Html({ template: 'page.ejs', templateParameters }),
          options && webpackPlugin(),
        ],
      })
    await expectStill(browser, build)
  })
})

test('under Vitest, no script is edited', async () => {
  const root = app('export const text = () => h("p", { style: { fontFamily: "Brand, serif" } })')
  const { createVitest } = await import('vitest/node')
  const config = { root, config: false, watch: false }
  const vitest = await createVitest('test', config, { plugins: [vitePlugin()] })
  onTestFinished(() => vitest.close())
  const { code } = await vitest.vite.environments.ssr.transformRequest('/main.js')
  expect(code).toContain('"Brand, serif"')
})
