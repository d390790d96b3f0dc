import { readFileSync } from 'node:fs'
import * as fontkit from 'fontkit'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { loadCold } from '../support/cold-load.js'
import { face, facesOf, using } from '../support/css.js'
import * as fonts from '../support/fonts.js'
import { fetchWithFontServices } from '../support/google.js'
import { launchChromium } from '../support/platforms.js'
import { createProject } from '../support/project.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

const EXACT = { fit: 'exact' }
const FAMILY = face('Brand', './400.woff2') + face('Brand', './700.woff2', 'font-weight: 700')
const FILES = { '400.woff2': fonts.POPPINS, '700.woff2': fonts.POPPINS_BOLD }
const SCRIPT = /<script[^>]*>for\(const f of document\.fonts\)/

const site = (head = '', css = FAMILY) =>
  createProject({
    ...FILES,
    'index.html': page(ARTICLE.repeat(3), head),
    'main.js': 'import "./style.css"',
    'style.css': `${css} body { font: 18px Brand, sans-serif; max-width: 65ch }`,
  })

function copiesIn(css) {
  return facesOf(css).flatMap(found => {
    const bytes = Buffer.from(/base64,([\w+/=]*)/.exec(found.src)?.[1] ?? '', 'base64')
    return bytes.length > 0 ? [{ ...found, bytes, font: fontkit.create(bytes) }] : []
  })
}

async function fit(bytes, options, descriptors) {
  const css = face('Brand', './a.font', descriptors) + using('Brand')
  const root = createProject({ 'a.font': bytes })
  return (await transformCss(css, { root, ...EXACT, ...options })).css
}

test.each([
  ['TrueType', fonts.LORA],
  ['CFF', fonts.OPENTYPE],
  ['variable', fonts.variable('inter')],
])('a copy of a %s font has its advances, and is the same each time', async (_, bytes) => {
  const css = await fit(bytes)
  const [[copy], original] = [copiesIn(css), fontkit.create(bytes)]
  const advance = (font, letter) =>
    font.glyphForCodePoint(letter.charCodeAt(0)).advanceWidth / font.unitsPerEm
  for (const letter of 'Hamburg0129“—') {
    expect(advance(copy.font, letter)).toBeCloseTo(advance(original, letter), 2)
  }
  expect(copy.bytes.length).toBeLessThan(4500)
  expect(await fit(bytes)).toBe(css)
})

test.each([EXACT, { safariLineHeight: true }])(
  '%o: a second run changes nothing',
  async options => {
    const root = createProject(FILES)
    const { css } = await transformCss(FAMILY + using('Brand'), { root, ...options })
    const again = await transformCss(css, { root, ...options })
    expect([again.css, again.warnings]).toEqual([css, []])
  },
)

test('it covers the characters that are added, and none that the font lacks', async () => {
  const [copy] = copiesIn(await fit(fonts.POPPINS, { exact: { characters: 'éЖ' } }))
  expect([...'eéñЖ'].map(copy.covers)).toEqual([true, true, false, false])
})

test('a colour font, and one that forbids embedding, get the balanced fit', async () => {
  const tables = fonts.tablesOf(await fonts.toTrueType(fonts.POPPINS))
  tables['OS/2'].writeUInt16BE(2, 8)
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  onTestFinished(() => log.mockRestore())
  for (const bytes of [fonts.packSfnt(tables), fonts.fontsource('bungee-spice')]) {
    expect(await fit(bytes, { report: true })).toBe(await fit(bytes, { fit: 'balanced' }))
  }
  expect(log.mock.calls.join()).toMatch(/embedding flags[^]*colour font/)
})

test('a copy keeps the notices and the embedding flags', async () => {
  const tables = fonts.tablesOf(fonts.OPENTYPE)
  tables['OS/2'].writeUInt16BE(8, 8)
  const [{ font }] = copiesIn(await fit(fonts.packSfnt(tables)))
  const original = fontkit.create(fonts.OPENTYPE)
  expect(original.getName('license')).toMatch(/Open Font License/)
  for (const notice of ['copyright', 'trademark', 'license', 'licenseURL']) {
    expect(font.getName(notice), notice).toBe(original.getName(notice))
  }
  expect(font['OS/2'].fsType.editable).toBe(true)
  expect(font.familyName).not.toMatch(/Source/)
})

test('the budget is kept, and goes to the body text first', async () => {
  const copiesWith = async budget =>
    copiesIn((await buildWithVite(site(), { ...EXACT, exact: { budget } })).css)
  expect(await copiesWith(0)).toEqual([])
  const copies = await copiesWith(2000)
  expect(copies.map(copy => copy['font-weight'])).toEqual(['400'])
  expect(copies[0].bytes.length).toBeLessThanOrEqual(2000)
})

describe('the choice of faces', () => {
  const weights = [300, 400, 500, 700, 900]
  const headed = (body = `<h1>A quiet place to work, by the sea</h1>${ARTICLE}`) =>
    createProject({
      ...FILES,
      'lora.woff2': fonts.LORA,
      'index.html': page(`<header class="hero">${body}</header>`),
      'main.js': 'import "./style.css"',
      'style.css': `${weights.map(each => face('Brand', './400.woff2', `font-weight: ${each}`)).join('')}
        ${face('Display', './lora.woff2', 'font-weight: 600')}
        body { font: 300 18px Brand, serif } .hero > h1 { font: 600 48px Display, serif }`,
    })
  const namesIn = css => copiesIn(css).map(copy => `${copy.family} ${copy['font-weight']}`)

  test('the headline and the body text come first, and unused weights get nothing', async () => {
    const names = namesIn((await buildWithVite(headed(), EXACT)).css)
    expect(names).toEqual(expect.arrayContaining(['Brand override 300', 'Display override 600']))
    expect(names).not.toContain('Brand override 900')
  })

  test('a headline needs few characters, so a small budget covers it', async () => {
    const { css } = await buildWithVite(headed(), { ...EXACT, exact: { budget: 2000 } })
    const copy = copiesIn(css).find(({ family }) => family === 'Display override')
    expect([...'AqZ'].map(copy.covers)).toEqual([true, true, false])
  })

  test('a list takes the place of the choice', async () => {
    const exact = { faces: ['brand 900', '"Display" 700'] }
    const { css, warnings } = await buildWithVite(headed(), { ...EXACT, exact })
    expect([namesIn(css), warnings]).toEqual([['Brand override 900', 'Display override 600'], []])
  })

  test('a slip in the list is told', async () => {
    const build = faces => buildWithVite(headed(), { ...EXACT, exact: { faces } })
    const { warnings } = await build(['Dispaly 600'])
    expect(warnings).toEqual([expect.stringMatching(/Did you mean "Display".*unknown-face/)])
    await expect(build(['Display'])).rejects.toThrow(/a family and a weight/)
  })
})

test.each([
  ['Poppins', fonts.POPPINS],
  ['Lora', fonts.LORA],
  ['Inter', fonts.variable('inter')],
])('a form field with no width keeps its size in %s', async (_, bytes) => {
  const root = createProject({
    'a.woff2': bytes,
    'index.html': page('<p>Name <input></p><textarea></textarea>'),
    'main.js': 'import "./style.css"',
    'style.css': `${face('Brand', './a.woff2')} * { font: 16px Brand, sans-serif }`,
  })
  const { out } = await buildWithVite(root, EXACT)
  const { before, after } = await swapInFolder(browser, out, { selector: 'input, textarea' })
  const changes = before.layout.map(({ width }, at) => Math.abs(width - after.layout[at].width))
  expect(changes).toHaveLength(2)
  expect(Math.max(...changes)).toBeLessThanOrEqual(1)
})

test('text that is trimmed to its capitals keeps its height', async () => {
  const css = `${FAMILY} h1, p { text-box: trim-both cap alphabetic }`
  const { out } = await buildWithVite(site('', css), EXACT)
  expect((await swapInFolder(browser, out)).moved).toBeLessThan(1)
})

test("a font from Adobe's kits gets the balanced fit, and the report says why", async () => {
  const kit = face('brand', 'https://use.typekit.net/af/1a/0000/30/l?fvd=n4&v=3')
  vi.stubGlobal('fetch', async url => new Response(/\.css$/.test(url) ? kit : fonts.POPPINS))
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  onTestFinished(() => void (vi.unstubAllGlobals(), log.mockRestore()))
  const root = site('<link rel="stylesheet" href="https://use.typekit.net/abc1def.css">', '')
  const { css, warnings } = await buildWithVite(root, { ...EXACT, report: true })
  expect([copiesIn(css), warnings]).toEqual([[], []])
  expect(facesOf(css, 'brand override').length).toBeGreaterThan(1)
  expect(log.mock.calls.join()).toMatch(/no copy, since its service licenses it for its own/)
})

test('a linked font is copied too', async () => {
  vi.stubGlobal('fetch', fetchWithFontServices(fetch))
  onTestFinished(() => vi.unstubAllGlobals())
  const link = '<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Lora">'
  const { css } = await buildWithVite(site(link, 'p { font-family: Lora }'), EXACT)
  expect(copiesIn(css).map(copy => copy.family)).toContain('Lora override')
})

describe.each([
  ['Vite', buildWithVite],
  ['webpack', buildWithWebpack],
])('%s', (_, build) => {
  test('a cold load is still from the first frame, and settles as it would', async () => {
    const plain = await loadCold(browser, (await build(site(), false)).out)
    const { out, warnings } = await build(site(), EXACT)
    const exact = await loadCold(browser, out)
    expect(warnings).toEqual([])
    expect(plain.shift).toBeGreaterThan(0.01)
    expect(exact.shift).toBeLessThanOrEqual(0.001)
    expect(exact.picture.equals(plain.picture)).toBe(true)
  })

  test('the script has the nonce and the name, and can be turned on and off', async () => {
    const options = { headScript: true, overrideName: family => `Spare ${family}` }
    const { html } = await build(site('<script nonce="abc"></script>'), options)
    expect(html).toMatch(/<script nonce="abc">for\(const f .*Spare /)
    expect((await build(site(), { ...EXACT, headScript: false })).html).not.toMatch(SCRIPT)
    expect((await build(site())).html).not.toMatch(SCRIPT)
  })
})

test('where a policy forbids `data:`, the installed font stands in', async () => {
  const { out } = await buildWithVite(site(), EXACT)
  const swap = await swapInFolder(browser, out, { policy: "font-src 'self'" })
  expect(swap.before.fonts[1].map(font => font.familyName)).toContain('Liberation Sans')
  expect(swap.overrideRendered).toBe(true)
})

test('a build with no page says once that it cannot add the script', async () => {
  const { warnings } = await buildWithWebpack(site(), EXACT, { html: false })
  expect(warnings).toEqual([expect.stringContaining('cannot add the script')])
})

test('the commands offer it', async () => {
  const { out } = await buildWithVite(site(), false)
  const html = () => readFileSync(`${out}/index.html`, 'utf8')
  await steadyfont(['apply', 'dist', '--fit', 'exact'], `${out}/..`)
  const once = html()
  await steadyfont(['apply', 'dist', '--fit', 'exact'], `${out}/..`)
  expect([SCRIPT.test(once), html()]).toEqual([true, once])

  const { stdout, stderr } = await steadyfont(['css', '400.woff2', '--fit', 'exact'], `${out}/..`)
  expect([copiesIn(stdout).length, SCRIPT.test(stderr)]).toEqual([1, true])
})
