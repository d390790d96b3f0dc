// What `apply` does with a site that other tools and people have been through.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib'
import { transform } from 'esbuild'
import { gzipSync as gzipWithName } from 'fflate'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { CSS, FACES, faultsOfPage, GOOGLE, hash, link, page } from '../../support/built-site.js'
import { face, facesOf } from '../../support/css.js'
import { fontsource } from '../../support/fonts.js'
import { fetchWithFontServices } from '../../support/google.js'
import { site } from './run.js'

const NOT_REMOVED = /\[edits-not-removed]/

describe('a file that is only there compressed', () => {
  const sheet = link('/css/site.css', ` integrity="${hash('sha384', CSS)}"`)
  const html = page(sheet, '<p style="font-family: Brand">a</p>')

  test.each([
    ['gz', gzipSync, gunzipSync],
    ['gz', text => gzipSync(text, { level: 9 }), gunzipSync],
    ['br', brotliCompressSync, brotliDecompressSync],
  ])('a page and a stylesheet in .%s are fitted and undone', async (suffix, pack, unpack) => {
    const files = { [`other.html.${suffix}`]: pack(html), [`css/site.css.${suffix}`]: pack(CSS) }
    const [built, plain] = [site(files), site({ 'other.html': html })]
    rmSync(join(built.folder, 'css/site.css'))
    const original = built.snapshot()
    expect((await built.apply()).warnings).toEqual([])
    await plain.apply()
    for (const name of ['other.html', 'css/site.css']) {
      expect(String(unpack(built.bytes(`${name}.${suffix}`)))).toBe(plain.read(name))
    }
    expect(Object.keys(built.snapshot())).toEqual(Object.keys(original))
    await built.apply({ out: join(built.root, 'copy'), undo: true })
    expect(built.snapshot('copy')).toEqual(original)
    await built.undo()
    expect(built.snapshot()).toEqual(original)
  })

  test("another compressor's file keeps its header, and gets its content back", async () => {
    const packed = Buffer.from(gzipWithName(Buffer.from(html), { filename: 'other.html' }))
    const built = site({ 'other.html.gz': packed })
    await built.apply()
    const fitted = String(gunzipSync(built.bytes('other.html.gz')))
    expect(fitted).toContain(hash('sha384', built.read('css/site.css')))
    await built.undo()
    expect(String(gunzipSync(built.bytes('other.html.gz')))).toBe(html)
    expect(built.bytes('other.html.gz').subarray(0, 21)).toEqual(packed.subarray(0, 21))
  })

  test.each([
    [{ 'a.html.gz': 'not gzip' }, /a\.html\.gz cannot be unpacked/],
    [{ 'a.html.gz': gzipSync(html), 'a.html.br': brotliCompressSync(`${html} `) }, /differ/],
  ])('one that is damaged stays, with the cause', async (files, cause) => {
    const built = site(files)
    expect((await built.apply()).stderr).toMatch(cause)
    for (const name in files) expect(built.bytes(name)).toEqual(Buffer.from(files[name]))
  })
})

describe('once a minifier has stripped the marks', () => {
  test.each([{}, { undo: true }])('%j deletes no file that is still named', async flags => {
    vi.stubGlobal('fetch', fetchWithFontServices(fetch))
    onTestFinished(vi.unstubAllGlobals)
    const built = site({
      'icons.woff2': fontsource('material-icons'),
      'css/site.css': `${CSS}${face('Icons', '/icons.woff2')}i { font-family: Icons }`,
      'a.html': page(`${link(GOOGLE)}<style>p { font-family: Poppins }</style>`),
    })
    await built.apply({ remote: true })
    const names = Object.keys(built.snapshot())
    const { code } = await transform(built.read('css/site.css'), { loader: 'css', minify: true })
    const html = built.read('a.html').replace(/ data-steadyfont=""|\/\*.*?\*\//g, '')
    built.write({ 'css/site.css': code, 'a.html': html })

    const { warnings } = await built.apply({ remote: true, ...flags })
    expect(names.filter(name => name.startsWith('steadyfont-apply'))).toHaveLength(2)
    expect(Object.keys(built.snapshot())).toEqual(names)
    expect([built.read('a.html'), faultsOfPage(built.snapshot(), 'index.html')]).toEqual([html, []])
    expect(warnings).toEqual([
      expect.stringMatching(/steadyfont-apply-.* could not be taken out.*\[edits-not-removed]/),
      ...(flags.undo ? [expect.stringMatching(/names in the stacks of a\.html/)] : []),
      expect.stringMatching(/faces in css\/site\.css have no marks.*\[edits-not-removed]/),
    ])
  })
})

describe.each([{}, { undo: true }])("an author's changes between the marks, with %j", flags => {
  async function afterEditing(edit) {
    const built = site()
    await built.apply()
    built.write({ 'css/site.css': edit(built.read('css/site.css')) })
    const { warnings } = await built.apply(flags)
    expect(warnings).toEqual([expect.stringMatching(NOT_REMOVED)])
    return built.read('css/site.css')
  }
  const ourFace = css => /@font-face\{font-family:"Brand override"[^}]*\}/.exec(css)[0]

  test.each([
    () => '@font-face{font-family:"Mine override";src:local("Arial");size-adjust:90%}',
    () => '@font-face{font-family:"Brand override";src:local("Verdana")}',
    css => ourFace(css).replace(/size-adjust:[\d.]+/, 'size-adjust:77'),
  ])('a face stays: %s', async faceFor => {
    let own
    const css = await afterEditing(old =>
      old.replace('/* steadyfont:end', `${(own = faceFor(old))}$&`),
    )
    expect(css).toContain(own)
    if (flags.undo) expect(css.replace(own, '')).toBe(CSS)
  })

  test.each(['start', 'end'])('the %s mark is deleted', async mark => {
    const css = await afterEditing(old => old.replace(`/* steadyfont:${mark} */`, ''))
    for (const own of [FACES.trimEnd(), '.last { color: teal }']) expect(css).toContain(own)
    expect(facesOf(css, 'Brand override')).not.toEqual([])
  })
})

test('marks of version 2, which have no checksums, are still taken out', async () => {
  const ours =
    '\n@media (pointer:fine){\n@font-face{font-family:"Brand override";src:local("Arial");' +
    'font-weight:400;unicode-range:U+20-7E;size-adjust:112%;descent-override:31%;' +
    'ascent-override:93%;line-gap-override:8%}}'
  const own = '@font-face{font-family:"Brand override";src:local("Arial");size-adjust:90%}'
  const built = site({ 'css/site.css': `/* steadyfont:start */${ours}${own}/* steadyfont:end */` })
  await built.undo()
  expect(built.read('css/site.css')).toBe(own)
})

test('a <style> of ours is taken out, unless an author has added to it', async () => {
  const html = page(`<base href="https://cdn.example/">${link(GOOGLE)}`)
  const built = site({ 'a.html': html, 'b.html': html, 'a.css': 'p{font-family:Poppins}' })
  await built.apply()
  const changed = built.read('b.html').replace('</style>', 'a{top:0}$&')
  built.write({ 'b.html': changed })
  expect((await built.undo()).warnings).toEqual([expect.stringMatching(/<style.* in b\.html/)])
  expect([built.read('a.html'), built.read('b.html')]).toEqual([html, changed])
})

test.each([
  { 'css/site.css.map': '{"version":3,"mappings":"AAAA","sour' },
  { 'css/site.css.map': '{"version":3,"mappings":"!"}' },
  { 'css/site.css': `${CSS}/*# sourceMappingURL=data:application/json;base64,e3t7 */` },
])('a source map that cannot be read gets advice: %#', async files => {
  const built = site(files)
  const original = built.snapshot()
  const { warnings, stdout } = await built.apply({ strict: true })
  expect(warnings).toEqual([expect.stringMatching(/site\.css.*\[source-map-unreadable]/)])
  expect(stdout).toBe('wrote css/site.css\n')
  await built.undo()
  expect(built.snapshot()).toEqual(original)
})

test('--out keeps a file of ours for as long as a page left in the target names it', async () => {
  const built = site({
    'old.html': page(`${link(GOOGLE)}<style>p { font-family: Poppins }</style>`),
  })
  const out = join(built.root, 'copy')
  const ours = () => Object.keys(built.snapshot('copy')).filter(name => name.startsWith('steady'))
  await built.apply({ out })
  rmSync(join(built.folder, 'old.html'))
  await built.apply({ out })
  expect(ours()).toHaveLength(1)
  rmSync(join(out, 'old.html'))
  await built.apply({ out })
  expect(ours()).toEqual([])
})
