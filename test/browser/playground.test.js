import { join } from 'node:path'
import { createServer } from 'vite'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import { face, facesOf } from '../support/css.js'
import { fontsource, packSfnt, POPPINS, tablesOf, toTrueType } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, REPOSITORY } from '../support/project.js'
import { freePort } from '../support/server.js'

let browser, server, port
beforeAll(async () => {
  port = await freePort()
  server = await createServer({
    root: join(REPOSITORY, 'playground'),
    cacheDir: createProject(),
    logLevel: 'error',
    server: { host: '127.0.0.1', port },
  })
  ;[browser] = await Promise.all([launchChromium(), server.listen()])
})
afterAll(() => Promise.all([browser.close(), server.close()]))

async function open(viewport = { width: 1400, height: 900 }) {
  const page = await browser.newPage({
    viewport,
    permissions: ['clipboard-read', 'clipboard-write'],
  })
  onTestFinished(() => page.close())
  await page.goto(`http://127.0.0.1:${port}/`)
  const settled = () =>
    page
      .locator('#status:is([data-state=done], [data-state=failed])')
      .textContent({ timeout: 30_000 })
  await settled()
  const upload = (name, buffer) =>
    page.setInputFiles('[type=file]', { name, buffer, mimeType: 'font/woff2' }).then(settled)
  return {
    page,
    settled,
    upload,
    scores: async () => (await page.locator('.score').allTextContents()).map(Number),
  }
}

test.each([
  ['laptop', undefined],
  ['phone', { width: 375, height: 700 }],
])('on a %s, both pages move without the fit and hardly with it', async (_, viewport) => {
  const { page, scores } = await open(viewport)
  const [article, fittedArticle, landing, fittedLanding] = await scores()
  expect(Math.min(article, landing)).toBeGreaterThan(0.02)
  expect([fittedArticle < article / 4, fittedLanding < landing / 4]).toEqual([true, true])
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true)
})

test('it works by keyboard', async () => {
  const { page, settled, scores } = await open()
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  const css = () => page.locator('#css').textContent()
  await press('Tab', 'ArrowDown')
  await settled()
  const balanced = facesOf(await css(), 'Playfair Display override').length
  await press('Tab', 'ArrowRight')
  await settled()
  expect(facesOf(await css(), 'Playfair Display override').length).toBeGreaterThan(balanced)

  await press('Tab', 'Tab', 'Space')
  await page.frameLocator('iframe >> nth=1').locator('.fallback h1').waitFor({ state: 'visible' })
  await press('Tab', 'Enter')
  await expect.poll(scores).toEqual([Number.NaN, Number.NaN, Number.NaN, Number.NaN])
  await settled()
  expect((await scores())[0]).toBeGreaterThan(0)
  await press('Tab', 'Enter')
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(await css())
})

test.each(['woff2', 'woff'])(
  'a dropped %s file gets the faces that the plugin would write',
  async format => {
    const { page, settled } = await open()
    const bytes = fontsource('oswald', 'latin-400-normal', format)
    await page.evaluate(
      numbers => {
        const dataTransfer = new DataTransfer()
        dataTransfer.items.add(new File([Uint8Array.from(numbers)], 'own'))
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }))
      },
      [...bytes],
    )
    await settled()
    const { css } = await transformCss(face('Oswald', 'own'), {
      root: createProject({ own: bytes }),
    })
    const texts = from => facesOf(from, 'Oswald override').map(({ text }) => text)
    expect(texts(await page.locator('#css').textContent())).toEqual(texts(css))
    expect(await page.locator('option:checked').textContent()).toBe('Oswald (yours)')
  },
)

test("a font's name stays text, and a bad file is explained", async () => {
  const { page, upload } = await open()
  const name = '<img src=x>*/</style>'
  const record = Buffer.from([0, 0, 0, 1, 0, 18, 0, 3, 0, 1, 4, 9, 0, 1, 0, 2 * name.length, 0, 0])
  await upload(
    'named.ttf',
    packSfnt({
      ...tablesOf(await toTrueType(POPPINS)),
      name: Buffer.concat([record, Buffer.from(name, 'utf16le').swap16()]),
    }),
  )
  expect([await page.locator('#family').textContent(), await page.locator('img').count()]).toEqual([
    name,
    0,
  ])
  expect(await upload('<b>cut.woff2', POPPINS.subarray(0, 500))).toMatch(
    /^<b>cut.woff2: the file is damaged.*Replace it/,
  )
})
