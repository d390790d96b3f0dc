import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { face } from '../support/css.js'
import { LORA, POPPINS } from '../support/fonts.js'
import { filesIn } from '../support/project.js'
import {
  config,
  cssOf,
  facesOf,
  layout,
  NEXT_FONT,
  start,
  testWholeProductInNext,
  testWrapper,
} from './support/next.js'
import { useExample } from './support/site.js'

const site = useExample('next')
const USES_VARIABLE = { 'app/style.css': 'body { font-family: var(--font-text) }', ...layout() }
const postcssAlone = (options = '{}') => ({
  'next.config.js': 'module.exports = {}',
  'postcss.config.js': `module.exports = { plugins: { "steadyfont/postcss": ${options} } }`,
})

testWrapper(site, '--turbopack')
testWholeProductInNext(site, '--turbopack')

test("a standalone server, after the config's own hook has seen the fitted files", async () => {
  const hook = `async ({ distDir }) => require("fs").cpSync(distDir + "/static", "uploaded", { recursive: true })`
  site.write(
    config('{}', `{ output: "standalone", compiler: { runAfterProductionCompile: ${hook} } }`),
  )
  await site.build()
  await site.run('cp -r uploaded .next/standalone/.next/static')
  const server = port => `HOSTNAME=127.0.0.1 PORT=${port} node .next/standalone/server.js`
  await site.expectSteady(await site.start(server))
})

test('inlined CSS and integrity hashes', async () => {
  const experimental = '{ inlineCss: true, sri: { algorithm: "sha256" } }'
  site.write({ ...NEXT_FONT, ...config('{}', `{ experimental: ${experimental} }`) })
  await site.build()
  const url = await start(site)
  expect(await (await fetch(url)).text()).toMatch(/<style[^>]*>[^<]*brand override/)
  expect((await site.expectSteady(url)).errors).toEqual([])
})

test('`ignoreFamilies` leaves a font to next/font', async () => {
  site.write({ ...NEXT_FONT, ...config('{ ignoreFamilies: ["brand"] }') })
  await site.run('npm run build')
  expect(cssOf(site)).toContain('brand Fallback')
  expect(cssOf(site)).not.toContain('override"')
  expect(facesOf(cssOf(site), 'brand')).toBeNull()
})

test('declared fonts', async () => {
  site.write({ ...config(`{ fonts: ${site.fonts} }`), ...USES_VARIABLE })
  await site.build()
  await site.expectDelivered(await start(site))
})

test('the PostCSS plugin alone', async () => {
  site.write(postcssAlone())
  await site.run('npm run build')
  await site.expectSteady(await start(site))
})

test("the PostCSS plugin's declared fonts go to the public folder, under the wrapper too", async () => {
  site.write({ ...postcssAlone(`{ fonts: ${site.fonts} }`), ...USES_VARIABLE, ...config() })
  await site.run('npm run build')
  await site.expectDelivered(await start(site), { preloads: false })
})

test("a stylesheet's name changes with what it is fitted by, and with nothing else", async () => {
  const contents = new Map()
  async function namesAfter(files) {
    site.write(files)
    expect(await site.build()).not.toMatch(/invalid|unrecognized/i)
    const folder = `${site.root}/.next/static`
    const names = filesIn(folder, /\.css$/)
    for (const name of names) {
      const css = readFileSync(`${folder}/${name}`, 'utf8')
      expect(contents.get(name) ?? css, name).toBe(css)
      contents.set(name, css)
    }
    return names.join()
  }
  const page = site.read('app/page.jsx')
  const first = await namesAfter({
    'app/style.css': `${face('Brand', '/brand.woff2')} body { font-family: Brand, Poppins }`,
    'public/brand.woff2': POPPINS,
  })
  expect(await namesAfter({ 'app/page.jsx': page.replace('<main>', '<main>More') })).toBe(first)
  const others = [
    await namesAfter({ 'public/brand.woff2': LORA }),
    await namesAfter({ 'app/page.jsx': page.replace('<main', '<main style={{ width: "9ch" }}') }),
    await namesAfter(config('{ fit: "simple" }')),
    await namesAfter(config('{ fit: "simple" }', '{ outputHashSalt: "own" }')),
  ]
  expect(new Set([first, ...others]).size).toBe(5)
})
