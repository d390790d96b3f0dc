// A hash of anything that is edited is right afterwards, or the file is left with a warning.
import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { checksum, CSS, faultsOfPage, hash, link, page } from '../../support/built-site.js'
import { site } from './run.js'

const STYLE = 'h1 { font-family: Brand }'
const STYLED = page(`<style>${STYLE}</style>`)
const guardedBy = value => page(link('/css/site.css', ` integrity="${value}"`))

test('checksums follow, through as many files as hold one another', async () => {
  const derived = (css, html) => {
    const worker = `precache([{url:"css/site.css",revision:"${checksum('md5', css)}"}])`
    const table = { '/index.html': checksum('sha1', html), '/sw.js': checksum('sha1', worker) }
    const sums = `${checksum('sha256', JSON.stringify(table)).toUpperCase()}  ngsw.json\n`
    return { 'sw.js': worker, 'ngsw.json': JSON.stringify(table), SHA256SUMS: sums }
  }
  const html = guardedBy(hash('sha384', CSS))
  const built = site({ 'index.html': html, ...derived(CSS, html) })
  const original = built.snapshot()
  built.write({ 'sw.js.gz': gzipSync(built.read('sw.js')) })

  const onCaches = expect.stringMatching(/site\.css changes under the same name.*cached-copy/)
  for (const [fit, said] of Object.entries({ simple: [], balanced: [onCaches] })) {
    expect((await built.apply({ fit, strict: true })).warnings).toEqual(said)
    expect((await built.apply({ fit })).warnings).toEqual([])
    expect(built.read('index.html')).not.toBe(html)
    expect(faultsOfPage(built.snapshot(), 'index.html')).toEqual([])
    expect(built.snapshot()).toMatchObject(
      derived(...['css/site.css', 'index.html'].map(built.read)),
    )
    expect(String(gunzipSync(built.bytes('sw.js.gz')))).toBe(built.read('sw.js'))
  }
  await built.undo()
  expect(built.snapshot()).toMatchObject(original)
})

test.each([
  ['_headers', list => `/*\n  Content-Security-Policy: style-src ${list("'")}; img-src *\n`],
  ['vercel.json', list => `{"value":"default-src 'self' ${list("'")}"}`],
  ['index.php', list => `<?php header('Content-Security-Policy: style-src ${list("\\'")}');`],
  ['web.config', list => `<add value="STYLE-SRC ${list('&apos;')}" />`],
])("a policy in %s gains an edited style's hash", async (name, write) => {
  const withStyles = (...styles) =>
    write(mark => styles.map(style => mark + hash('sha256', style) + mark).join(' '))
  const built = site({ 'a.html': STYLED, 'b/c.html': STYLED, [name]: withStyles(STYLE) })
  await built.apply()
  const [, edited] = /<style>(.*override.*)<\/style>/.exec(built.read('a.html'))
  expect(built.read(name)).toBe(withStyles(STYLE, edited))
  await built.undo()
  expect(built.read(name)).toBe(withStyles(STYLE))
})

test('an integrity value in entities is found, and keeps its spelling', async () => {
  const written = hash('sha512', CSS).replace(/[+/=]/g, mark => `&#${mark.charCodeAt(0)};`)
  const built = site({ 'index.html': guardedBy(written) })
  await built.apply()
  const added = hash('sha512', built.read('css/site.css'))
  expect(built.read('index.html')).toBe(guardedBy(`${added} ${written}`))
})

test('a hash that was taken after a run is right after --undo', async () => {
  const built = site()
  await built.apply()
  built.write({ 'index.html': guardedBy(hash('sha384', built.read('css/site.css'))) })
  await built.undo()
  expect(built.read('index.html')).toBe(guardedBy(hash('sha384', CSS)))
})

test("a hash in a file's name stays", async () => {
  const name = `css/site.${checksum('sha256', CSS)}.css`
  const files = { 'index.html': page(link(name)), 'a.json': `["${checksum('sha256', CSS)}"]` }
  const built = site({ ...files, 'css/site.css': '', [name]: CSS })
  expect((await built.apply()).stdout).toBe(`wrote ${name}\n`)
})

const packed = gzipSync(CSS)
const worker = `const revision = "${checksum('md5', CSS)}"`
test.each([
  ['app.js', 'css/site.css', { 'app.js': `load("${hash('sha256', CSS)}")` }],
  ['a.json', 'css/site.css', { 'a.json': `"${hash('sha384', CSS).replaceAll('/', '\\/')}"` }],
  ['etag.txt', 'css/site.css', { 'etag.txt': `"${checksum('md5', CSS, 'base64')}"` }],
  ['a.html', 'css/site.css', { 'a.html': page(`<script>${worker}</script>`) }],
  ['sw.js', 'css/site.css', { 'sw.js': worker, 'app.js': `load("${hash('sha256', worker)}")` }],
  ['csp.js', 'a.html', { 'a.html': STYLED, 'csp.js': `x = ["'${hash('sha256', STYLE)}'"]` }],
  ['sums', 'css/site.css', { 'css/site.css.gz': packed, sums: checksum('sha1', packed) }],
  ...['about.gz', 'o.html', 'o.php.gz', 'o.html.gzip', 'o.HTML.GZ'].map(name => {
    return [name, 'css/site.css', { [name]: gzipSync(guardedBy(hash('sha384', CSS))) }]
  }),
  ['sums', 'css/site.css', { 'site.css.bak': CSS, sums: checksum('sha1', CSS) }],
])('a hash in %s that cannot follow keeps %s as it is', async (holder, name, files) => {
  const built = site(files)
  const original = built.snapshot()
  const { warnings } = await built.apply()
  expect(warnings.filter(text => text.includes('[hash-not-updated]'))).toEqual([
    expect.stringContaining(`${name} cannot be edited, since ${holder} holds its hash`),
  ])
  expect(built.read(name)).toBe(original[name])
})
