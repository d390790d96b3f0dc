// Declared fonts in the places and under the policies that sites deploy them.
import { readdirSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { createServer } from 'node:http'
import { once } from 'node:events'
import { join } from 'node:path'
import Beasties from 'beasties'
import * as fontkit from 'fontkit'
import { defineFontProvider } from 'unifont'
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import nuxtModule from '../../dist/nuxt.mjs'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { face, faceFor, facesOf } from '../support/css.js'
import { fontsource, packSfnt, POPPINS, tablesOf } from '../support/fonts.js'
import { launchChromium, LIBERATION } from '../support/platforms.js'
import { createProject, filesIn, readAll, writeFiles } from '../support/project.js'
import { serveProviders } from '../support/providers.js'
import { listen } from '../support/server.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())
afterEach(() => vi.unstubAllEnvs())

const SELF = "default-src 'self'"
const POPPINS_ENTRY = { family: 'Poppins', subsets: ['latin'], preload: true }
const GOOGLE = '<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Poppins">'

const site = (family = 'Poppins', files) =>
  createProject({
    'index.html': page(ARTICLE),
    'main.js': 'import "./style.css"',
    'style.css': `body { font-family: "${family}" }`,
    ...files,
  })
const preloadsIn = html => (html.match(/<link[^>]*preload[^>]*>/g) ?? []).map(hrefOf)
const hrefOf = tag => /href="([^"]*)/.exec(tag)[1]
const weightsIn = (css, family) => [...new Set(facesOf(css, family).map(f => f['font-weight']))]

async function expectDrawnAndStill(out, settings) {
  const swap = await swapInFolder(browser, out, settings)
  expect(swap.errors).toEqual([])
  expect(swap.after.fonts.flat().every(font => font.familyName.startsWith('Poppins'))).toBe(true)
  expect(swap.overrideRendered).toBe(true)
  expect(swap.moved).toBeLessThan(0.5)
}

async function providers(interfere) {
  const server = await serveProviders(interfere)
  onTestFinished(server.close)
  return server
}

async function fromGoogle(family, entry) {
  const { url } = await providers()
  const font = { family, provider: 'google', providerOptions: { apiBase: url }, ...entry }
  return buildWithVite(site(family), { fonts: [font] })
}

describe.each([
  ['Vite', buildWithVite],
  ['webpack', buildWithWebpack],
])('%s', (_, build) => {
  test('a declared font draws under a strict policy', async () => {
    const { out, html } = await build(site(), { fonts: [POPPINS_ENTRY] })
    expect(html).not.toContain('<style')
    await expectDrawnAndStill(out, { policy: SELF })
  })

  test('so does a Google link that the policy allows', async () => {
    const { out } = await build(site('Poppins', { 'index.html': page(ARTICLE, GOOGLE) }))
    await expectDrawnAndStill(out, {
      policy: `${SELF} fonts.googleapis.com fonts.gstatic.com https:`,
    })
  })

  test('inline rules carry the nonce of the page', async () => {
    const root = site('Poppins', { 'index.html': page(ARTICLE, '<style nonce="abc"></style>') })
    const { out, html } = await build(root, { fonts: [POPPINS_ENTRY], inlineRules: true })
    expect(html).toContain('@font-face')
    await expectDrawnAndStill(out, { policy: `${SELF} 'nonce-abc'` })
  })

  test('Beasties does not prune the rules away', async () => {
    const { out, html } = await build(site(), { fonts: [POPPINS_ENTRY] })
    const pruned = await new Beasties({ path: out, logLevel: 'silent' }).process(html)
    writeFiles(out, { 'index.html': pruned })
    await expectDrawnAndStill(out)
  })
})

describe('URLs are those of the host', () => {
  const options = { fonts: [POPPINS_ENTRY] }

  test("Vite's renderBuiltUrl", async () => {
    const experimental = { renderBuiltUrl: name => `https://cdn.example/${name}` }
    const { css, html } = await buildWithVite(site(), options, { experimental })
    expect(preloadsIn(html)).toEqual([expect.stringMatching(/^https:\/\/cdn.example\/assets\//)])
    expect(css).toContain(preloadsIn(html)[0])
  })

  test.each([
    ['a function', () => '/shop/'],
    ['auto', 'auto'],
    ['relative', './'],
  ])('a webpack publicPath that is %s', async (_, publicPath) => {
    const { out, html } = await buildWithWebpack(site(), options, { output: { publicPath } })
    await expectDrawnAndStill(out, { base: '/shop/' })
    expect(preloadsIn(html)).toHaveLength(1)
  })

  test("html-webpack-plugin's own publicPath", async () => {
    const { default: Html } = await import('html-webpack-plugin')
    const { default: Extract } = await import('mini-css-extract-plugin')
    const { default: steadyfont } = await import('../../dist/webpack.mjs')
    const plugins = [new Html({ publicPath: '/cdn/' }), new Extract(), steadyfont(options)]
    const { out } = await buildWithWebpack(site(), false, { plugins })
    expect(preloadsIn(readAll(out, /html$/))).toEqual([expect.stringMatching(/^\/cdn\//)])
  })

  test.each([
    ['in development', { mode: 'development', module: {} }],
    ['as style elements', { module: { parser: { 'css/auto': { exportType: 'style' } } } }],
  ])("webpack's own CSS, %s", async (_, config) => {
    const settings = { experiments: { css: true }, styleLoader: true, ...config }
    await expectDrawnAndStill((await buildWithWebpack(site(), options, settings)).out)
  })
})

describe('converting loses nothing', () => {
  const liberation = tablesOf(readFileSync(`${LIBERATION}/LiberationSerif-Regular.ttf`))
  const SOURCES = {
    COLR: fontsource('bungee-spice', 'latin-400-normal', 'woff'),
    kern: packSfnt({ ...liberation, GPOS: undefined }),
  }
  const tagsOf = bytes => Object.keys(fontkit.create(bytes).directory.tables).sort()

  test.each([{}, { text: 'AVATo' }])('colour and kerning are kept, given %o', async cut => {
    for (const bytes of Object.values(SOURCES)) {
      const fonts = [{ family: 'Brand', src: './brand.font.ttf', ...cut }]
      const { out } = await buildWithVite(site('Brand', { 'brand.font.ttf': bytes }), { fonts })
      const [served] = filesIn(out, /\.woff2$/)
      const kept = tagsOf(bytes).filter(tag => /COLR|CPAL|SVG|kern/.test(tag))
      expect(kept.length).toBeGreaterThan(0)
      expect(tagsOf(readFileSync(join(out, served)))).toEqual(expect.arrayContaining(kept))
    }
  })
})

describe('what was asked for is served', () => {
  test.each([
    ['Nine', { weights: ['100 900'] }, '100,200,300,400,500,600,700,800,900'],
    ['Nine', { weights: [400, '600 900'] }, '400,600,700,800,900'],
    ['Ranged', { weights: [400, 450] }, '400 450'],
    ['Ranged', { weights: [450] }, '450'],
    ['Ranged', { axes: { wght: [100, 900] } }, '100 900'],
  ])('%s with %j', async (family, entry, weights) => {
    expect(
      weightsIn((await fromGoogle(family, entry)).css, family)
        .sort()
        .join(),
    ).toBe(weights)
  })

  test('no numbered slice is taken for Latin, or preloaded', async () => {
    const latin = await fromGoogle('Sliced', { subsets: ['latin'], preload: true })
    expect(preloadsIn(latin.html)).toEqual([expect.stringMatching(/latin-400/)])

    const both = await fromGoogle('Sliced', { subsets: ['japanese', 'latin'], preload: true })
    const kana = facesOf(both.css, 'Sliced').filter(found => found.covers('あ'))
    expect(kana.map(found => found['font-weight'])).toEqual(['400', '700'])
    expect(preloadsIn(both.html)).toEqual([expect.stringMatching(/latin-400/)])
  })

  test("Google's unsplit WOFF does not take the place of the subsets", async () => {
    const { css, html } = await fromGoogle('Served', { formats: ['woff2', 'woff'], preload: true })
    const ranges = facesOf(css, 'Served').map(found => found['unicode-range'])
    expect(ranges.length).toBeGreaterThan(1)
    expect(ranges).not.toContain(undefined)
    expect(preloadsIn(html)).toHaveLength(1)
  })

  test('`preload: true` is the upright regular, and many preloads get advice', async () => {
    const { html } = await buildWithVite(site('Lora'), {
      fonts: [{ family: 'Lora', preload: true }],
    })
    expect(preloadsIn(html)).toEqual([expect.stringMatching(/lora-latin-400-normal/)])
    const { advice } = await fromGoogle('Nine', { weights: ['100 900'], preload: true })
    expect(advice).toEqual([expect.stringContaining('would preload 9 font files')])
  })

  test("a provider's headers and settings are kept, through the cache too", async () => {
    const server = await providers((_, response, { headers }) =>
      headers['x-key'] === 'secret' ? false : response.writeHead(403).end(),
    )
    const served = {
      weight: 400,
      src: [{ url: `${server.url}/files/latin-400-normal.woff2`, format: 'woff2' }],
      featureSettings: '"ss01" 1',
      variationSettings: '"opsz" 14',
      meta: { init: { headers: new Headers({ 'x-key': 'secret' }) } },
    }
    const provider = defineFontProvider('own', () => ({ resolveFont: () => ({ fonts: [served] }) }))
    const [root, fonts] = [site('Own'), [{ family: 'Own', provider: provider(), weights: [400] }]]
    const first = await buildWithVite(root, { fonts })
    expect(facesOf(first.css, 'Own')).toMatchObject([
      { 'font-feature-settings': '"ss01" 1', 'font-variation-settings': '"opsz" 14' },
    ])
    expect((await buildWithVite(root, { fonts })).css).toBe(first.css)
    expect(server.requests).toHaveLength(1)
  })
})

describe('downloads', () => {
  test('a second build needs no network, though the provider lacked a name', async () => {
    const server = await providers()
    const root = site('Served', { 'style.css': 'p{font-family:Served}h1{font-family:Nowhere}' })
    const autoFonts = {
      providers: [{ provider: 'google', providerOptions: { apiBase: server.url } }],
    }
    const first = await buildWithVite(root, { autoFonts })
    server.requests.length = 0
    expect((await buildWithVite(root, { autoFonts })).css).toBe(first.css)
    expect([server.requests, weightsIn(first.css, 'Served')]).toEqual([[], ['400', '700']])
  })

  test('the npm provider works offline from an installed package, and fails without', async () => {
    const build = family => buildWithVite(site(family), { fonts: [{ family, provider: 'npm' }] })
    expect(weightsIn((await build('Lora')).css, 'Lora')).toContain('400')
    await expect(build('Not Installed')).rejects.toThrow(/Not Installed/)
  })

  test.each([
    ['429', response => response.writeHead(429, { 'retry-after': '1' }).end()],
    ['an empty 200', response => response.end()],
    ['503', response => response.writeHead(503).end()],
  ])('%s is tried again', async (_, refuse) => {
    const server = await listen((_, response) =>
      server.requests.length === 1 ? refuse(response) : response.end(POPPINS),
    )
    onTestFinished(server.close)
    const { css, warnings } = await transformCss(face('Brand', `${server.url}/a.woff2`), {
      root: createProject(),
    })
    expect([warnings, server.requests.length]).toEqual([[], 2])
    expect(faceFor(css).ascent).toBeCloseTo(1.05, 2)
  })

  test('a proxy is used', async () => {
    const origin = await listen((_, response) => response.end(POPPINS))
    const tunnels = []
    const proxy = createServer().on('connect', ({ url }, socket) => {
      tunnels.push(url)
      socket.write('HTTP/1.1 200 OK\r\n\r\n')
      const onward = connect(new URL(origin.url).port, '127.0.0.1')
      for (const end of [socket, onward]) end.on('error', () => {})
      socket.pipe(onward).pipe(socket)
    })
    await once(proxy.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void (proxy.close(), origin.close()))
    for (const name of ['no_proxy', 'NO_PROXY', 'npm_config_no_proxy']) vi.stubEnv(name, '')
    vi.stubEnv('http_proxy', `http://127.0.0.1:${proxy.address().port}`)

    const { css } = await transformCss(face('Brand', 'http://fonts.test/a.woff2'), {
      root: createProject(),
    })
    expect(tunnels).toEqual(['fonts.test:80'])
    expect(faceFor(css).ascent).toBeCloseTo(1.05, 2)
  })

  test('a file URL with an encoded slash is a warning', async () => {
    const { warnings } = await transformCss(face('Brand', 'file:///a%2Fb.woff2'))
    expect(warnings).toMatchObject([{ message: expect.stringContaining('a%2Fb.woff2') }])
  })
})

test('under Nuxt 3, the public folder in `srcDir` is found', async () => {
  const rootDir = createProject({
    'src/public/brand.woff2': POPPINS,
    'main.js': 'import "./style.css"',
    'style.css': `${face('Brand', '/brand.woff2')} p { font-family: Brand }`,
  })
  // What Nuxt 3 hands to a module. The starter that the host tests build is Nuxt 4's.
  const app = { baseURL: '/', buildAssetsDir: '/_nuxt/', head: {} }
  const folders = { rootDir, srcDir: join(rootDir, 'src'), dir: { public: 'public' } }
  const nuxt = { options: { ...folders, _layers: [], app, nitro: {}, vite: {} }, hook() {} }
  await nuxtModule({}, nuxt)

  const plugin = nuxt.options.vite.plugins
  const { css, warnings } = await buildWithVite(rootDir, {}, { plugin, publicDir: false })
  expect(warnings).toEqual([])
  expect(faceFor(css).ascent).toBeCloseTo(1.05, 2)
})

test('processes that write one font at once all succeed, and leave it whole', async () => {
  const root = createProject({ 'a.woff2': POPPINS })
  const write = out => steadyfont(['subset', 'a.woff2', '--out', out], root)
  const results = await Promise.all(['alone', 'shared', 'shared', 'shared'].map(write))
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0])

  const contentsOf = out =>
    readdirSync(join(root, out)).map(name => [name, readFileSync(join(root, out, name))])
  expect(contentsOf('shared')).toEqual(contentsOf('alone'))
})
