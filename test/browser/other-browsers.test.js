import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import { buildWithVite, page } from '../support/bundlers.js'
import { face } from '../support/css.js'
import { launchFirefox } from '../support/firefox.js'
import { fontsource, LORA, POPPINS, variable } from '../support/fonts.js'
import { createProject, REPOSITORY, writeFiles } from '../support/project.js'
import { serveFolders } from '../support/server.js'
import { layoutOf } from '../support/swap.js'
import { PARAGRAPHS } from '../support/texts.js'
import { launchWebKit } from '../support/webkit.js'

const FONTS = { Poppins: POPPINS, Lora: LORA, Oswald: fontsource('oswald') }
const FIREFOX_SCRIPT = /<script>.*<\/script>/s.exec(
  readFileSync(join(REPOSITORY, 'docs/browsers.md'), 'utf8'),
)[0]

/** Both drivers wait for a page's fonts, so the text goes in after it has loaded. */
async function swap(browser, font, options, script = '') {
  // The text is large because WebKitGTK rounds advances to whole pixels.
  const css = `${face('Brand', './brand.woff2')} p { font: 200px Brand, monospace; width: 65ch; white-space: nowrap; margin: 0 }`
  const { out } = await buildWithVite(
    createProject({
      'brand.woff2': FONTS[font],
      'main.js': 'import "./style.css"',
      'style.css': css,
      'index.html': page(script),
    }),
    options,
  )
  let release
  const released = new Promise(resolve => (release = resolve))
  const server = await serveFolders([out], { fontsAllowed: () => released })
  try {
    await browser.goto(`${server.url}/`)
    await browser.evaluate(
      html => {
        document.body.innerHTML = html
        document.body.getBoundingClientRect()
        return new Promise(resolve => setTimeout(resolve, 400))
      },
      PARAGRAPHS.map(text => `<p>${text}`).join(''),
    )
    const status = () =>
      browser.evaluate(
        () => [...document.fonts].find(({ family }) => /^"?Brand"?$/.test(family)).status,
      )
    const before = await browser.evaluate(layoutOf, 'p')
    expect(await status()).not.toBe('loaded')
    release()
    await expect.poll(status, { timeout: 20_000 }).toBe('loaded')
    const after = await browser.evaluate(layoutOf, 'p')
    const most = change =>
      Math.max(...before.map((box, index) => Math.abs(change(box, after[index]))))
    return {
      after,
      height: most((a, b) => a.height - b.height),
      ch: most((a, b) => a.width / b.width - 1),
      width: most((a, b) => a.textWidth / b.textWidth - 1),
    }
  } finally {
    await server.close()
  }
}

/** Runs in the page. Notes each line's text and place in the first frame, and once all is in. */
function recordLines() {
  function lines() {
    const found = []
    const range = document.createRange()
    for (const { firstChild: text } of document.querySelectorAll('p')) {
      for (const { 0: word, index } of text.data.matchAll(/\w+/g)) {
        range.setStart(text, index)
        range.setEnd(text, index + 1)
        const top = Math.round(range.getBoundingClientRect().top)
        if (found.at(-1)?.top !== top) found.push({ top, word })
      }
    }
    return found
  }
  const brand = () => [...document.fonts].find(({ family }) => /^"?Brand"?$/.test(family))
  // Under its driver, WebKit runs no frame callback until the page has loaded.
  const firstFrame = new Promise(resolve => {
    requestAnimationFrame(resolve)
    setTimeout(resolve, 300)
  })
  window.recorded = firstFrame.then(async () => {
    const first = { lines: lines(), hadFont: brand().status === 'loaded' }
    await brand().load()
    await new Promise(resolve => setTimeout(resolve, 200))
    return { first, settled: lines() }
  })
}

async function coldLoad(browser, font, size, options) {
  const prose = PARAGRAPHS.map(text => `<p>${text}</p>`).join('')
  const style = `p { font: ${size}px Brand, sans-serif; width: 22em }`
  const root = createProject({
    'brand.woff2': FONTS[font],
    'main.js': 'import "./style.css"',
    'style.css': face('Brand', './brand.woff2') + style,
    'index.html': page(`${prose}<script>(${recordLines})()</script>`),
  })
  const { out } = await buildWithVite(root, options)
  const fontsAllowed = () => new Promise(resolve => setTimeout(resolve, 1500))
  const server = await serveFolders([out], { fontsAllowed })
  try {
    await browser.goto(`${server.url}/`)
    return await browser.evaluate(() => window.recorded)
  } finally {
    await server.close()
  }
}

function testExactFit(browserOf, size) {
  test.each(Object.keys(FONTS))(
    'the exact fit keeps the lines of %s on a cold load',
    async font => {
      const plain = await coldLoad(browserOf(), font, size, false)
      const exact = await coldLoad(browserOf(), font, size, { fit: 'exact' })
      expect(plain.first.hadFont).toBe(false)
      expect(plain.first.lines).not.toEqual(plain.settled)
      expect(exact.first).toEqual({ lines: plain.settled, hadFont: false })
      expect(exact.settled).toEqual(plain.settled)
    },
  )
}

describe('Firefox', () => {
  let browser
  beforeAll(async () => void (browser = await launchFirefox()))
  afterAll(() => browser.close())
  testExactFit(() => browser, 18)

  test('it loads no fallback face of its own accord while the web font is on its way', async () => {
    expect((await swap(browser, 'Poppins')).height).toBeGreaterThan(1)
  })

  test.each(Object.keys(FONTS))(
    'with the script from the docs, the default fit holds the lines and the column of %s',
    async font => {
      const [plain, fitted] = [
        await swap(browser, font, false),
        await swap(browser, font, {}, FIREFOX_SCRIPT),
      ]
      expect(plain.height).toBeGreaterThan(1)
      expect(fitted.height).toBeLessThan(1)
      expect(fitted.ch).toBeLessThan(0.005)
      expect(fitted.width).toBeLessThan(0.02)
      expect(fitted.after).toEqual(plain.after)
    },
  )
})

describe('WebKit', () => {
  let browser
  beforeAll(async () => void (browser = await launchWebKit()))
  afterAll(() => browser.close())
  // WebKitGTK hints every web font, which moves each advance by up to a pixel.
  testExactFit(() => browser, 72)

  test.each([
    ['a bold file', fontsource('poppins', 'latin-700-normal'), '700'],
    ['a variable file', variable('inter'), '100 900'],
  ])('bold text from %s gets the real bold of the system font', async (_, bytes, weight) => {
    const root = createProject({ 'regular.woff2': POPPINS, 'bold.woff2': bytes })
    const regular = weight === '700' ? face('Brand', './regular.woff2', 'font-weight: 400') : ''
    const rules = regular + face('Brand', './bold.woff2', `font-weight: ${weight}`)
    const { css } = await transformCss(rules, { root })
    const lines = ['Brand', "'Brand override'"].map(
      name => `<p><span style="font: bold 200px ${name}, monospace">${PARAGRAPHS[0]}</span>`,
    )
    writeFiles(root, {
      'index.html': page(lines.join(''), `<style>${css}p{width:max-content}</style>`),
    })
    const server = await serveFolders([root])
    await browser.goto(`${server.url}/`)
    const [web, fallback] = await browser.evaluate(layoutOf, 'span').finally(server.close)
    expect(Math.abs(fallback.textWidth / web.textWidth - 1)).toBeLessThan(0.015)
  })

  test.each(['Poppins', 'Oswald'])(
    'the lines of %s hold only with safariLineHeight',
    async font => {
      const [plain, fitted, helped] = [
        await swap(browser, font, false),
        await swap(browser, font),
        await swap(browser, font, { safariLineHeight: true }),
      ]
      expect(fitted.height).toBeGreaterThan(1)
      expect(helped.height).toBe(0)
      expect(helped.ch).toBeLessThan(0.005)
      expect(helped.width).toBeLessThan(0.02)
      expect(helped.after).toEqual(plain.after)
    },
  )
})
