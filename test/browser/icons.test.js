// Icon fonts get a stand-in, which holds each icon's room from the first frame.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { createInstance } from '../../src/adapters/instance.ts'
import { vitePlugin } from '../../src/adapters/vite/plugin.ts'
import { makeStandIn } from '../../src/fit/stand-in.ts'
import { openFont } from '../../src/metrics/font-file.ts'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { loadCold } from '../support/cold-load.js'
import { face } from '../support/css.js'
import { fontsource, packageFile, packSfnt, tablesOf } from '../support/fonts.js'
import { fetchWithFontServices } from '../support/google.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn, readAll, writeFiles } from '../support/project.js'
import { isWebFont, serveFolders } from '../support/server.js'
import { swapInFolder } from '../support/swap.js'

let browser
beforeAll(async () => {
  browser = await launchChromium()
  vi.stubGlobal('fetch', fetchWithFontServices(fetch))
})
afterAll(() => (vi.unstubAllGlobals(), browser.close()))

const STAND_IN = /steadyfont-[\w-]+\.woff2$/
const OWN_ONLY = "default-src 'self'"
const WITH_GOOGLE = `${OWN_ONLY} https://fonts.googleapis.com https://fonts.gstatic.com`
const LINK =
  '<link rel="stylesheet" href="https://fonts.googleapis.com/icon?family=Material+Icons">'
const MATERIAL = `${face('Material Icons', './icons.woff2', 'font-display: block')}
  .material-icons { font: 24px/1 "Material Icons"; display: inline-block; white-space: nowrap }`
const ROWS = ['picture_as_pdf', 'add', '3d_rotation']
  .map(
    name => `<p><i class="material-icons">${name}</i> Save this page to read it on the train</p>`,
  )
  .join('')
  .repeat(5)

const site = ({ css = MATERIAL, head = '', body = ROWS, font = fontsource('material-icons') }) =>
  createProject({
    'icons.woff2': font,
    'index.html': page(body, head),
    'main.js': 'import "./style.css"',
    'style.css': `${css} body { font: 18px Arial }`,
  })

async function applied(root, options) {
  const { out } = await buildWithVite(root, false)
  const { stderr } = options ? await steadyfont(['apply', out, '--strict'], root) : {}
  expect(stderr ?? '').not.toContain('troubleshooting')
  return { out, warnings: [], advice: [], html: readAll(out, /\.html$/) }
}

async function expectStillFromFirstFrame(build, files, policy) {
  const plain = await loadCold(browser, (await build(site(files), false)).out, { policy })
  const { out, html, warnings, advice } = await build(site(files), {})
  const fitted = await loadCold(browser, out, { policy })
  expect([warnings, advice, fitted.errors]).toEqual([[], [], []])
  expect(html.match(/<script/g)).toHaveLength(1)
  expect(plain.shift).toBeGreaterThan(0.01)
  expect(fitted.shift).toBeLessThanOrEqual(plain.shift / 10)
  expect(fitted.picture.equals(plain.picture)).toBe(true)
  expect(fitted.requests.filter(url => STAND_IN.test(url))).toHaveLength(1)
}

describe.each([
  ['Vite', buildWithVite],
  ['webpack', buildWithWebpack],
])('%s', (_, build) => {
  test('ligatures from a file', () => expectStillFromFirstFrame(build, {}, OWN_ONLY))

  test("ligatures from Google's link", () =>
    expectStillFromFirstFrame(build, { css: '', head: LINK }, WITH_GOOGLE))

  test("ligatures from Google's import", () => {
    const css = '@import url(https://fonts.googleapis.com/icon?family=Material+Icons);'
    return expectStillFromFirstFrame(build, { css }, WITH_GOOGLE)
  })
})

test('`apply` gives them one too', () => expectStillFromFirstFrame(applied, {}, OWN_ONLY))

test("the site's own font for the icon class still wins over a linked one", async () => {
  const files = { css: '.material-icons { font-family: monospace }', head: LINK }
  const [plain, fitted] = [
    await buildWithVite(site(files), false),
    await buildWithVite(site(files), {}),
  ]
  const { picture } = await loadCold(browser, fitted.out)
  expect(picture.equals((await loadCold(browser, plain.out)).picture)).toBe(true)
})

test.each([
  [
    'Font Awesome',
    'font-awesome/fonts/fontawesome-webfont.woff2',
    [0xf0c9, 0xf104, 0xf0c0, 0xf142],
  ],
  ['Bootstrap Icons', 'bootstrap-icons/font/fonts/bootstrap-icons.woff2', [0xf425, 0xf52a]],
])('%s keeps its widths and heights, under any name', async (_, file, codes) => {
  const body = codes.map(code => `<p><i>&#${code};</i></p>`).join('')
  const css = `${face('Pictures', './icons.woff2')} i { font: 100px Pictures; display: inline-block }`
  const { out } = await buildWithVite(site({ body, css, font: packageFile(file) }), {})
  const { before, after } = await swapInFolder(browser, out, { selector: 'i' })
  expect(before.layout).toHaveLength(codes.length)
  before.layout.forEach(({ width, height }, at) => {
    expect(Math.abs(width / after.layout[at].width - 1)).toBeLessThan(0.02)
    expect(height).toBe(after.layout[at].height)
  })
  const [standIn] = filesIn(out, STAND_IN)
  expect(readFileSync(join(out, standIn)).length).toBeLessThanOrEqual(3000)
})

test('a stand-in for thousands of icons beyond U+FFFF is one that the browser takes', async () => {
  const advances = new Map(Array.from({ length: 7500 }, (_, at) => [0xf0001 + at, 1]))
  const vertical = { ascent: 0.875, descent: 0.125, lineGap: 0 }
  const bytes = await makeStandIn({ unitsPerEm: 512, vertical, advances })
  const tab = await browser.newPage()
  onTestFinished(() => tab.close())
  async function widthIn(file) {
    document.fonts.add(await new FontFace('StandIn', Uint8Array.from(file)).load())
    const context = document.createElement('canvas').getContext('2d')
    context.font = '40px StandIn'
    return context.measureText('\u{F1000}').width
  }
  expect(await tab.evaluate(widthIn, [...bytes])).toBe(40)
  expect(bytes.length).toBeLessThanOrEqual(3000)
})

test('a font whose ligatures cannot be read still gets one for its characters', async () => {
  const tables = tablesOf(packageFile('font-awesome/fonts/fontawesome-webfont.ttf'))
  const GSUB = Buffer.from([0, 1, 0, 0, 0, 0, 0, 0, 0xff, 0xff])
  const { out } = await buildWithVite(site({ font: packSfnt({ ...tables, GSUB }) }), {})
  expect(filesIn(out, STAND_IN)).toHaveLength(1)
})

test('if the font never comes, each icon shows the same mark', async () => {
  const css = `${MATERIAL} p { margin: 0; line-height: 30px }`
  const { out } = await buildWithVite(site({ css }), {})
  const server = await serveFolders([out])
  const tab = await browser.newPage()
  onTestFinished(() => Promise.all([tab.close(), server.close()]))
  await tab.route(
    url => isWebFont(url.pathname),
    route => route.abort(),
  )
  await tab.goto(server.url, { waitUntil: 'networkidle' })
  const pictureOf = async at => (await tab.locator('i').nth(at).screenshot()).toString('base64')
  const marks = [await pictureOf(0), await pictureOf(1), await pictureOf(2)]
  expect(new Set(marks).size).toBe(1)
  await tab.addStyleTag({ content: 'i { color: transparent }' })
  expect(await pictureOf(0)).not.toBe(marks[0])
})

test.each([
  ['the option is off', {}, { iconStandIns: false }],
  ['the family is ignored', {}, { ignoreFamilies: ['Material Icons'] }],
  ['no stack names it', { css: face('Material Icons', './icons.woff2') }, {}],
  ['it is for emoji', { font: fontsource('noto-emoji', 'emoji-400-normal') }, {}],
  ['it is for maths', { font: packageFile('katex/dist/fonts/KaTeX_Size1-Regular.woff2') }, {}],
  [
    "the page's policy forbids the site's own fonts",
    { head: '<meta http-equiv="Content-Security-Policy" content="font-src https://cdn.example">' },
    {},
  ],
])('there is none where %s', async (_, files, options) => {
  const { out, css, html, warnings } = await buildWithVite(site(files), options)
  expect([filesIn(out, STAND_IN), warnings]).toEqual([[], []])
  expect(css + html).not.toMatch(/override|preload/)
})

test('a build with no page adds none, since nothing could preload it', async () => {
  const { out, css } = await buildWithWebpack(site({}), {}, { html: false })
  expect([filesIn(out, STAND_IN), css.includes('override')]).toEqual([[], false])
})

test("under a framework's head there is one only if the script will load it", async () => {
  async function countWith(options) {
    const plugin = vitePlugin(createInstance(options, { project: { head: 'framework' } }))
    return filesIn((await buildWithVite(site({}), options, { plugin })).out, STAND_IN).length
  }
  expect([await countWith({}), await countWith({ headScript: true })]).toEqual([0, 1])
})

test('the summary names it', async () => {
  const { said } = await buildWithVite(site({}), {})
  expect(said).toEqual([expect.stringMatching(/icons of "Material Icons" a stand-in \(\d\.\d kB/)])
})

async function widthsAround(files) {
  const widthsWith = async options => {
    const { out } = await buildWithVite(site(files), options)
    const { before, after } = await swapInFolder(browser, out, { selector: 'i, input' })
    return before.layout.map(({ width }, at) => Math.abs(width - after.layout[at].width))
  }
  return { plain: await widthsWith(false), fitted: await widthsWith({}) }
}

describe('words that are not one known name', () => {
  const WORDS = ['starstarstarstar_half', 'no_such_icon', 'Search', 'homepage', 'search']

  test('take their true width where the page has them', async () => {
    const body = WORDS.map(word => `<p><i class="material-icons">${word}</i></p>`).join('')
    const { plain, fitted } = await widthsAround({ body })
    expect(Math.min(...plain)).toBeGreaterThan(5)
    expect(fitted).toEqual(WORDS.map(() => 0))
  })

  test('are no worse where a script puts them together', async () => {
    const words = [
      '"home"',
      '"star".repeat(4)',
      '"home" + "page"',
      '"qw" + "jz".repeat(3)',
      '"shopping" + "_cart"',
    ]
    const script = `for (const word of [${words}]) {
      const icon = document.body.appendChild(document.createElement('i'))
      Object.assign(icon, { className: 'material-icons', textContent: word })
    }`
    const { plain, fitted } = await widthsAround({ body: `<script>${script}</script>` })
    expect(fitted[0]).toBe(0)
    expect(fitted.slice(1)).toEqual(plain.slice(1))
  })
})

test('a field in an icon font is as wide as it will be', async () => {
  const css = `${face('FontAwesome', './icons.woff2')} input { font-family: FontAwesome, Arial }`
  const font = packageFile('font-awesome/fonts/fontawesome-webfont.woff2')
  const { plain, fitted } = await widthsAround({ css, font, body: '<input value="&#xf002;">' })
  expect(plain[0]).toBeGreaterThan(10)
  expect(fitted[0]).toBeLessThanOrEqual(1)
})

test('a site that names a thousand icons gets 3 kB, with those of its page first', async () => {
  const names = (await openFont(fontsource('material-icons'))).ligatures().length
  const everyName = Object.keys(
    JSON.parse(packageFile('bootstrap-icons/font/bootstrap-icons.json')),
  )
  const root = site({})
  writeFiles(root, { 'names.js': JSON.stringify(everyName.flatMap(name => name.split('-'))) })
  const { out } = await buildWithVite(root, {})
  expect(names).toBeGreaterThan(1000)
  expect(readFileSync(join(out, filesIn(out, STAND_IN)[0])).length).toBeLessThanOrEqual(3000)
  expect((await swapInFolder(browser, out, { selector: 'p' })).shift).toBe(0)
})

describe.each([
  ['Vite', buildWithVite],
  ['webpack', buildWithWebpack],
  ['style-loader', (root, options) => buildWithWebpack(root, options, { styleLoader: true })],
  ['`apply`', applied],
])('under %s', (_, build) => {
  test('icons whose stylesheet is in a lazy chunk hold still', async () => {
    const write = `document.body.insertAdjacentHTML('afterbegin', ${JSON.stringify(ROWS)})`
    const lazy = root =>
      writeFiles(root, {
        'main.js': 'import("./view.js")',
        'view.js': `import "./style.css"; ${write}`,
      })
    const shiftWith = async options => {
      const { out } = await build(lazy(site({ body: '' })), options)
      return (await swapInFolder(browser, out, { selector: 'p' })).shift
    }
    const plain = await shiftWith(false)
    expect(plain).toBeGreaterThan(0.005)
    expect(await shiftWith({})).toBeLessThanOrEqual(plain / 10)
  })
})

test("`apply` preloads the stand-in of a stylesheet that a page's script names, and claims no other", async () => {
  const files = { 'icons.woff2': fontsource('material-icons'), 'icons.css': MATERIAL }
  const run = async head => {
    const root = createProject()
    writeFiles(join(root, 'site'), { ...files, 'index.html': page(ROWS, head) })
    const { stderr } = await steadyfont(['apply', 'site'], root)
    return [/preload/.test(readAll(join(root, 'site'), /html$/)), /stand-in/.test(stderr)]
  }
  expect(await run('<script>load("/icons.css")</script>')).toEqual([true, true])
  expect(await run('')).toEqual([false, false])
})

test('an icon font under any name gets no line about faces that the site already has', async () => {
  const css = MATERIAL.replaceAll('Material Icons', 'feather')
  const { said } = await buildWithVite(site({ css }), {})
  expect(said).toEqual([
    expect.stringMatching(/\] Gave the icons of "feather" a stand-in \S+ kB\)\.$/),
  ])
})

test('an icon font that is linked at `latest` gets advice to pin its version', async () => {
  const server = await serveFolders([createProject({ 'latest/icons.css': MATERIAL })])
  onTestFinished(server.close)
  const head = `<link rel="stylesheet" href="${server.url}/latest/icons.css">`
  const { advice, warnings } = await buildWithVite(site({ css: '', head }), {})
  expect([advice, warnings]).toEqual([
    [expect.stringMatching(/^.*index.html:1:.*version-not-pinned/)],
    [],
  ])
})
