// A cut font draws as the original does: for real fonts and random text, in three engines.
import fc from 'fast-check'
import { create } from 'fontkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { buildWithVite, page } from '../support/bundlers.js'
import { face } from '../support/css.js'
import { launchFirefox } from '../support/firefox.js'
import { fontsource, LORA, OPENTYPE, packageFile, variable } from '../support/fonts.js'
import { visit } from '../support/optimized.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn } from '../support/project.js'
import { serveFolders } from '../support/server.js'
import { launchWebKit } from '../support/webkit.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

const JAPANESE = fontsource('m-plus-1p', 'japanese-400-normal')
const DEJAVU = packageFile('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')
const STYLES = [
  '',
  'text-transform: uppercase',
  'text-transform: capitalize; font-weight: 700',
  'font-variant: small-caps oldstyle-nums diagonal-fractions',
  'width: 20ch; overflow: hidden; white-space: nowrap; text-overflow: ellipsis',
  'width: 8em; hyphens: manual; font-style: italic',
]
// No font has the last, so the first font's own box is drawn for it.
const FOREIGN = ['→', '\u2009', '\u2011', '\u00AD', 'ế', '\u{10FFF0}']
const ASCII = Array.from({ length: 95 }, (_, at) => String.fromCharCode(32 + at))

const inHtml = text => text.replace(/[&<]/g, sign => `&#${sign.charCodeAt(0)};`)
const paragraphs = (characters, style, seed) => {
  const word = fc.string({ unit: fc.constantFrom(...characters), minLength: 1, maxLength: 7 })
  const line = fc.tuple(fc.array(word, { minLength: 3 }), fc.constantFrom(...STYLES))
  const lines = fc.sample(line, { seed, numRuns: 12 })
  return lines
    .map(([words, more]) => `<p style="${more};${style}">${inHtml(words.join(' '))}</p>`)
    .join('')
}

function siteWith(font, body) {
  return createProject({
    'index.html': page(body),
    'main.js': 'import "./style.css"',
    'style.css': `${face('Brand', './brand.font')} body, input { font: 20px Brand, serif }`,
    'brand.font': font,
  })
}

test.each([
  ['Lora', LORA, /./],
  ['variable Inter', variable('inter'), /./],
  ['Dancing Script', fontsource('dancing-script'), /./],
  ['Source Code Pro, with its marks', OPENTYPE, /[\p{sc=Latin}\p{M}]/u],
  ['Greek and Cyrillic in DejaVu', DEJAVU, /[\p{sc=Greek}\p{sc=Cyrillic}]/u],
  ['Arabic and Hebrew in DejaVu', DEJAVU, /[\p{scx=Arabic}\p{sc=Hebrew}]/u],
  ['Japanese', JAPANESE, /[^\0-\xff]/],
])(
  '%s draws the same, with text that the build saw and text that it did not',
  async (_, font, kind) => {
    const all = create(font).characterSet.map(code => String.fromCodePoint(code))
    const drawable = all.filter(each => kind.test(each) && !/[\p{C}\p{Zl}\p{Zp}]/u.test(each))
    const some = fc.sample(fc.constantFrom(...drawable), { seed: 1, numRuns: 20 })
    const seen = `<input value="abc">${paragraphs([...some, ...FOREIGN, ...'AVTafi1/2'], '', 2)}`
    // Kerning, ligatures and runs of small capitals stop at the edge of a file, which only such letters can come upon.
    const apart =
      'font-kerning: none; font-variant-caps: normal; font-feature-settings: &quot;liga&quot; 0, &quot;calt&quot; 0, &quot;frac&quot; 0'
    const unseen = paragraphs(ASCII, '', 3) + paragraphs([...drawable, ...some], apart, 4)
    const then = [html => document.body.insertAdjacentHTML('beforeend', html), unseen]

    const root = siteWith(font, seen)
    const plain = await visit(browser, (await buildWithVite(root, false)).out, { then })
    const { out } = await buildWithVite(root, { optimize: { convert: false } })
    const first = await visit(browser, out)
    expect(first.fonts[0]).toContain('-cut-')
    // A mark on a character that the font lacks is looked for in the whole font too.
    if (!/\p{M}/u.test(seen)) expect(first.fonts).toHaveLength(1)
    expect((await visit(browser, out, { then })).picture.equals(plain.picture)).toBe(true)
  },
)

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (engine, launch) => {
  let other
  beforeAll(async () => void (other = await launch()))
  afterAll(() => other.close())

  /** The width of some text that is added later, and the fonts asked for before and after that. */
  async function measure(root, options, html) {
    const { out } = await buildWithVite(root, options)
    const server = await serveFolders([out])
    const fonts = () => server.requests.filter(url => /\.(?:font|woff2)$/.test(url))
    const settled = () => {
      document.body.getBoundingClientRect()
      return new Promise(resolve => setTimeout(resolve, 500))
        .then(() => document.fonts.ready)
        .then(() => 0)
    }
    try {
      await other.goto(`${server.url}/`)
      await other.evaluate(settled)
      const before = fonts()
      await other.evaluate(text => document.body.insertAdjacentHTML('beforeend', text), html)
      await other.evaluate(settled)
      const width = await other.evaluate(() => document.querySelector('b').offsetWidth)
      return { out, before, after: fonts(), width }
    } finally {
      await server.close()
    }
  }

  test('the whole font is fetched only for a character that the cut lacks', async () => {
    // So many that the cut's `unicode-range` takes in the characters between them.
    const kanji = create(JAPANESE).characterSet.filter(code => code >= 0x4e00 && code < 0x9000)
    const [seen, unseen] = [0, 1].map(rest =>
      String.fromCodePoint(...kanji.filter((_, at) => at % 2 === rest).slice(0, 200)),
    )
    const root = siteWith(JAPANESE, `<p>${seen} and some words`)
    const html = `<b style="font-weight: 400; white-space: nowrap">${unseen}</b>`
    const [plain, fast] = [
      await measure(root, false, html),
      await measure(root, { optimize: true }, html),
    ]
    expect(fast.before).toEqual([expect.stringContaining('-cut-')])
    expect(fast.after).toHaveLength(2)
    expect(fast.width).toBe(plain.width)
  })

  test('a font that spells its icons is loaded whole, so that any name draws', async () => {
    const root = siteWith(
      fontsource('material-icons'),
      `<i class="icon">home</i><p style="font: 1em serif">${'text '.repeat(20)}`,
    )
    const html = '<b style="font-weight: 400">add_home</b>'
    const { out, width, before } = await measure(root, { optimize: true }, html)
    expect(filesIn(out, /-cut-/)).toHaveLength(1)
    expect(width).toBe(20)
    if (engine === 'WebKit') expect(before).toContainEqual(expect.stringContaining('/steadyfont-'))
  })
})
