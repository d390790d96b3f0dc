import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { readAll } from '../support/project.js'
import { ARTICLE } from '../support/texts.js'
import { NPM_INSTALL, useExample } from './support/site.js'
import { CONTENT, GOOGLE, ICON_FONT, STYLES, testWholeProduct } from './support/whole.js'

const site = useExample('astro', { laterNode: true })

test('a build with Tailwind 4, and a page that links to Google Fonts', async () => {
  site.write({
    'src/pages/linked.astro':
      '<html><head><link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Lora" /></head><p>Text</p></html>\n<style>p { font-family: Lora, serif }</style>',
  })
  await site.build()
  const linked = readAll(`${site.root}/dist`, /linked.*(?:html|css)$/)
  expect(linked).toMatch(/@font-face\{font-family:"?Lora override/)
  expect(linked).toMatch(/Lora,\s*"?Lora override/)
  expect(readAll(`${site.root}/dist`, /^index\.html$/)).not.toContain('Lora')
  await site.expectSteady(await site.serve('dist'))
})

function useOwnFonts(more = '', imports = '') {
  const variants = [400, 700].map(weight => ({ weight, src: [`./src/${weight}.woff2`] }))
  const font = `{ name: 'Brand', cssVariable: '--brand', provider: fontProviders.local(),
    options: { variants: ${JSON.stringify(variants)} } }`
  const config = site
    .read('astro.config.js')
    .replace('integrations', `fonts: [${font}], ${more} $&`)
  const page = `---\nimport { Font } from 'astro:assets'\n---
    <html><head><Font cssVariable="--brand" /></head>
    <body>${ARTICLE}</body></html><style>body { font-family: var(--brand) }</style>`
  site.write({
    'astro.config.js': `import { fontProviders } from 'astro/config'\n${imports}\n${config}`,
    'src/400.woff2': POPPINS,
    'src/700.woff2': POPPINS_BOLD,
    'src/pages/index.astro': page,
    'src/pages/other.astro': page,
  })
}

test("a font from Astro's own fonts API, ahead of its fallback, on Android too", async () => {
  useOwnFonts('security: { csp: true },')
  await site.build()
  const url = await site.serve('dist')
  expect((await site.expectSteady(url)).errors).toEqual([])
  await site.expectSteady(`${url}other/`, 'android')

  // The pages share one stylesheet, and have no face of ours themselves.
  const pages = readAll(`${site.root}/dist`, /\.html$/)
  expect(pages).not.toMatch(/@font-face\s*\{[^}]* override/)
  const added = readdirSync(`${site.root}/dist/_astro`).filter(name => name.includes('steadyfont'))
  expect(added).toHaveLength(1)
  expect(pages.match(/steadyfont-\w+\.css/g)).toEqual([added[0], added[0]])
})

test("Astro's own font is fitted to the pages' text, and `optimize` leaves it to Astro", async () => {
  useOwnFonts()
  await site.build()
  const [usual] = site.read('dist/index.html').match(/steadyfont-\w+\.css/)

  const page = site
    .read('src/pages/index.astro')
    .replace('<Font ', '$&preload ')
    .replace('<body>', '$&<h1>Wow, mammoth worms</h1>')
  const config = site.read('astro.config.js').replace('steadyfont(', '$&{ optimize: true }')
  site.write({
    'src/pages/index.astro': page,
    'src/pages/other.astro': page,
    'astro.config.js': config,
  })
  expect(await site.build()).toContain('Left the files of "Brand" to the framework')
  expect(site.read('dist/index.html')).not.toContain(usual)
  expect(site.read('dist/index.html').match(/rel="preload"/g)).toHaveLength(2)
  await site.expectSteady(await site.serve('dist'))
})

test("Astro's own font under a base, with `inlineRules`, and in dev", async () => {
  useOwnFonts("base: '/docs', devToolbar: { enabled: false },")
  const config = site.read('astro.config.js')
  await site.build()
  await site.expectSteady(await site.serve('dist', '/docs/'))

  const inline = config.replace('steadyfont()', 'steadyfont({ inlineRules: true })')
  site.write({ 'astro.config.js': inline })
  await site.build()
  expect(site.read('dist/index.html')).not.toContain('@import')
  await site.expectSteady(await site.serve('dist', '/docs/'))

  site.write({ 'astro.config.js': config.replace("base: '/docs',", '') })
  await site.expectSteady(await site.start(port => `astro dev --host 127.0.0.1 --port ${port}`))
  await expect.poll(site.serverOutput).toContain('Fitted "Brand"')
  expect(site.serverOutput()).not.toContain('troubleshooting.md')
})

test('`ignoreFamilies` takes the name that such a font was given', async () => {
  useOwnFonts()
  const config = site.read('astro.config.js')
  const ignoring = 'steadyfont({ ignoreFamilies: ["Brand"] })'
  site.write({ 'astro.config.js': config.replace('steadyfont()', ignoring) })
  await site.run('astro build')
  expect(site.read('dist/index.html')).toMatch(/@font-face\{font-family:"?Brand-/)
  expect(site.read('dist/index.html')).not.toContain(' override')
})

test('a lone name in a custom property of an inline style', async () => {
  site.write({
    'src/pages/index.astro': `---\nimport '../styles/global.css'\n---
      <html><head><style is:inline>:root { --text: 'Poppins' }</style></head>
      <body style="font-family: var(--text), sans-serif">${ARTICLE}</body></html>`,
  })
  await site.build()
  await site.expectSteady(await site.serve('dist'))
})

test('declared fonts in a Tailwind theme, built under a base and in dev', async () => {
  site.write({
    'astro.config.js': site
      .read('astro.config.js')
      .replace('steadyfont()', `steadyfont({ fonts: ${site.fonts} })`)
      .replace('integrations', 'devToolbar: { enabled: false }, integrations'),
    'src/styles/global.css': `@import "tailwindcss"; @theme { --font-sans: var(--font-text); }
      p { line-height: normal }`,
  })
  await site.run('astro build --base /docs')
  await site.expectDelivered(await site.serve('dist', '/docs/'))
  const url = await site.start(port => `astro dev --host 127.0.0.1 --port ${port}`)
  await site.expectDelivered(url)
  await site.expectSwitch(url)
})

test.each([
  ['in a stylesheet, under a header too', '', "default-src 'self'"],
  ['inline, by their hashes', 'inlineRules: true, fit: "exact",', undefined],
])("declared fonts pass Astro's own policy: %s", async (_, more, policy) => {
  const own = `security: { csp: true }, build: { inlineStylesheets: 'never' }, integrations`
  site.write({
    'astro.config.js': site
      .read('astro.config.js')
      .replace('steadyfont()', `steadyfont({ ${more} fonts: ${site.fonts} })`)
      .replace('integrations', own),
    'src/styles/global.css': '@import "tailwindcss";\n@theme { --font-sans: var(--font-text); }',
  })
  await site.run('astro build')
  expect(site.read('dist/index.html')).toMatch(/content-security-policy/i)
  const { errors } = await site.expectSteady(await site.serve('dist', '/', policy))
  expect(errors).toEqual([])
})

test('a page that is rendered on demand has our hashes in the header of its policy', async () => {
  await site.run(`${NPM_INSTALL} @astrojs/node@11.1.14`)
  const own = `output: 'server', adapter: node({ mode: 'standalone' }), security: { csp: true }`
  const config = site
    .read('astro.config.js')
    .replace(
      'steadyfont()',
      `steadyfont({ inlineRules: true, fit: "exact", fonts: ${site.fonts} })`,
    )
    .replace('integrations', `${own}, integrations`)
  site.write({
    'astro.config.js': `import node from '@astrojs/node'\n${config}`,
    'src/styles/global.css': '@import "tailwindcss";\n@theme { --font-sans: var(--font-text); }',
  })
  await site.run('astro build')
  const url = await site.start(port => `HOST=127.0.0.1 PORT=${port} node dist/server/entry.mjs`)
  expect((await fetch(url)).headers.get('content-security-policy')).toMatch(/style-src[^;]*sha256/)
  expect((await site.expectSteady(url)).errors).toEqual([])
})

test("Astro's own font on a page that is rendered on demand, under its policy", async () => {
  const server = "output: 'server', adapter: node({ mode: 'standalone' }), security: { csp: true },"
  await site.run(`${NPM_INSTALL} @astrojs/node@11.1.14`)
  useOwnFonts(server, "import node from '@astrojs/node'")
  await site.build()
  const url = await site.start(port => `HOST=127.0.0.1 PORT=${port} node dist/server/entry.mjs`)
  expect((await site.expectSteady(url, 'android')).errors).toEqual([])
})

const wholePage = (code = '') => `---\nimport '../styles/global.css'\n${code}\n---
  <html><head><link rel="stylesheet" href="${GOOGLE}" /></head><body>${CONTENT}</body></html>`
const wholeSite = (options, imports = '', more = '') => ({
  'astro.config.js': `import steadyfont from 'steadyfont/astro'\n${imports}
    export default { integrations: [steadyfont(${options})], ${more} }`,
  'src/styles/icons.woff2': ICON_FONT,
  'src/styles/global.css': STYLES,
  'src/pages/index.astro': wholePage(),
})

testWholeProduct(site, 'a static site', { filesWith: wholeSite, open: () => site.serve('dist') })

testWholeProduct(site, 'prerendered and on demand', {
  filesWith: options => ({
    ...wholeSite(
      options,
      "import node from '@astrojs/node'",
      "adapter: node({ mode: 'standalone' })",
    ),
    'src/pages/fresh.astro': wholePage('export const prerender = false'),
  }),
  build: `${NPM_INSTALL} @astrojs/node@11.1.14 && astro build`,
  async open() {
    const url = await site.start(port => `HOST=127.0.0.1 PORT=${port} node dist/server/entry.mjs`)
    return [url, `${url}fresh`]
  },
})
