import { expect, test } from 'vitest'
import { config, cssOf, facesOf, layout, NEXT_FONT, start, testWrapper } from './support/next.js'
import { useExample } from './support/site.js'

const site = useExample('next')
const USES_VARIABLE = { 'app/style.css': 'body { font-family: var(--font-text) }', ...layout() }
const postcssAlone = (options = '{}') => ({
  'next.config.js': 'module.exports = {}',
  'postcss.config.js': `module.exports = { plugins: { "steadyfont/postcss": ${options} } }`,
})

testWrapper(site, '--turbopack')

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
  await site.expectDelivered(await start(site), { preloads: false })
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
