// A run gives the same bytes as a first run, whatever came before, and --undo gives the site back.
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { mapEdits } from '../../../src/common/source-maps.ts'
import { transformCss } from '../../../src/entries/index.ts'
import { CSS, FACES, faultsOfPage, GOOGLE, hash, link, page } from '../../support/built-site.js'
import { face, facesOf, sourceLineOf } from '../../support/css.js'
import { fontsource, POPPINS_BOLD } from '../../support/fonts.js'
import { fetchWithFontServices } from '../../support/google.js'
import { site } from './run.js'

const FIRST_RELEASE = JSON.parse(readFileSync(new URL('first-release.json', import.meta.url)))
const STYLE = 'h1 { font: 2em Brand, serif }'
const policy = sources => `<meta http-equiv="Content-Security-Policy" content="${sources}">`
const map = JSON.stringify(await mapEdits(CSS, [], 'site.scss'), null, 1)
const inlineMap = `/*# sourceMappingURL=data:application/json;base64,${btoa(map)} */`

const SITES = {
  'a stylesheet': {},
  'a linked font': {
    'a/b.html': page(link(GOOGLE), `<p style="font-family: 'Poppins'">a</p>`),
    'svg.html': page('', '<svg><text font-family="Brand">a</text></svg>'),
  },
  'an attribute with no quotes': { 'a.html': page('', '<p style=font-family:Brand id=a>a</p>') },
  'an import with no semicolon': { 'fonts.css': `@import url(${GOOGLE}) print` },
  'Windows line breaks': { 'css/site.css': `\uFEFF${CSS.replaceAll('\n', '\r\n')}` },
  'UTF-16': { 'a.html': Buffer.from(`\uFEFF${page(`<style>${STYLE}</style>`)}`, 'utf16le') },
  'Latin-1': { 'a.html': Buffer.from(page(`<style>/* é */${STYLE}</style>`, 'é'), 'latin1') },
  'source maps': { 'css/site.css.map': map, 'css/inline.css': CSS + inlineMap },
  hashes: {
    'a.html': page(`<link rel=stylesheet href=css/site.css integrity=${hash('sha384', CSS)} >`),
    'b.html': page(
      `${policy(`default-src 'self' '${hash('sha256', STYLE)}'`)}<style>${STYLE}</style>`,
    ),
    _headers: `/*\n  Content-Security-Policy: style-src 'self' '${hash('sha256', STYLE)}'\n`,
  },
}

test.each(Object.entries(SITES))('%s', async (_, files) => {
  const [built, fresh] = [site(files), site(files)]
  const original = built.snapshot()
  await built.apply({ fit: 'simple', headScript: true, safariLineHeight: true })
  for (const name of Object.keys(files)) expect(built.snapshot()[name]).not.toBe(original[name])

  await built.apply()
  await fresh.apply()
  expect(built.snapshot()).toEqual(fresh.snapshot())
  expect((await built.apply()).stdout).toMatch(/^Nothing to change/)
  expect((await built.undo()).stderr.replace(/.*cached-copy-refused.*\n/, '')).toBe('')
  expect(built.snapshot()).toEqual(original)
})

test.each([
  ['its file is replaced', { 'fonts/400.woff2': POPPINS_BOLD }, {}],
  ['it is ignored', {}, { ignoreFamilies: 'Brand,Poppins' }],
  ['the page that linked it is built anew', { 'a.html': page('') }, {}],
])('a font leaves no trace once %s', async (_, change, flags) => {
  const files = { 'a.html': page(`${link(GOOGLE)}<style>p { font-family: Poppins }</style>`) }
  const [built, fresh] = [site(files), site({ ...files, ...change })]
  await built.apply()
  const earlier = built.snapshot()
  built.write(change)
  await built.apply(flags)
  await fresh.apply(flags)
  expect(built.snapshot()).toEqual(fresh.snapshot())
  expect(built.snapshot()).not.toEqual({ ...earlier, ...change })
})

test.each([
  ['a string', `@import url(${GOOGLE})';p { font-family: Poppins }`],
  ['its URL', `@import url(${GOOGLE}`],
  ['a comment', `@import url(${GOOGLE});@import "more.css" /* p {`],
  ['a bracket', `@import url(${GOOGLE});@import "more.css" (min-width: 1px`],
])('an import that ends within %s is left as it is, with advice', async (_, css) => {
  const html = page(`<style>${css}</style>`)
  const built = site({ 'fonts.css': css, 'a.html': html })
  const { stderr } = await built.apply({ strict: true })
  expect([built.read('fonts.css'), built.read('a.html')]).toEqual([css, html])
  expect(stderr.match(/its last @import never ends/g)).toHaveLength(2)
})

test.each(["'a {\n", 'print\\\n'])('the broken condition %j is not copied', async condition => {
  const css = `@import url(${GOOGLE}) ${condition};p { color: teal }`
  const built = site({ 'fonts.css': css })
  await built.apply()
  expect(built.read('fonts.css')).toBe(css)
})

test('the exact fit is replaced and undone', async () => {
  const built = site()
  const original = built.snapshot()
  await built.apply({ fit: 'exact' })
  expect(built.read('css/site.css')).toContain('url(data:')
  await built.undo()
  expect(built.snapshot()).toEqual(original)
})

describe('the stand-in for an icon font', () => {
  const ICONS = 'https://fonts.googleapis.com/icon?family=Material+Icons'
  const own = `${face('Icons', '/icons.woff2')}i { font-family: Icons }`
  const ownPage = page(link('../css/site.css'))

  test.each([
    ['a stylesheet', { 'css/site.css': own, 'a/b.html': ownPage }],
    ['a <style>', { 'a/b.html': page(`<style>${own}</style>`) }],
    ['a link', { 'a/b.html': page(link(ICONS)) }],
    ['an import', { 'css/site.css': `@import url(${ICONS});`, 'a/b.html': ownPage }],
  ])('in %s is written, replaced and undone', async (_, files) => {
    vi.stubGlobal('fetch', fetchWithFontServices(fetch))
    onTestFinished(vi.unstubAllGlobals)
    const built = site({ ...files, 'icons.woff2': fontsource('material-icons') })
    const original = built.snapshot()
    expect((await built.apply({ remote: true })).warnings).toEqual([])
    const fitted = built.snapshot()
    expect(fitted['a/b.html']).toMatch(
      /<link data-steadyfont="" rel="preload"[^>]*apply-\w+\.woff2/,
    )
    expect(faultsOfPage(fitted, 'a/b.html')).toEqual([])
    for (const [name, text] of Object.entries(fitted)) {
      for (const [, url] of text.matchAll(/url\("([^"]*steadyfont-apply[^"]*)"\)/g)) {
        expect(fitted).toHaveProperty([posix.resolve('/', posix.dirname(name), url).slice(1)])
      }
    }
    expect((await built.apply({ remote: true })).stdout).toMatch(/^Nothing to change/)
    await built.apply({ remote: true, iconStandIns: false })
    expect(JSON.stringify(built.snapshot())).not.toContain('steadyfont-apply')
    await built.apply({ remote: true })
    expect(built.snapshot()).toEqual(fitted)
    await built.undo()
    expect(built.snapshot()).toEqual(original)
  })
})

test('a source map leads to the same lines', async () => {
  const built = site({ 'css/site.css.map': map })
  await built.apply()
  const [css, moved] = ['css/site.css', 'css/site.css.map'].map(built.read)
  const lines = ['sans-serif', '.last'].map(text => sourceLineOf(text, css, moved))
  expect(lines).toEqual(['site.scss:3', 'site.scss:4'])
})

describe("what is not apply's own stays", () => {
  test("an author's override, and a page that quotes our marks", async () => {
    const own = '@font-face{font-family:"Brand override";src:local("Arial");size-adjust:110%}'
    const quoted = 'Brand, "Brand override"/* steadyfont */'
    const built = site({
      'css/site.css': `${FACES}\n${own}a{font-family:Brand, "Brand override"}b{font-family:Brand}`,
      'a.html': page('<script>a = `<link data-steadyfont="">`</script>', `<code>${quoted}</code>`),
    })
    const original = built.snapshot()
    expect((await built.apply()).stdout).toBe('wrote css/site.css\n')
    await built.undo()
    expect(built.snapshot()).toEqual(original)
  })

  test('a rule written between our marks, in a file that a formatter has been through', async () => {
    const { format } = await import('prettier')
    const built = site()
    await built.apply()
    const edited = built.read('css/site.css').replace('/* steadyfont:end', 'a{top:0}$&')
    built.write({ 'css/site.css': await format(edited, { parser: 'css', singleQuote: true }) })
    await built.undo()
    const squeezed = css => css.replace(/[\s;"']/g, '')
    expect(squeezed(built.read('css/site.css'))).toBe(squeezed(CSS.replace('body', 'a{top:0}body')))
  })

  test("the plugin's faces, which are not added twice", async () => {
    const built = site({ 'a.html': page(link(GOOGLE) + link('app.css')) })
    const fitted = async (css, from) =>
      (await transformCss(css, { root: built.folder, from, remote: false })).css
    const linked = await fitted(`@import "${GOOGLE}";p{font-family:Poppins}`)
    const css = await fitted(CSS.replace('../fonts', '/fonts'))
    built.write({ 'css/site.css': css, 'app.css': linked.replace(/@import "[^"]*";/, '') })
    expect(facesOf(linked, 'Poppins override')).not.toEqual([])
    expect(facesOf(css, 'Brand override')).not.toEqual([])
    expect((await built.apply()).stdout).toMatch(/^Nothing to change/)
    expect((await built.undo()).stdout).toMatch(/^Nothing to change/)
  })
})

// first-release.json has what version 0.1.0 wrote, byte for byte.
describe('the format of the first release', () => {
  const { edited, pasted } = FIRST_RELEASE

  test.each(edited)('$flags', async ({ before, after }) => {
    const draft = 'index.html.0f8fad5b-d9cb-469f-a165-70867728950e.draft'
    const [built, undone] = [1, 2].map(() => site({ ...before, ...after, [draft]: '<!doct' }))
    const fresh = site(before)
    await undone.undo()
    expect(undone.snapshot()).toEqual(fresh.snapshot())
    await built.apply()
    await fresh.apply()
    expect(built.snapshot()).toEqual(fresh.snapshot())
  })

  test('the faces of a font that is gone are taken out', async () => {
    const [{ before, after }] = edited
    const built = site({ ...before, ...after })
    built.write({ 'css/site.css': after['css/site.css'].replace(FACES.trimEnd(), '') })
    await built.apply()
    expect(built.read('css/site.css')).toBe(CSS.replace(FACES.trimEnd(), ''))
  })

  test("what an author pasted from `steadyfont css` is the author's", async () => {
    const built = site({ 'a.css': `${pasted}p { font-family: Lora, "Lora override", serif }` })
    expect((await built.undo()).stdout).toMatch(/^Nothing to change/)
  })
})
