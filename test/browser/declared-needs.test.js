// Declared fonts, held to what the rest of the site asks of them.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import * as fontkit from 'fontkit'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { face, facesOf } from '../support/css.js'
import { fontsource, OPENTYPE, POPPINS, variable } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn } from '../support/project.js'
import { serveProviders } from '../support/providers.js'
import { serveFolders } from '../support/server.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

const site = (css, files) =>
  createProject({
    'index.html': page('<p>Text</p>'),
    'main.js': 'import "./style.css"',
    'style.css': css,
    ...files,
  })
const weightsIn = (css, family) =>
  [...new Set(facesOf(css, family).map(each => each['font-weight']))].sort().join()
const fontsIn = out =>
  filesIn(out, /(?<!steadyfont-\w+)\.woff2$/).map(name => readFileSync(join(out, name)))

async function fromProvider(provider) {
  const server = await serveProviders()
  onTestFinished(server.close)
  return { provider, providerOptions: { apiBase: server.url } }
}

/** The settled page, and the size of each paragraph's content. */
async function drawn({ out }) {
  const server = await serveFolders([out])
  const tab = await browser.newPage()
  try {
    await tab.goto(server.url)
    const sizes = await tab.evaluate(async () => {
      document.body.getBoundingClientRect()
      await document.fonts.ready
      const boxes = [...document.querySelectorAll('p, i')].map(each => each.getBoundingClientRect())
      return boxes.map(({ width, height }) => [width, height])
    })
    return { sizes, picture: (await tab.screenshot()).toString('base64') }
  } finally {
    await tab.close()
    await server.close()
  }
}

describe.each([
  ['Vite', buildWithVite],
  ['webpack', buildWithWebpack],
])('%s', (_, build) => {
  const BODY = 'body { font-family: Poppins }\n'
  const options = { fonts: [{ family: 'Poppins', subsets: ['latin'] }], remote: false }
  const link = '<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Poppins">'

  test.each([
    [/style\.css:2:/, { 'style.css': BODY + face('Poppins', './a.woff2'), 'a.woff2': POPPINS }],
    [
      /poppins\/400\.css|main\.js:1:/,
      { 'main.js': 'import "@fontsource/poppins/400.css"; import "./style.css"' },
    ],
    [/index\.html/, { 'index.html': page('<p>Text</p>', link) }],
  ])('a family in `fonts` that %s also declares', async (place, files) => {
    const { warnings } = await build(site(BODY, files), options)
    expect(warnings).toEqual([expect.stringMatching(/"Poppins".*\[declared-twice]/)])
    expect(warnings[0]).toMatch(place)
  })

  test('a face of another weight is no copy', async () => {
    const css = `${BODY}${face('Poppins', './a.woff2', 'font-weight: 900')}b { font-weight: 900 }`
    const { warnings, advice } = await build(site(css, { 'a.woff2': POPPINS }), options)
    expect([warnings, advice]).toEqual([[], []])
  })

  const WEIGHTS = `${BODY}:root { --light: 300 } .a { font-weight: var(--light); font-style: italic }
    @media (min-width: 1px) { h1 { font: 600 2em Poppins } } code { font: 900 1em monospace }`

  test('`autoFonts` serves the weights that the CSS uses', async () => {
    const { css, warnings } = await build(site(WEIGHTS), { autoFonts: true })
    expect([weightsIn(css, 'Poppins'), warnings]).toEqual(['300,400,600,700', []])
    const light = facesOf(css, 'Poppins').filter(each => each['font-weight'] === '300')
    expect(light.map(({ style }) => style)).toContain('italic')
  })

  test('`fonts` gives advice on them, until it has `weights`', async () => {
    const { advice } = await build(site(WEIGHTS), { ...options, strict: true })
    expect(advice).toEqual([
      expect.stringMatching(/300 and 600.*\[300, 400, 600, 700].*\[weight-not-served]/),
    ])
    const fonts = [{ ...options.fonts[0], weights: [300, 400, 600, 700] }]
    expect((await build(site(WEIGHTS), { fonts })).advice).toEqual([])
  })

  test("Material Icons from a provider bring Google's class, which the site can overrule", async () => {
    const body = '<i class="material-icons">search</i><i class="material-icons big">home</i>'
    const root = site('.big { font-size: 48px }', { 'index.html': page(body) })
    const fonts = [{ family: 'Material Icons', ...(await fromProvider('googleicons')) }]
    const built = await build(root, { fonts })
    expect([built.warnings, built.advice]).toEqual([[], []])
    expect((await drawn(built)).sizes.flat()).toEqual([24, 24, 48, 48])
  })
})

test.each([
  ['Nine', '300,400,600,700'],
  ['Ranged', '300 700'],
  ['Served', '400,700'],
])('`autoFonts` asks a provider for the weights that %s has', async (family, weights) => {
  const root = site(`p { font: 300 1em ${family} } b { font-weight: 600 }`)
  const providers = [await fromProvider('google')]
  expect(weightsIn((await buildWithVite(root, { autoFonts: { providers } })).css, family)).toBe(
    weights,
  )
})

test('`autoFonts` serves a font that only an unedited script sets', async () => {
  const root = site('p { margin: 0 }', {
    'main.js': 'import "./style.css"; document.body.style.fontFamily = "Lora"',
  })
  expect(weightsIn((await buildWithVite(root, { autoFonts: true })).css, 'Lora')).toBe('400,700')
})

test("no advice on a weight that the family lacks, or that is another family's", async () => {
  const css = 'body { font-family: serif } .a { font-weight: 300 } h1 { font: 900 1em Lora }'
  expect((await buildWithVite(site(css), { fonts: [{ family: 'Lora' }] })).advice).toEqual([])
})

describe('`text` draws as the whole font does', () => {
  async function cutAndWhole(font, text, css, body) {
    const files = { 'index.html': page(body), 'a.woff2': font }
    const build = more =>
      buildWithVite(site(`body { font: 32px Brand, serif }${css}`, files), {
        fonts: [{ family: 'Brand', src: 'a.woff2', ...more }],
      })
    const [cut, whole] = [await build({ text }), await build()]
    const [after, before] = [await drawn(cut), await drawn(whole)]
    expect(after.sizes).toEqual(before.sizes)
    expect(after.picture === before.picture).toBe(true)
    return fontsIn(cut.out)[0]
  }

  test('ten icons by name, in under 8 kB', async () => {
    const names = 'home search menu close star star_half settings delete favorite 3d_rotation'
    const body = names.replace(/(\w+) ?/g, '<p>$1</p>')
    const cut = await cutAndWhole(
      fontsource('material-icons'),
      names.replaceAll(' ', ','),
      'p{float:left}',
      body,
    )
    expect(cut.length).toBeLessThan(8000)
  })

  test.each([
    ['Lora', fontsource('lora')],
    ['Inter', variable('inter')],
    ['Source Code Pro', OPENTYPE],
  ])('%s, under CSS that changes the text', async (_, font) => {
    const styles = [
      'text-transform: uppercase',
      'text-transform: lowercase',
      'text-transform: capitalize',
      'font-variant: small-caps',
      'font-variant-caps: all-small-caps',
      'font-variant-numeric: oldstyle-nums diagonal-fractions',
      'width: 5ch; overflow: hidden; white-space: nowrap; text-overflow: ellipsis',
      'width: 3em',
    ]
    const text = 'éffi\u00ADcient_Straße1/2'
    const body = styles.map(style => `<p style="${style}">${text}</p>`).join('')
    const cut = await cutAndWhole(font, text, 'p { margin: 0; width: max-content }', body)
    expect(fontkit.create(cut).hasGlyphForCodePoint('x'.codePointAt(0))).toBe(false)
  })
})

describe('`variationSettings`', () => {
  const build = entry =>
    buildWithVite(site(`p { font-family: ${entry.family} }`), { fonts: [entry] })

  test("takes effect, though Fontsource's default file lacks the axis", async () => {
    const entry = { family: 'Archivo', subsets: ['latin'], styles: ['normal'] }
    const narrow = await build({ ...entry, variationSettings: '"wdth" 62' })
    expect(narrow.warnings).toEqual([])
    expect(fontkit.create(fontsIn(narrow.out)[0]).directory.tables).toHaveProperty('fvar')
    expect((await drawn(narrow)).picture === (await drawn(await build(entry))).picture).toBe(false)
  })

  test('warns of an axis that no file has', async () => {
    const { warnings } = await build({ family: 'Lora', variationSettings: '"SOFT" 100' })
    expect(warnings).toEqual([expect.stringMatching(/SOFT.*`axes: .*\[axis-missing]/)])
  })
})

test('Google is asked as Chrome on Windows asks', async () => {
  const url = (await fromProvider('google')).providerOptions.apiBase
  const agents = []
  const real = fetch
  vi.stubGlobal('fetch', (input, init) => {
    const { hostname, search } = new URL(input)
    if (hostname === '127.0.0.1') return real(input, init)
    if (hostname === 'fonts.googleapis.com') {
      agents.push(new Headers(init.headers).get('user-agent'))
    }
    return real(`${url}/google/v1/${search ? `css${search}` : 'fonts'}`, init)
  })
  onTestFinished(vi.unstubAllGlobals)
  await buildWithVite(site('p { font-family: Served }'), {
    fonts: [{ family: 'Served', provider: 'google' }],
  })
  expect([...new Set(agents)]).toEqual([expect.stringMatching(/Windows NT 10.* Chrome\//)])
})
