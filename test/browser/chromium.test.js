// Real builds in a real browser, with the font responses held back and then let in.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { face } from '../support/css.js'
import {
  fontsource,
  LORA,
  packageFile,
  POPPINS,
  POPPINS_BOLD,
  POPPINS_ITALIC,
  variable,
} from '../support/fonts.js'
import { launchChromium, NOTO } from '../support/platforms.js'
import { createProject } from '../support/project.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE, PARAGRAPHS } from '../support/texts.js'

const BRAND =
  face('Brand', './400.woff2') +
  face('Brand', './700.woff2', 'font-weight: 700') +
  face('Brand', './italic.woff2', 'font-style: italic')
const FILES = {
  '400.woff2': POPPINS,
  '700.woff2': POPPINS_BOLD,
  'italic.woff2': POPPINS_ITALIC,
  'main.js': 'import "./style.css"',
}
const LINE = PARAGRAPHS[2]
const browsers = {}

beforeAll(async () => {
  for (const platform of ['desktop', 'android', 'linux']) {
    browsers[platform] = await launchChromium(platform, [`${NOTO}/NotoNaskhArabic-Regular.ttf`])
  }
})
afterAll(() => Promise.all(Object.values(browsers).map(browser => browser.close())))

async function swap(
  css,
  body,
  { options, platform = 'desktop', build = buildWithVite, files, ...settings } = {},
) {
  const { out, warnings } = await build(
    createProject({ ...FILES, ...files, 'style.css': css, 'index.html': page(body) }),
    options,
  )
  return { warnings, ...(await swapInFolder(browsers[platform], out, settings)) }
}

const widthErrors = ({ before, after }) =>
  before.layout.map((box, index) => Math.abs(box.textWidth / after.layout[index].textWidth - 1))

describe.each(['desktop', 'android', 'linux'])('on %s', platform => {
  test.each([
    ['Vite', buildWithVite],
    ['webpack', buildWithWebpack],
  ])('a page built by %s jumps without the plugin and not with it', async (_, build) => {
    const css = `${BRAND} body { font-family: Brand, sans-serif }`
    const [plain, fitted] = [
      await swap(css, ARTICLE, { platform, build, options: false }),
      await swap(css, ARTICLE, { platform, build }),
    ]
    expect([plain.overrideRendered, fitted.overrideRendered]).toEqual([false, true])
    expect(plain.moved).toBeGreaterThan(30)
    expect(plain.shift).toBeGreaterThan(0.01)
    expect(fitted.moved).toBe(0)
    expect(fitted.shift).toBeLessThan(0.001)
  })

  test('bold, italic, capitals and figures keep their width, in the real system faces', async () => {
    const lines = [
      `<p>${LINE}`,
      `<p style="font-weight:700">${LINE}`,
      `<p style="font-style:italic">${LINE}`,
      `<p>${LINE.toUpperCase()}`,
      '<p>1,234.50 6,789.00 2,468.13 9,753.10',
    ]
    const css = `${BRAND} p { font-family: Brand; white-space: nowrap }`
    // A script writes them, so that the fit cannot lean towards these very lines.
    const write = `document.body.innerHTML = ${JSON.stringify(lines.join(''))}`
    const files = { 'main.js': `import "./style.css"; ${write}` }
    const swapWith = fit => swap(css, '', { platform, files, options: { fit } })
    expect(Math.max(...widthErrors(await swapWith('tight')))).toBeLessThan(0.025)

    // Poppins has capitals so narrow that the default fit gives up some width to stay even.
    const result = await swapWith('balanced')
    const [regular, bold, italic, capitals, figures] = widthErrors(result)
    const withOneScale = widthErrors(await swapWith('simple'))
    expect(Math.max(regular, bold, italic)).toBeLessThan(0.025)
    expect(capitals).toBeLessThan(0.65 * withOneScale[3])
    expect(figures).toBeLessThan(0.04)
    expect(
      result.before.fonts.slice(1, 3).map(([font]) => /Bold|Italic/.exec(font.postScriptName)?.[0]),
    ).toEqual(['Bold', 'Italic'])
  })

  test('serif and fixed-pitch fonts get their own kind, and a column in ch keeps its width', async () => {
    const css = `${face('Text', './lora.woff2')}${face('Code', './mono.woff2')} p { font-family: Text; width: 65ch } .code { font-family: Code }`
    const result = await swap(css, `<p>${LINE}<p class="code">${LINE}`, {
      platform,
      files: { 'lora.woff2': LORA, 'mono.woff2': fontsource('jetbrains-mono') },
    })
    expect(result.before.fonts.map(([font]) => /Serif|Mono/.exec(font.familyName)?.[0])).toEqual([
      'Serif',
      'Mono',
    ])
    for (const [index, box] of result.before.layout.entries()) {
      expect(Math.abs(box.width - result.after.layout[index].width)).toBeLessThan(1)
    }
    expect(result.moved).toBe(0)
  })
})

test.each(['font-weight: 100 900', ''])(
  'a variable font whose default is Thin holds at each weight, given %j',
  async descriptor => {
    const body = [200, 400, 600, 800]
      .map(weight => `<p style="font-weight:${weight}">${LINE}`)
      .join('')
    const result = await swap(
      `${face('Brand', './raleway.woff2', descriptor)} p { font-family: Brand; white-space: nowrap }`,
      body,
      { files: { 'raleway.woff2': variable('raleway') } },
    )
    expect(Math.max(...widthErrors(result))).toBeLessThan(0.015)
    expect(result.moved).toBe(0)
  },
)

test('an ascent that lands on half a pixel rounds as in the web font, at every scale', async () => {
  const lines = [200, 300, 400, 500, 600, 700, 800].flatMap(weight =>
    [16, 48].map(size => `<p style="font-weight: ${weight}; font-size: ${size}px">a few words`),
  )
  const css = `${face('Brand', './inter.woff2', 'font-weight: 100 900')} p { font-family: Brand }`
  const write = `document.body.innerHTML = ${JSON.stringify(lines.join(''))}`
  const files = {
    'inter.woff2': variable('inter', 'latin-opsz-normal'),
    'main.js': `import "./style.css"; ${write}`,
  }
  for (const platform of ['desktop', 'android']) {
    expect((await swap(css, '', { platform, files })).moved).toBe(0)
  }
})

test("the fallback follows the author's own adjustments", async () => {
  const result = await swap(
    `${face('Brand', './400.woff2', 'size-adjust: 125%; ascent-override: 150%')} p { font-family: Brand; white-space: nowrap }`,
    `<p>${LINE}<p>${LINE}`,
  )
  expect(Math.max(...widthErrors(result))).toBeLessThan(0.015)
  expect(result.moved).toBe(0)
})

describe('once the fonts have loaded, the page is pixel for pixel the same', () => {
  const css = `${BRAND}${face('Arabic', './arabic.woff2')}${face('Icons', './icons.woff2')}${face('Wide', './raleway.woff2', 'font-weight: 100 900')}
    ${face('Figures', './400.woff2', 'unicode-range: U+30-39')} ${face('Partial', './400.woff2')}
    body { font-family: Brand, serif } .arabic { font-family: Arabic, Brand, serif } .icons { font-family: Icons, serif } .wide { font-family: Wide, Brand, serif }
    .figures { font-family: Figures, serif } .partial { font-family: Partial, serif; width: 40ch; padding: 2ex 1cap }`
  const body = `${ARTICLE}<p>Ελληνικά, русский, ąčę, tiếng Việt → ≠ <b><i>made bold</i></b> <span style="font-variant:small-caps">Small caps</span> e\u0301 soft&shy;hyphen a\u2009b\u2011c
    <p class="arabic">مرحبا بالعالم and Latin, 123<p class="icons">\uF015 home<p class="wide" style="font-weight:650">Variable Ωμέγα<p class="figures">Only 2026 changes
    <p class="partial"><b>No bold</b> <i>and no italic</i> ${LINE}<p><input value="Field" style="font:inherit">`
  const files = {
    'arabic.woff2': fontsource('noto-sans-arabic', 'arabic-400-normal'),
    'icons.woff2': packageFile('font-awesome/fonts/fontawesome-webfont.woff2'),
    'raleway.woff2': variable('raleway'),
  }

  test.each([
    ['Vite', {}, buildWithVite],
    ['Vite', { fit: 'simple' }, buildWithVite],
    ['Vite', { fit: 'tight', safariLineHeight: true }, buildWithVite],
    ['webpack', {}, buildWithWebpack],
  ])('under %s with %j', async (_, options, build) => {
    const [plain, fitted] = [
      await swap(css, body, { files, build, options: false, screenshot: true }),
      await swap(css, body, { files, build, options, screenshot: true }),
    ]
    expect(fitted.loaded).toContain('Brand override')
    expect(fitted.after).toEqual(plain.after)
    expect(fitted.picture.equals(plain.picture)).toBe(true)
    expect(fitted.requests.sort()).toEqual(plain.requests.sort())
  })
})
