// `?steadyfont` in Vite's dev server.
import { createServer } from 'vite'
import { afterAll, beforeAll, expect, test } from 'vitest'
import vitePlugin from '../../dist/vite.mjs'
import { buildWithVite, page } from '../support/bundlers.js'
import { face } from '../support/css.js'
import { POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, readAll } from '../support/project.js'
import { freePort } from '../support/server.js'
import { expectSwitch } from '../support/switch.js'
import { ARTICLE } from '../support/texts.js'

const root = createProject({
  '400.woff2': POPPINS,
  '700.woff2': POPPINS_BOLD,
  'index.html': page(ARTICLE, '<link rel="stylesheet" href="/style.css">'),
  'main.js': '',
  'style.css': `${face('Brand', './400.woff2')}${face('Brand', './700.woff2', 'font-weight: 700')}
    body { font-family: Brand, sans-serif }`,
})

let browser, server, url
beforeAll(async () => {
  browser = await launchChromium()
  const port = await freePort()
  const headers = { 'content-security-policy': "default-src 'self' ws:" }
  server = await createServer({
    root,
    base: '/docs/',
    configFile: false,
    logLevel: 'silent',
    plugins: [vitePlugin({ overrideName: family => `Fitted ${family}` })],
    server: { host: '127.0.0.1', port, headers },
  })
  await server.listen()
  url = `http://127.0.0.1:${port}/docs/`
})
afterAll(() => Promise.all([browser.close(), server.close()]))

test('the keyboard switches between the fonts, under a policy and a base', async () => {
  await expectSwitch(browser, url)
})

test('nothing of it reaches a page without the query, or a build', async () => {
  const textOf = async query => (await fetch(url + query)).text()
  const plain = await textOf('?other=steadyfont')
  expect(plain).not.toContain('steadyfont')
  expect(await textOf('?a=1&steadyfont')).toBe(
    `${plain}<script defer src="/docs/@steadyfont/switch.js"></script>`,
  )
  expect(readAll((await buildWithVite(root, {})).out, /\.(?:js|html)$/)).not.toContain('steadyfont')
})
