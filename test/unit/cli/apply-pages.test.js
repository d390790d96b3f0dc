// Which files are pages, and where their URLs lead.
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createProgress } from '../../../src/cli/apply/progress.ts'
import { CSS, FACES, faultsOfPage, GOOGLE, link, page } from '../../support/built-site.js'
import { face, facesOf } from '../../support/css.js'
import { POPPINS } from '../../support/fonts.js'
import { listen } from '../../support/server.js'
import { site } from './run.js'

const USES_GOOGLE = `${link(GOOGLE)}<style>p { font-family: Poppins }</style>`
const prefixIn = html => /href="([^"]*)steadyfont-apply/.exec(html)?.[1]

test.each([
  ['no other file', '', '../../'],
  ['a relative URL', link('../../css/site.css'), '../../'],
  ['a URL from the top', link('/css/site.css'), '/'],
  ['a site under a path', link('/docs/css/site.css'), '/docs/'],
  ['a namesake on another host', link('https://cdn.example/kit@5/css/site.css'), '../../'],
  ['the same with no scheme', link('//cdn.example/css/site.css'), '../../'],
  ['a base at the top', '<base href="/">', '/'],
  ['a base under a path', `<base href="/app/">${link('css/site.css')}`, '/app/'],
  ['a relative base', `<base target=_top href='..'>`, '../'],
  ['a base in a comment', '<!-- <base href="https://cdn.example/"> -->', '../../'],
])('our stylesheet is linked rightly from a page with %s', async (_, head, prefix) => {
  const built = site({ 'a/b/c.html': page(head + USES_GOOGLE) })
  await built.apply()
  expect(prefixIn(built.read('a/b/c.html'))).toBe(prefix)
})

test.each(['https://cdn.example/', '/unknown/'])(
  'under a base of %s, rules are inline',
  async base => {
    const built = site({ 'a.html': page(`<base href="${base}">${USES_GOOGLE}`) })
    const original = built.snapshot()
    expect((await built.apply()).stdout).not.toContain('steadyfont-apply')
    expect(built.read('a.html')).toMatch(/<style data-steadyfont="">\n@font-face/)
    await built.undo()
    expect(built.snapshot()).toEqual(original)
  },
)

test("a page's fonts are looked for from its base", async () => {
  const style = `<style>${face('Own', 'own.woff2')}p{font-family:Own}</style>`
  const built = site({ 'kit/own.woff2': POPPINS, 'a/b.html': page(`<base href="/kit/">${style}`) })
  expect((await built.apply()).warnings).toEqual([])
  expect(built.read('a/b.html')).toContain('font-family:"Own override"')
})

test("a stylesheet on another host is read there, and the site's own by its full URL is not", async () => {
  const server = await listen((request, response) =>
    response.end(request.url.endsWith('.css') ? face('Kit', 'kit.woff2') : POPPINS),
  )
  const head = `${link(`${server.url}/kit@5/css/site.css`)}<style>p{font-family:Kit}</style>`
  const [other, own] = [{}, { 'sitemap.xml': `<loc>${server.url}/</loc>` }].map(files =>
    site({ 'a.html': page(head), ...files }),
  )
  await own.apply({ remote: true })
  expect(server.requests).toEqual([])
  await other.apply({ remote: true })
  await server.close()
  expect(other.read('a.html')).toContain('Kit, "Kit override"')
  expect(prefixIn(other.read('a.html'))).toBe('')
})

test('XHTML is fitted, and stays well-formed', async () => {
  const head = `<script src="a.js"/>${link(GOOGLE.replace('&', '&amp;'), '/')}`
  const style = '<style><![CDATA[ p { font-family: Poppins } ]]></style>'
  const built = site({
    'a.xhtml': `<?xml version="1.0"?><html><head>${head}${style}</head></html>`,
  })
  const original = built.snapshot()
  await built.apply()
  expect(built.read('a.xhtml')).toMatch(/<link data-steadyfont=""[^>]*"\/>.*"Poppins override"/)
  await built.undo()
  expect(built.snapshot()).toEqual(original)
})

test('an .html file that is no page is untouched, and a fragment gets no element', async () => {
  const others = {
    'google1234.html': 'google-site-verification: google1234.html',
    'api.html': JSON.stringify({ html: "<html><p style='font-family:Brand'>" }),
    'empty.html': '',
    'feed.html': `<?xml version="1.0"?><rss><![CDATA[<html><p style="font-family:Brand">]]></rss>`,
    'data.html': '<\0\x01<style>p{font-family:Brand}</style>',
    'part.html': '<p>Text</p>',
  }
  const built = site({
    ...others,
    'a.html': `Stray text\n${page('', '<p style="font-family:Lora">')}`,
  })
  await built.apply({ headScript: true, external: 'Lora' })
  expect(Object.keys(others).map(built.read)).toEqual(Object.values(others))
  expect(built.read('a.html')).toMatch(/steadyfont-apply.*Lora override/)
})

test('a file over the limit is passed over, with a warning that gives the limit', async () => {
  const huge = page(`<style>${CSS}</style>`, 'a'.repeat(11 * 2 ** 20))
  const built = site({ 'huge.html': huge, 'huge.js': huge, 'huge.json': huge })
  const { warnings, stdout } = await built.apply()
  expect(stdout).toBe('wrote css/site.css\n')
  expect(warnings).toEqual(
    ['html', 'js'].map(kind => expect.stringMatching(`huge.${kind} .*10 MB.*file-too-large`)),
  )
})

test('a file in an encoding that cannot be edited is left, and --strict writes nothing', async () => {
  const built = site({ 'odd.css': '@charset "iso-2022-jp";' })
  const original = built.snapshot()
  for (const out of [undefined, join(built.root, 'out')]) {
    await expect(built.apply({ strict: true, out })).rejects.toThrow(/odd\.css.*Save it as UTF-8/)
  }
  expect(built.snapshot()).toEqual(original)
  expect((await built.apply()).stdout).toBe('wrote css/site.css\n')
})

describe('more pages than are held at once', () => {
  const pagesOf = write =>
    Object.fromEntries(Array.from({ length: 230 }, (_, n) => [`p/${1000 + n}.html`, write(n)]))

  test('a font that only the last page declares reaches the stylesheet', async () => {
    const last = `<style>${face('Late', '/fonts/400.woff2')}</style>`
    const pages = pagesOf(n =>
      page(n === 229 ? last : link(GOOGLE), `<p style="--n:${n};font:${n}px Poppins">`),
    )
    const built = site({ ...pages, 'css/site.css': `${FACES}a{font-family:Late,Brand}` })
    expect((await built.apply()).warnings).toEqual([])
    const files = built.snapshot()
    expect(files['css/site.css']).toContain('Late, "Late override"')
    for (const name of Object.keys(pages).slice(0, -1)) {
      expect(files[name]).toMatch(/steadyfont-apply.*Poppins override/)
      expect(faultsOfPage(files, name)).toEqual([])
    }
  })

  test('a link that every page has is served from the stylesheet alone', async () => {
    const html = page(link(GOOGLE) + link('/css/site.css'))
    const css = 'p{font-family:Poppins}'
    const built = site({ ...pagesOf(() => html), 'index.html': html, 'css/site.css': css })
    expect((await built.apply()).stdout).toBe('wrote css/site.css\n')
    expect(facesOf(built.read('css/site.css'), 'Poppins override')).not.toEqual([])
  })

  test('a long step says how far it is', () => {
    const said = []
    let now = 0
    const progress = createProgress(
      text => said.push(text),
      () => now,
    )
    for (const pause of progress('Reading', Array(700).fill(10))) now += pause
    for (const pause of progress('Few', [9000, 9000])) now += pause
    expect(said).toEqual(['Reading: 300 of 700 files', 'Reading: 600 of 700 files'])
  })
})
