// An app may wait for its fonts before it starts, so no face of ours may fail to load.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { buildWithVite, page } from '../support/bundlers.js'
import { launchChromium, NOTO } from '../support/platforms.js'
import { createProject } from '../support/project.js'
import { serveFolders } from '../support/server.js'
import { swapInFolder } from '../support/swap.js'

const CSS = `
  @import "@fontsource/poppins/400.css";
  @import "@fontsource/poppins/700-italic.css";
  @import "@fontsource-variable/inter";
  @import "@fontsource/lora/400.css";
  @import "@fontsource/jetbrains-mono/400.css";
  @import "@fontsource/cairo/400.css";
  @import "@fontsource/m-plus-1p/japanese-400.css";
  p { font: 20px Poppins, sans-serif; width: 60ch }
  .serif { font-family: Lora, serif }
  .mono { font-family: "JetBrains Mono", monospace }
  .variable { font: 600 20px "Inter Variable" }
  .italic { font: italic bold 20px Poppins }
  .arabic { font-family: Cairo }
  .japanese { font-family: "M PLUS 1p" }`
const KINDS = ['plain', 'serif', 'mono', 'variable', 'italic', 'arabic', 'japanese']
const SENTENCE = 'We had our tea in the garden, and then walked home.'
const TEXT = 'Tea at 10, शाम को, في السوق, お茶'

async function build(options) {
  const body = KINDS.map(kind => `<p class="${kind}">${SENTENCE}</p>`).join('')
  const files = { 'index.html': page(body), 'main.js': 'import "./style.css"', 'style.css': CSS }
  const settings = { build: { assetsInlineLimit: 0, cssMinify: true } }
  return (await buildWithVite(createProject(files), options, settings)).out
}

async function loadEverything(text) {
  const ours = [...document.fonts].filter(face => face.family.includes('override'))
  const stacks = [...document.querySelectorAll('p')].map(each => getComputedStyle(each).font)
  const outcomes = await Promise.allSettled([
    ...stacks.map(font => document.fonts.load(font, text)),
    ...[...document.fonts].map(face => face.load()),
  ])
  return {
    families: new Set(ours.map(face => face.family)).size,
    rejected: outcomes.filter(({ status }) => status === 'rejected').length,
  }
}

const sites = {}
beforeAll(async () => {
  for (const fit of ['balanced', 'exact']) sites[fit] = await build({ fit })
})

describe.each([
  ['desktop', []],
  ['linux', []],
  ['variable-android', []],
  ['android', [`${NOTO}/NotoNaskhArabic-Regular.ttf`]],
])('on %s, with %j', (platform, moreFonts) => {
  let browser
  beforeAll(async () => void (browser = await launchChromium(platform, moreFonts)))
  afterAll(() => browser.close())

  test.each(['balanced', 'exact'])('every face of the %s fit loads', async fit => {
    const server = await serveFolders([sites[fit]])
    const tab = await browser.newPage()
    await tab.goto(server.url)
    const outcome = await tab.evaluate(loadEverything, TEXT).finally(server.close)
    expect(outcome).toEqual({ families: 6, rejected: 0 })
  })

  test("the platform's own faces draw, and set `ch`", async () => {
    const selector = '.plain, .serif, .mono'
    const { before, after } = await swapInFolder(browser, sites.balanced, { selector })
    expect(before.layout).toHaveLength(3)
    for (const [index, { width, textWidth }] of before.layout.entries()) {
      expect(Math.abs(width / after.layout[index].width - 1)).toBeLessThan(0.002)
      expect(Math.abs(textWidth / after.layout[index].textWidth - 1)).toBeLessThan(0.03)
    }
  })
})

test('every face loads on a phone whose maker chose another default font', async () => {
  const browser = await launchChromium('branded-android')
  const server = await serveFolders([sites.balanced])
  onTestFinished(() => Promise.all([browser.close(), server.close()]))
  const tab = await browser.newPage({ isMobile: true, hasTouch: true })
  await tab.goto(server.url)
  expect(await tab.evaluate(loadEverything, TEXT)).toEqual({ families: 6, rejected: 0 })
})
