// Two builds side by side, and the report's pictures of a cold load.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { steadyfont } from '../support/cli.js'
import { face } from '../support/css.js'
import { LORA, POPPINS } from '../support/fonts.js'
import { launchChromium, platformEnvironment } from '../support/platforms.js'
import { createProject } from '../support/project.js'
import { ARTICLE } from '../support/texts.js'

const { env, remove } = platformEnvironment('linux')
afterAll(remove)

const page = (body, family = 'Brand', url = '/brand.woff2') =>
  `<!doctype html><style>${face(family, url)} body { font-family: "${family}" }</style>${body}`
const audit = (root, ...args) => steadyfont(['audit', ...args, '--window', '390x844'], root, env)

test('it tells a changed page from one that is the same, restless or new', async () => {
  const farDown = word => page(`${ARTICLE}<p style="margin-top: 3000px; color: #888">${word}`)
  const restless = page('<script>document.write(crypto.randomUUID())</script>')
  const both = { 'brand.woff2': POPPINS, 'index.html': page(ARTICLE), 'restless.html': restless }
  const earlier = createProject({ ...both, 'changed.html': farDown('Price: 15') })
  const later = createProject({
    ...both,
    'changed.html': farDown('Price: 16'),
    'new.html': page(ARTICLE),
  })
  const flags = ['--before', earlier, '--shift-only', '--report', 'report.html']
  const { code, stdout } = await audit(later, '.', ...flags)
  expect(code).toBe(0)
  expect(stdout).toMatch(/\/changed.html +before +0\.\d+\n +now +0\.\d+ +different/)
  expect(stdout.trim().split('\n').slice(-4)).toEqual([
    'Once loaded, the builds look different on /changed.html.',
    'The builds could not be compared (in the earlier one, the server answered 404) on /new.html.',
    'The look changes with every load, and so could not be compared, on /restless.html.',
    'Once loaded, the builds look the same on /.',
  ])
  const report = readFileSync(join(later, 'report.html'), 'utf8')
  expect(report).toMatch(/first differ<\/h2><h3>\/changed.html<\/h3>.*<img src="data:/)
}, 180_000)

test('the verdict sets a page beside its own earlier figures, and says if it has grown', async () => {
  const fonts = { 'brand.woff2': POPPINS, 'heavy.woff2': LORA }
  const [light, heavy] = [page(ARTICLE), page(ARTICLE, 'Heavy', '/heavy.woff2')]
  const earlier = createProject({ ...fonts, 'index.html': light, 'other.html': heavy })
  const later = createProject({ ...fonts, 'index.html': heavy, 'other.html': light })
  const { stdout } = await audit(later, '.', '--before', earlier)
  const [now, before] = [LORA, POPPINS].map(({ length }) => (length / 1000).toFixed(1))
  expect(stdout).toContain(`Most bytes of fonts: ${now} kB on / (${before} kB before)`)
  expect(stdout).toContain('The fonts weigh more than before on /.')
}, 180_000)

test('an earlier build with none of the pages is an error', async () => {
  const root = createProject({ 'a/index.html': ARTICLE, 'b/other.html': ARTICLE })
  expect((await audit(root, 'a', '--before', 'b')).code).toBe(2)
  expect((await audit(root, 'a', '--before', 'c')).stderr).toContain('There is no folder c')
})

test("the report has frames and a waterfall, fits a phone, and keeps the site's text as text", async () => {
  const family = '<img src=x onerror=document.title=1>'
  const name = `${'long'.repeat(30)}'onmouseover=x.woff2`
  const site = { [name]: POPPINS, 'index.html': page(`${ARTICLE}<b>Bold</b>`, family, `"${name}"`) }
  const root = createProject(site)
  await audit(root, '.', '--before', createProject(site), '--report', 'out/report.html')

  const browser = await launchChromium()
  const tab = await browser.newPage({ viewport: { width: 390, height: 844 } })
  await tab.setContent(readFileSync(join(root, 'out/report.html'), 'utf8'))
  const seen = await tab.evaluate(() => {
    const all = selector => [...document.querySelectorAll(selector)]
    const box = selector => document.querySelector(selector).getBoundingClientRect()
    return {
      width: document.documentElement.scrollWidth,
      strips: all('.strip').map(strip => strip.querySelector('img').naturalWidth > 0),
      injected: all('[onerror], [onmouseover]').length,
      fontFollowsPage: box('.track .font').left >= box('.track .page').right - 1,
      rows: all('.waterfall > [title]').map(row => row.textContent),
      advice: all('ol').at(-1).textContent,
    }
  })
  await browser.close()
  expect(seen).toMatchObject({
    width: 390,
    strips: [true, true],
    injected: 0,
    fontFollowsPage: true,
    advice: expect.stringContaining(`"${family}" has no face for 700`),
  })
  expect(seen.rows[1]).toContain(`${family} · this site · 7.9 kB`)
})
