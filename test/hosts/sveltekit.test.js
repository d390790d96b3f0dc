import { describe, expect, test } from 'vitest'
import { face } from '../support/css.js'
import { POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { useExample } from './support/site.js'
import { CONTENT, GOOGLE, ICON_FONT, STYLES, testWholeProduct } from './support/whole.js'

const site = useExample('sveltekit', { laterNode: true })
const LINK = /<link rel="stylesheet".*/

async function expectSteadyBuild() {
  expect(await site.build()).not.toContain('transformIndexHtml')
  const url = await site.start(port => `HOST=127.0.0.1 PORT=${port} node build`)
  expect((await site.expectSteady(url)).errors).toEqual([])
}

test('a Google Fonts link in app.html', expectSteadyBuild)

test('a link in <svelte:head>, and a stack in a style directive', async () => {
  const template = site.read('src/app.html')
  const layout = site.read('src/routes/+layout.svelte')
  const main = '<main style:font-family="Poppins, sans-serif">{@render children()}</main>'
  site.write({
    'src/app.html': template.replace(LINK, ''),
    'src/routes/layout.css': '',
    'src/routes/+layout.svelte':
      layout.replace('{@render children()}', main) +
      `<svelte:head>${LINK.exec(template)[0]}</svelte:head>`,
  })
  await expectSteadyBuild()
})

const startDev = () => site.start(port => `npm run dev -- --host 127.0.0.1 --port ${port}`)

test('faces and a stack in a stylesheet of the static folder, built and in dev', async () => {
  const link = '<link rel="stylesheet" href="%sveltekit.assets%/fonts/fonts.css" />'
  site.write({
    'src/app.html': site.read('src/app.html').replace(LINK, link),
    'src/routes/layout.css': 'p { font-family: Poppins }',
    'static/fonts/400.woff2': POPPINS,
    'static/fonts/700.woff2': POPPINS_BOLD,
    'static/fonts/fonts.css':
      face('Poppins', '400.woff2') +
      face('Poppins', '700.woff2', 'font-weight: 700') +
      'h1 { font-family: Poppins }',
  })
  await expectSteadyBuild()
  await site.expectSteady(await startDev())
})

test('the dev server, and its switch', async () => {
  const url = await startDev()
  await site.expectSteady(url)
  await site.expectSwitch(url)
  expect(site.serverOutput()).not.toContain('transformIndexHtml')
})

test('`optimize` under a base, with a preconnect, and moved to another folder', async () => {
  const hint = '<link rel="preconnect" href="https://fonts.gstatic.com" crossorigin />'
  site.write({
    'vite.config.js': site
      .read('vite.config.js')
      .replace('steadyfont()', 'steadyfont({ optimize: true })')
      .replace('adapter()', "$&, paths: { base: '/shop' }"),
    'src/app.html': site.read('src/app.html').replace(LINK, `${hint}$&`),
    'src/routes/+page.js': 'export const prerender = true',
  })
  await site.run('npm run build')
  await site.run('cp -r build/client/shop moved && cp .svelte-kit/output/prerendered/pages/* moved')
  const { failed, otherHosts, fonts } = await site.loadCold(await site.serve('moved', '/other/'))
  expect([failed, otherHosts]).toEqual([[], []])
  expect(fonts).toContainEqual(expect.stringMatching(/\/other\/.*poppins-cut/))
})

function testWholeOn(on, svelteConfig) {
  testWholeProduct(on, 'prerendered and on demand', {
    filesWith: options => ({
      'vite.config.js': on
        .read('vite.config.js')
        .replace(/steadyfont\(.*\)/, `steadyfont(${options})`)
        .replace('{ adapter: adapter() }', own => (svelteConfig ? '' : own)),
      ...(svelteConfig && { 'svelte.config.js': svelteConfig }),
      'src/app.html': on
        .read('src/app.html')
        .replace(LINK, `<link rel="stylesheet" href="${GOOGLE}" />`),
      'src/routes/icons.woff2': ICON_FONT,
      'src/routes/layout.css': STYLES,
      'src/routes/+page.svelte': CONTENT,
      'src/routes/fresh/+page.svelte': CONTENT,
      'src/routes/still/+page.svelte': CONTENT,
      'src/routes/still/+page.js': 'export const prerender = true',
    }),
    async open() {
      const url = await on.start(port => `HOST=127.0.0.1 PORT=${port} node build`)
      return [`${url}fresh`, `${url}still`]
    },
  })
}

testWholeOn(site)

describe('SvelteKit 2, which has a config of its own', () => {
  const versions = { '@sveltejs/kit': '2.55.0', '@sveltejs/adapter-node': '5.5.4' }
  const config = `import adapter from '@sveltejs/adapter-node'
    export default { kit: { adapter: adapter() } }`
  testWholeOn(useExample('sveltekit', { laterNode: true, versions }), config)
})
