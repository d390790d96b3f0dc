import { expect, test } from 'vitest'
import { fontsource } from '../support/fonts.js'
import { readAll } from '../support/project.js'
import { useExample } from './support/site.js'

const site = useExample('next')
const start = () => site.start(port => `next start --hostname 127.0.0.1 --port ${port}`)
const layout = imports =>
  `${imports}\nexport default function Layout({ children }) { return <html lang="en"><body>{children}</body></html> }`
const startDev = flags =>
  site.start(port => `next dev ${flags} --hostname 127.0.0.1 --port ${port}`)
const addNextFontPage = () =>
  site.write({
    'app/own.woff2': fontsource('poppins', 'latin-300-normal'),
    'app/own/page.jsx':
      'import localFont from "next/font/local"\nconst own = localFont({ src: "../own.woff2", variable: "--own" })\nexport default () => <p className={own.className}>Own</p>',
  })

test('the wrapper under --webpack, beside a next/font face that it leaves alone', async () => {
  site.remove('postcss.config.js')
  addNextFontPage()
  expect(await site.run('next build --webpack')).not.toContain('[steadyfont]')
  const css = readAll(`${site.root}/.next/static`, /\.css$/)
  expect(css).toContain('own Fallback')
  expect(css).not.toMatch(/(?:own|Fallback) override/)
  await site.expectSteady(await start())
})

test('the bare webpack plugin', async () => {
  site.remove('postcss.config.js')
  site.write({
    'next.config.js':
      'module.exports = { webpack(config) { config.plugins.push(require("steadyfont/webpack")()); return config } }',
  })
  expect(await site.run('next build --webpack')).not.toContain('[steadyfont]')
  await site.expectSteady(await start())
})

test('Turbopack through PostCSS, beside a next/font face that it leaves alone', async () => {
  addNextFontPage()
  expect(await site.run('npm run build')).not.toMatch(/steadyfont\]|Cannot fit/)
  expect(readAll(`${site.root}/.next/static`, /\.css$/)).not.toMatch(/(?:own|Fallback) override/)
  await site.expectSteady(await start())
})

test('the wrapper says once that it cannot act under Turbopack', async () => {
  site.remove('postcss.config.js')
  expect(
    (await site.run('npm run build')).match(
      /Turbopack runs no webpack plugins.*steadyfont\/postcss/g,
    ),
  ).toHaveLength(1)
})

test('the dev server under --webpack', async () => {
  site.remove('postcss.config.js')
  await site.expectSteady(await startDev('--webpack'))
})

test('the dev server under Turbopack', async () => {
  await site.expectSteady(await startDev(''))
})

test('declared fonts under --webpack, preloaded through the virtual module', async () => {
  site.remove('postcss.config.js')
  site.write({
    'next.config.js': `module.exports = require("steadyfont/next")({ basePath: "" }, { fonts: ${site.fonts} })`,
    'app/style.css': 'body { font-family: var(--font-text) }',
    'app/layout.jsx': layout(
      'import "./style.css"\nimport { links } from "virtual:steadyfont"',
    ).replace(
      '<body>',
      '<head>{links.map(({ crossorigin, ...link }) => <link key={link.href} {...link} crossOrigin={crossorigin} />)}</head><body>',
    ),
  })
  await site.run('next build --webpack')
  await site.expectDelivered(await start())
})

test('declared fonts under Turbopack go to the public folder', async () => {
  site.write({
    'postcss.config.js': `module.exports = { plugins: { "steadyfont/postcss": { fonts: ${site.fonts} } } }`,
    'app/style.css': 'body { font-family: var(--font-text) }',
    'app/layout.jsx': layout('import "./style.css"'),
  })
  await site.run('npm run build')
  await site.expectDelivered(await start(), { preloads: false })
})

test('under --webpack, a link and stacks that only the server or a client component has', async () => {
  site.remove('postcss.config.js')
  const link = 'https://fonts.googleapis.com/css2?family=Poppins:wght@400;700&display=swap'
  site.write({
    'app/style.css': 'body { margin: 8px }',
    'app/layout.jsx': layout('import "./style.css"').replace(
      '<body>',
      `<head><link rel="stylesheet" href="${link}" /></head>` +
        '<body style={{ fontFamily: "Poppins, sans-serif" }}>',
    ),
    'app/page.jsx': `'use client'\n${site.read('app/page.jsx')}`.replace(
      '<h1>',
      '<h1 style={{ fontFamily: "Poppins" }}>',
    ),
  })
  expect(await site.run('next build --webpack')).not.toContain('[steadyfont]')
  expect((await site.expectSteady(await start())).errors).toEqual([])
})
