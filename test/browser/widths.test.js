// The fallback looks even, and follows the settings and the scripts that change widths.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import { buildWithVite, page } from '../support/bundlers.js'
import { face, faceFor, facesOf, using } from '../support/css.js'
import { fontsource, variable } from '../support/fonts.js'
import { launchChromium, NOTO } from '../support/platforms.js'
import { createProject } from '../support/project.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE, PARAGRAPHS } from '../support/texts.js'

const SCRIPT_FONTS = ['NaskhArabic', 'SansHebrew', 'SansThai', 'SansDevanagari']
let browser
beforeAll(async () => {
  const files = SCRIPT_FONTS.map(name => `${NOTO}/Noto${name}-Regular.ttf`)
  browser = await launchChromium('android', files)
})
afterAll(() => browser.close())

async function fit(id, rules = using('Brand'), descriptors = '') {
  const root = createProject({ 'a.woff2': fontsource(id) })
  return (await transformCss(face('Brand', './a.woff2', descriptors) + rules, { root })).css
}

async function swap(css, body, options = {}, expectedWarnings = []) {
  const files = { 'index.html': page(body), 'main.js': 'import "./style.css"', 'style.css': css }
  const settings = { build: { assetsInlineLimit: 0 } }
  const { out, warnings } = await buildWithVite(createProject(files), options, settings)
  expect(warnings).toEqual(expectedWarnings)
  const swapped = await swapInFolder(browser, out, { screenshot: true })
  const [[before], [after]] = [swapped.before.layout, swapped.after.layout]
  return { ...swapped, widthError: Math.abs(before.textWidth / after.textWidth - 1) }
}

const oneLine = text => `<p style="white-space: nowrap">${text}</p>`
const scalesOf = (css, text) => [...text].map(character => faceFor(css, character).scale)
const spread = scales => Math.max(...scales) / Math.min(...scales)

describe.each(['poppins', 'dm-sans', 'playfair-display', 'oswald', 'raleway', 'dancing-script'])(
  '%s',
  id => {
    test('digits share a scale, or with `ch` stay within 6%, and capitals stay large', async () => {
      const plain = await fit(id)
      const withCh = await fit(id, 'p { font-family: Brand; max-width: 65ch }')
      expect(spread(scalesOf(plain, '0123456789$%'))).toBe(1)
      expect(spread(scalesOf(plain, '1e'))).toBeLessThan(1.251)
      expect(spread(scalesOf(withCh, '0123456789'))).toBeLessThanOrEqual(1.0601)
      for (const css of [plain, withCh]) {
        const [capitals, small] = [scalesOf(css, 'TPIMW'), scalesOf(css, 'helanim')]
        expect(Math.min(...capitals) / Math.max(...small)).toBeGreaterThanOrEqual(0.8999)
        expect(Math.min(...scalesOf(css, ',.:')) / Math.max(...small)).toBeGreaterThan(0.749)
      }
    })

    test('an optional face has one scale', async () => {
      const css = await fit(id, undefined, 'font-display: optional')
      expect(spread(scalesOf(css, 'The Plan: $1,080'))).toBe(1)
    })
  },
)

describe('under `font-size-adjust`', () => {
  const adjusted = family => `@import "@fontsource/${family.toLowerCase()}/400.css";
    body { font: 20px ${family}, sans-serif; font-size-adjust: .52 }`

  test('a font whose widths are out of reach is left alone, with a warning', async () => {
    const plain = await swap(adjusted('Oswald'), ARTICLE, false)
    const warning = expect.stringMatching(/Oswald.*font-size-adjust.*fit: 'exact'/)
    const fitted = await swap(adjusted('Oswald'), ARTICLE, {}, [warning])
    expect(fitted.moved).toBe(plain.moved)
    expect(fitted.picture.equals(plain.picture)).toBe(true)
  })

  test('so is one that could gain only heights, on a page with a `line-height`', async () => {
    const css = `${adjusted('Poppins').replace('.52', 'from-font')} html { line-height: 1.5 }`
    const plain = await swap(css, ARTICLE, false)
    const fitted = await swap(css, ARTICLE, {}, [
      expect.stringMatching(/Poppins.*font-size-adjust/),
    ])
    expect(fitted.picture.equals(plain.picture)).toBe(true)
  })

  test('the exact fit holds it still', async () => {
    const exact = await swap(adjusted('Oswald'), ARTICLE, { fit: 'exact' })
    expect(exact.moved).toBeLessThan(1)
  })

  test('a font whose heights are further off than its widths gets them', async () => {
    const lines = oneLine('One line').repeat(8)
    expect((await swap(adjusted('Poppins'), lines, false)).moved).toBeGreaterThan(10)
    expect((await swap(adjusted('Poppins'), lines)).moved).toBeLessThan(1)
  })
})

test('letters in an inline font are not taken for the `ch` unit', async () => {
  const css = await fit('poppins', `${using('Brand')} a { background: url(data:,A/0ch/A) }`)
  expect(spread(scalesOf(css, '01'))).toBe(1)
})

test.each(['75%', '100%', '125%'])('a width axis at %s', async stretch => {
  const css = `@import "@fontsource-variable/archivo/wdth.css";
    p { font-family: "Archivo Variable"; font-stretch: ${stretch} }`
  expect((await swap(css, oneLine(PARAGRAPHS[0]))).widthError).toBeLessThan(0.04)
})

test('a variable Roboto draws each weight as wide as the static one that older phones have', async () => {
  const phone = await launchChromium('variable-android')
  onTestFinished(() => phone.close())
  const styles = ['200', '400', '500', '700', '900', 'italic 400', 'italic 700']
  const lines = styles.map(style => `<p style="font: ${style} 20px Brand">${PARAGRAPHS[0]}</p>`)
  const css = ['normal', 'italic'].map(style =>
    face('Brand', `./${style}.woff2`, `font-weight: 100 900; font-style: ${style}`),
  )
  const { out } = await buildWithVite(
    createProject({
      'normal.woff2': variable('raleway'),
      'italic.woff2': variable('raleway', 'latin-wght-italic'),
      'index.html': page(lines.join('')),
      'main.js': 'import "./style.css"',
      'style.css': `${css.join('')} p { white-space: nowrap }`,
    }),
  )
  const [older, newer] = [await swapInFolder(browser, out), await swapInFolder(phone, out)]
  expect(newer.before.layout).toHaveLength(styles.length)
  for (const [index, { textWidth }] of newer.before.layout.entries()) {
    expect(textWidth / older.before.layout[index].textWidth, styles[index]).toBeCloseTo(1, 2)
    expect(Math.abs(textWidth / newer.after.layout[index].textWidth - 1)).toBeLessThan(0.02)
  }
})

test('tabular figures, set on the whole page', async () => {
  const css = `@import "@fontsource/inter/400.css";
    body { font-family: Inter; font-variant-numeric: tabular-nums }`
  expect((await swap(css, oneLine('1111171119111211'))).widthError).toBeLessThan(0.03)
})

test.each([
  ['Cairo', 'ذهبت إلى السوق في الصباح واشتريت الخبز والفاكهة ثم عدت إلى البيت قبل أن تشتد الحرارة'],
  ['Heebo', 'הלכתי בבוקר לשוק וקניתי לחם ופירות ואחר כך חזרתי הביתה לפני שהתחיל לרדת גשם'],
  ['Sarabun', 'เมื่อเช้านี้ฉันไปตลาดเพื่อซื้อข้าวและผลไม้ แล้วกลับบ้านก่อนที่ฝนจะตกหนัก'],
  ['Hind', 'आज सुबह मैं बाज़ार गया और रोटी और फल खरीदकर बारिश शुरू होने से पहले घर लौट आया'],
])('%s is fitted in its own script', async (family, text) => {
  const css = `@import "@fontsource/${family.toLowerCase()}/400.css"; p { font: 40px ${family} }`
  const body = oneLine(text).repeat(6)
  const [plain, fitted] = [await swap(css, body, false), await swap(css, body)]
  expect(plain.moved).toBeGreaterThan(3)
  expect(fitted.moved).toBeLessThan(1)
  expect(fitted.widthError).toBeLessThan(0.04)
  expect(fitted.picture.equals(plain.picture)).toBe(true)
})

test('one face draws all of a joining script, in a font that has nothing else', async () => {
  const root = createProject({ 'a.woff2': fontsource('cairo', 'arabic-400-normal') })
  const { css, warnings } = await transformCss(face('Brand', './a.woff2') + using('Brand'), {
    root,
  })
  const drawing = new Set([...'ابتثجحخدسشعغفقكلمنهوي'].map(letter => faceFor(css, letter).text))
  expect([warnings, drawing.size]).toEqual([[], 1])
})

test('CJK gets its heights', async () => {
  const root = createProject({ 'a.woff2': fontsource('m-plus-1p', 'japanese-400-normal') })
  const { css } = await transformCss(face('Brand', './a.woff2') + using('Brand'), { root })
  const kana = facesOf(css, 'Brand override').find(found => found.covers('の'))
  expect(kana.locals.join()).toMatch(/Noto Sans CJK/)
  expect([kana.scale, kana.ascent]).toEqual([1, expect.closeTo(1.075, 2)])
})
