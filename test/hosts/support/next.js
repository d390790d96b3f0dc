// What `withSteadyfont` alone must do, whichever Next and bundler build the site.
import { expect, test as addTest } from 'vitest'
import { face } from '../../support/css.js'
import { POPPINS, POPPINS_BOLD } from '../../support/fonts.js'
import { readAll } from '../../support/project.js'
import { messagesIn } from './site.js'
import { GOOGLE, ICON_FONT, JSX_CONTENT, STYLES, testWholeProduct } from './whole.js'

export const config = (options = '{}', own = '{}') => ({
  'next.config.js': `module.exports = require("steadyfont/next")(${own}, ${options})`,
})

export const layout = ({ imports = 'import "./style.css"', head = '', body = '' } = {}) => ({
  'app/layout.jsx': `${imports}
    export default function Layout({ children }) {
      return <html lang="en"><head>${head}</head><body ${body}>{children}</body></html>
    }`,
})

export const linkTo = family =>
  `<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=${family}&display=swap" />`

export const NEXT_FONT = {
  'app/400.woff2': POPPINS,
  'app/700.woff2': POPPINS_BOLD,
  ...layout({
    imports: `import localFont from "next/font/local"
      const brand = localFont({
        src: [{ path: "./400.woff2", weight: "400" }, { path: "./700.woff2", weight: "700" }],
      })`,
    body: 'className={brand.className}',
  }),
}

export const cssOf = site => readAll(`${site.root}/.next/static`, /\.css$/)
export const facesOf = (css, family) =>
  css.match(new RegExp(`@font-face\\s*\\{\\s*font-family:\\s*["']?${family} override[^}]*`, 'g'))
export const start = site => site.start(port => `next start --hostname 127.0.0.1 --port ${port}`)

/** `only` picks some of the tests by their titles, where each build is slow. */
export function testWrapper(site, flag, only = /./) {
  const test = (title, run) => only.test(title) && addTest(title, run)
  const build = `next build ${flag}`
  const expectSteadyServer = async platform =>
    expect((await site.expectSteady(await start(site), platform)).errors).toEqual([])

  test('stylesheets, in both routers, with one report', async () => {
    site.write({
      ...config('{ report: true }'),
      'pages/_app.jsx': `import "@fontsource/poppins/400.css"
        import "@fontsource/poppins/700.css"
        import "../app/style.css"
        export default ({ Component }) => <Component />`,
      'pages/old.jsx': site.read('app/page.jsx'),
    })
    const output = await site.build(build)
    expect(output.match(/Metrics from/g)).toHaveLength(1)
    expect(output).not.toMatch(/unrecognized key/i)
    const url = await start(site)
    await site.expectSteady(url)
    await site.expectSteady(`${url}old`)
  })

  test("next/font's font, ahead of its own fallback, on Android too", async () => {
    site.write(NEXT_FONT)
    await site.build(build)
    expect(cssOf(site)).toMatch(/brand override["']?,\s*["']?brand Fallback/)
    await expectSteadyServer()
    await expectSteadyServer('android')
  })

  test('a link, styled-jsx and style props, and then another link with a warm cache', async () => {
    const filesFor = family => ({
      'app/style.css': 'body { margin: 8px }',
      ...layout({ head: linkTo(family), body: 'style={{ fontFamily: "Poppins, Lora, serif" }}' }),
    })
    const styled = '<main><style jsx>{`h1 { font-family: Poppins }`}</style>'
    site.write({
      ...filesFor('Lora'),
      'app/page.jsx': `'use client'\n${site.read('app/page.jsx').replace('<main>', styled)}`,
    })
    await site.run(build)
    expect(facesOf(cssOf(site), 'Lora')).not.toBeNull()

    site.write(filesFor('Poppins:wght@400;700'))
    await site.build(build)
    expect(facesOf(cssOf(site), 'Lora')).toBeNull()
    await expectSteadyServer()
  })

  test('a warning is printed once, also by a cached build, and fails under `strict`', async () => {
    const missing = `${face('Brand', '/missing.woff2')} h1 { font-family: Brand }`
    site.write({ 'app/style.css': `${site.read('app/style.css')}${missing}` })
    for (const output of [await site.run(build), await site.run(build)]) {
      const warnings = output.match(/.*\[font-not-found\]/g)
      expect(warnings, output).toEqual([expect.stringContaining('app/style.css:4:1 ')])
    }
    site.write(config('{ strict: true }'))
    await expect(site.run(build)).rejects.toThrow(/exited with 1[^]*\[font-not-found\]/)
  })

  test("the last release's PostCSS config as well gives each face once", async () => {
    await site.build(build)
    const alone = facesOf(cssOf(site), 'Poppins')
    site.write({
      'postcss.config.js': 'module.exports = { plugins: { "steadyfont/postcss": {} } }',
    })
    await site.build(build)
    expect(facesOf(cssOf(site), 'Poppins')).toHaveLength(alone.length)
  })

  test('a static export under a base path, with an option that is a function', async () => {
    const named = '{ overrideName: family => `${family} fallback`, quiet: true }'
    site.write({
      ...config(named, '{ output: "export", basePath: "/docs" }'),
      'app/page.jsx': site
        .read('app/page.jsx')
        .replace('<h1', '<h1 style={{ fontFamily: "Poppins" }}'),
    })
    expect(messagesIn(await site.run(build))).toEqual([])
    await site.expectSteady(await site.serve('out', '/docs/'))
  })

  test('the dev server', async () => {
    const dev = port => `next dev ${flag} --hostname 127.0.0.1 --port ${port}`
    site.write({
      'app/page.jsx': site
        .read('app/page.jsx')
        .replace('<h1', '<h1 style={{ fontFamily: "Poppins" }}'),
    })
    const { errors } = await site.expectSteady(await site.start(dev))
    expect(errors.filter(error => /hydrat/i.test(error))).toEqual([])
  })
}

export function testWholeProductInNext(site, flag) {
  const link = `<link rel="stylesheet" href="${GOOGLE}" />`
  const page = `export default function Page() { return ${JSX_CONTENT} }`
  testWholeProduct(site, 'both routers, on demand too, with a deployment ID', {
    filesWith: options => ({
      ...config(options, '{ deploymentId: "v7" }'),
      ...layout({ head: link }),
      'app/icons.woff2': ICON_FONT,
      'app/style.css': STYLES,
      'app/page.jsx': page,
      'app/fresh/page.jsx': `export const dynamic = "force-dynamic"\n${page}`,
      'pages/old.jsx': page,
      'pages/_app.jsx': `import "../app/style.css"
        export default function App({ Component }) { return <Component /> }`,
      'pages/_document.jsx': `import { Head, Html, Main, NextScript } from "next/document"
        export default function Document() {
          return <Html><Head>${link}</Head><body><Main /><NextScript /></body></Html>
        }`,
    }),
    build: `next build ${flag}`,
    async open() {
      const url = await start(site)
      return [url, `${url}fresh`, `${url}old`]
    },
  })

  addTest('a page that scripts draw asks for its font after them, in both routers', async () => {
    const drawnLate = `import { useEffect, useState } from "react"
      export default function Page() {
        const [isMounted, setMounted] = useState(false)
        useEffect(() => setMounted(true), [])
        return isMounted && <p>Type that holds still</p>
      }`
    site.write({
      ...config('{ optimize: true }'),
      'app/400.woff2': POPPINS,
      'app/style.css': `${face('Poppins', './400.woff2')} body { font-family: Poppins }`,
      'app/page.jsx': `'use client'\n${drawnLate}`,
      'pages/old.jsx': drawnLate,
      'pages/_app.jsx': `import "../app/style.css"
        export default function App({ Component }) { return <Component /> }`,
    })
    await site.run(`next build ${flag}`)
    const home = await start(site)
    for (const url of [home, `${home}old`]) {
      const html = await (await fetch(url)).text()
      expect(html.match(/\.woff2/g), url).toHaveLength(1)
      expect(html, url).toMatch(/<link [^>]*\.woff2[^>]*fetchpriority="low"><\/body>/)
      const { errors, failed, fonts, preloaded } = await site.loadCold(url)
      expect([errors, failed]).toEqual([[], []])
      expect(preloaded).toHaveLength(1)
      expect(fonts).toHaveLength(1)
    }
  })

  addTest('a font that stays as it is, bundled or public, is preloaded once', async () => {
    const ownPreload = '<link rel="preload" href="/700.woff2" as="font" crossOrigin="" />'
    site.write({
      ...config('{ optimize: { cut: false } }', '{ deploymentId: "v7" }'),
      ...layout(),
      'app/400.woff2': POPPINS,
      'public/700.woff2': POPPINS_BOLD,
      'app/style.css': `${face('Poppins', './400.woff2')}
        ${face('Poppins', '/700.woff2', 'font-weight: 700')} body { font-family: Poppins }`,
      'app/own/page.jsx': site.read('app/page.jsx').replace('<main>', `<main>${ownPreload}`),
    })
    await site.run(`next build ${flag}`)
    const home = await start(site)
    const { errors, failed, fonts, preloaded } = await site.loadCold(home)
    expect([errors, failed]).toEqual([[], []])
    expect(fonts).toHaveLength(2)
    expect(preloaded.toSorted()).toEqual(fonts.toSorted())

    // Only our links have a type.
    const own = await (await fetch(`${home}own`)).text()
    const links = own.match(/<link [^>]*woff2[^>]*>/g)
    expect(links.filter(link => link.includes('type='))).toEqual([expect.stringContaining('/400.')])
    expect(links.join()).toContain('/700.woff2')
  })

  addTest("a stack in the public folder's stylesheet is fitted in an export", async () => {
    site.write({
      ...config('{}', '{ output: "export" }'),
      ...layout({ imports: '', head: '<link rel="stylesheet" href="/theme.css" />' }),
      'public/400.woff2': POPPINS,
      'public/700.woff2': POPPINS_BOLD,
      'public/theme.css': `${face('Poppins', '400.woff2')}
        ${face('Poppins', '700.woff2', 'font-weight: 700')} body { font-family: Poppins }`,
    })
    const own = site.read('public/theme.css')
    await site.build(`next build ${flag}`)
    expect(site.read('public/theme.css')).toBe(own)
    expect((await site.expectSteady(await site.serve('out'))).errors).toEqual([])
  })
}
