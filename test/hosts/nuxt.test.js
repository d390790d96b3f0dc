import { expect, test } from 'vitest'
import { face } from '../support/css.js'
import { POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { NPM_INSTALL, useExample } from './support/site.js'
import { CONTENT, GOOGLE, ICON_FONT, STYLES, testWholeProduct } from './support/whole.js'

const site = useExample('nuxt', { laterNode: true })
const config = more =>
  `export default { compatibilityDate: "2026-01-01", css: ["~/assets/style.css"], modules: ["steadyfont/nuxt"], ${more} }`
const start = () => site.start(port => `HOST=127.0.0.1 PORT=${port} node .output/server/index.mjs`)
const headOf = async url => (await (await fetch(url)).text()).split('</head>')[0]

/** The head, and the stylesheets that it links. */
async function stylesOf(url) {
  const head = await headOf(url)
  const linked = [...head.matchAll(/<link rel="stylesheet" href="([^"]*)"/g)].map(
    async ([, href]) => (await fetch(new URL(href, url))).text(),
  )
  return [head, ...(await Promise.all(linked))].join('')
}

test('a build, with the override faces in a stylesheet that the head links', async () => {
  await site.build()
  const url = await start()
  expect(await stylesOf(url)).toMatch(/@font-face\{font-family:"?Poppins override/)
  await site.expectSteady(url)
})

test('fonts in the public folder, and the list of the fontaine module', async () => {
  site.write({
    'nuxt.config.js': config(
      'fontMetrics: { fonts: ["Inter", { family: "Listed", src: "/fonts/400.woff2" }] }',
    ),
    'public/fonts/400.woff2': POPPINS,
    'public/fonts/700.woff2': POPPINS_BOLD,
    'app/assets/style.css': `${[400, 700].map(weight => `@font-face { font-family: Brand; font-weight: ${weight}; font-display: swap; src: url(/fonts/${weight}.woff2) }`).join('')} body { font-family: Brand, sans-serif }
      aside { font-family: Inter, Listed }`,
  })
  await site.build()
  const url = await start()
  for (const family of ['Brand', 'Inter', 'Listed']) {
    expect(await stylesOf(url)).toMatch(new RegExp(`@font-face\\{font-family:"?${family} override`))
  }
  await site.expectSteady(url)
})

test("a public stylesheet's compressed copies are fitted and optimized too", async () => {
  const rules = `${face('Brand', '/brand.woff2')} body { font-family: Brand }`
  site.write({
    'nuxt.config.js': config(`nitro: { compressPublicAssets: true }, steadyfont: { optimize: true },
      app: { head: { link: [{ rel: "stylesheet", href: "/theme.css" }] } }`),
    'app/assets/style.css': '',
    'public/brand.woff2': POPPINS,
    // Nitro compresses nothing under a kilobyte.
    'public/theme.css': `${rules}${'p { color: teal }'.repeat(100)}`,
  })
  await site.run('npm run build')
  const url = `${await start()}theme.css`
  const fitted = site.read('.output/public/theme.css')
  expect(fitted).toMatch(/brand-cut-[^]*Brand override|Brand override[^]*brand-cut-/)
  for (const encoding of ['gzip', 'br', null]) {
    const response = await fetch(url, { headers: { 'accept-encoding': encoding ?? 'identity' } })
    expect(response.headers.get('content-encoding')).toBe(encoding)
    expect(await response.text()).toBe(fitted)
  }
})

test('a font from @nuxt/fonts is fitted ahead of its fallback, and each face is shipped once', async () => {
  await site.run(`${NPM_INSTALL} @nuxt/fonts@0.14.0`)
  const others = ['google', 'googleicons', 'bunny', 'fontshare', 'fontsource', 'adobe', 'npm']
  const providers = JSON.stringify(Object.fromEntries(others.map(name => [name, false])))
  site.write({
    'nuxt.config.js': config(
      `fonts: { providers: ${providers}, defaults: { weights: [400, 700] } }`,
    ).replace('modules: [', 'modules: ["@nuxt/fonts", '),
    'public/fonts/Poppins-400.woff2': POPPINS,
    'public/fonts/Poppins-700.woff2': POPPINS_BOLD,
    'app/assets/style.css': 'body { font-family: Poppins, sans-serif }',
  })
  await site.build()
  const url = await start()
  const shipped = await stylesOf(url)
  expect(shipped).toMatch(/Poppins override"?,\s*"?Poppins Fallback/)
  const faces = shipped.match(/@font-face\{font-family:"?Poppins override[^}]*/g)
  expect(faces).toHaveLength(new Set(faces).size)
  await site.expectSteady(url)
  await site.expectSteady(url, 'android')
})

test('declared fonts', async () => {
  site.write({
    'nuxt.config.js': config(`steadyfont: { fonts: ${site.fonts} }`),
    'app/assets/style.css': 'body { font-family: var(--font-text) }',
  })
  await site.run('npm run build')
  await site.expectDelivered(await start())
})

test('the dev server, with a declared font', async () => {
  site.write({
    'nuxt.config.js': config(`devtools: { enabled: false }, steadyfont: { fonts: ${site.fonts} }`),
    'app/assets/style.css': 'body { font-family: var(--font-text) }',
  })
  const url = await site.start(port => `nuxt dev --host 127.0.0.1 --port ${port}`)
  await site.expectDelivered(url)
  await site.expectSwitch(url)
})

testWholeProduct(site, 'prerendered and on demand', {
  filesWith: options => ({
    'nuxt.config.js': config(`steadyfont: ${options}, nitro: { prerender: { routes: ["/still"] } },
      app: { head: { link: [{ rel: "stylesheet", href: "${GOOGLE}" }] } }`),
    'app/assets/icons.woff2': ICON_FONT,
    'app/assets/style.css': STYLES,
    'app/app.vue': `<template>${CONTENT}</template>`,
  }),
  async open() {
    const url = await start()
    return [`${url}fresh`, `${url}still`]
  },
})

test('our links follow a base that is set when the server starts', async () => {
  site.write({
    'nuxt.config.js': config(`steadyfont: { optimize: true },
      app: { head: { link: [{ rel: "stylesheet", href: "${GOOGLE}" }] } }`),
    'app/assets/icons.woff2': ICON_FONT,
    'app/assets/style.css': STYLES,
    'app/app.vue': `<template>${CONTENT}</template>`,
  })
  await site.run('npm run build')
  const url = await site.start(
    port => `NUXT_APP_BASE_URL=/shop/ HOST=127.0.0.1 PORT=${port} node .output/server/index.mjs`,
    '/shop/',
  )
  const { errors, failed, fonts, families } = await site.loadCold(url)
  expect([errors, failed, fonts.filter(font => !font.includes('/shop/'))]).toEqual([[], [], []])
  expect(families).toEqual(expect.arrayContaining(['Lora', 'Lora override']))
})
