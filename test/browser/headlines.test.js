// Where a build has the text of the first screens, the default fit leans towards it.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { hashesOf } from '../../src/scan/html/hashes.ts'
import { buildWithVite, page } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { face, faceFor } from '../support/css.js'
import { fontsource } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, writeFiles } from '../support/project.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

const CSS = `${face('Display', './display.woff2')} h1 { font: 40px Display; white-space: nowrap }`
const PROSE = ARTICLE.replace(/<h1>.*<\/h1>/, '')

function site(id, body, more = {}) {
  const files = { 'display.woff2': fontsource(id), 'style.css': CSS, 'index.html': page(body) }
  return createProject({ ...files, 'main.js': 'import "./style.css"', ...more })
}

async function widthError(root) {
  const { out } = await buildWithVite(root, {})
  const { before, after } = await swapInFolder(browser, out, { selector: 'h1' })
  return Math.abs(before.layout[0].textWidth / after.layout[0].textWidth - 1)
}

test.each([
  ['poppins', 'Little pots of tea'],
  ['oswald', 'WE MEND OLD CLOCKS'],
  ['playfair-display', 'Fill it till it spills'],
])('in %s, "%s" is nearer its width than if a script had written it', async (id, words) => {
  const body = `<h1>${words}</h1>${PROSE}`
  const script = `import "./style.css"; document.body.innerHTML = ${JSON.stringify(body)}`
  const unknown = await widthError(site(id, '', { 'main.js': script }))
  expect(await widthError(site(id, body))).toBeLessThan(unknown / 2)
})

test('no headline makes the fallback uneven', async () => {
  const word = fc.stringMatching(/^(?:[il]{1,6}|[mw]{1,4}|[A-Z][a-z]{0,7}|[A-Z]{2,6}|\d{1,4},?)$/)
  const words = fc.array(word, { minLength: 1, maxLength: 6 })
  const ids = fc.constantFrom('poppins', 'oswald', 'lora')
  async function isEven(id, headline) {
    const { css } = await buildWithVite(site(id, `<h1>${headline.join(' ')}</h1>${PROSE}`), {})
    const scaleOf = character => faceFor(css, character, { family: 'Display' }).scale
    const [capital, comma, space] = [...'E, '].map(each => scaleOf(each) / scaleOf('e'))
    expect([capital >= 0.9, capital <= 1.25, comma >= 0.75]).toEqual([true, true, true])
    expect([space >= 0.55, space <= 1.6]).toEqual([true, true])
  }
  await fc.assert(fc.asyncProperty(ids, words, isEven), { seed: 7, numRuns: 20 })
})

test("a stylesheet whose hash a page holds does not change with the page's words", async () => {
  async function fittedWith(words, attribute) {
    const html = `<link rel="stylesheet" href="style.css" ${attribute}><h1>${words}</h1>${PROSE}`
    const root = createProject()
    const files = { 'display.woff2': fontsource('poppins'), 'style.css': CSS, 'index.html': html }
    await steadyfont(['apply', writeFiles(join(root, 'site'), files)], root)
    return readFileSync(join(root, 'site/style.css'), 'utf8')
  }
  const both = attribute => Promise.all(['Mow', 'Little'].map(each => fittedWith(each, attribute)))
  const pinned = await both(`integrity="${hashesOf(CSS)[0]}"`)
  expect(pinned[0]).toContain('Display override')
  expect([new Set(pinned).size, new Set(await both('')).size]).toEqual([1, 2])
})
