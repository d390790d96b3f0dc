// Files that a bundler only copies: their compressed copies follow them, and their bytes stay.
import { readFileSync } from 'node:fs'
import { SourceMap } from 'node:module'
import { join } from 'node:path'
import zlib from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { mapEdits } from '../../src/common/source-maps.ts'
import { hash } from '../support/built-site.js'
import { buildWithVite, buildWithWebpack, page, webpackConfig } from '../support/bundlers.js'
import { face } from '../support/css.js'
import { POPPINS } from '../support/fonts.js'
import { createProject, filesIn } from '../support/project.js'

const THEME = `${face('Brand', '/brand.woff2')}p { font-family: Brand }`
const COPIED = {
  'theme.css': THEME,
  'theme.css.gz': zlib.gzipSync(THEME),
  'theme.css.br': zlib.brotliCompressSync(THEME),
  'theme.css.zst': 'stale',
}
const site = files =>
  createProject({
    'index.html': page('<p>Text</p>', '<link rel="stylesheet" href="/theme.css">'),
    'main.js': '',
    'public/brand.woff2': POPPINS,
    ...files,
  })

function expectCopiesFollow(out) {
  const read = suffix => readFileSync(join(out, `theme.css${suffix}`))
  const copies = [zlib.gunzipSync(read('.gz')), zlib.brotliDecompressSync(read('.br'))]
  if (zlib.zstdDecompressSync) copies.push(zlib.zstdDecompressSync(read('.zst')))
  else expect(filesIn(out, /\.zst$/)).toEqual([])
  expect(String(read(''))).toContain('Brand override')
  for (const copy of copies) expect(copy).toEqual(read(''))
}

test('Vite, in the public folder, which itself stays as it is', async () => {
  const entries = Object.entries(COPIED).map(([name, content]) => [`public/${name}`, content])
  const root = site(Object.fromEntries(entries))
  expectCopiesFollow((await buildWithVite(root)).out)
  expect(readFileSync(join(root, 'public/theme.css.gz'))).toEqual(COPIED['theme.css.gz'])
})

test("Vite keeps a public stylesheet's map right, and its hash in a public page", async () => {
  const css = `${THEME}\n.last { top: 0 }`
  const link = `<link rel="stylesheet" href="/theme.css" integrity="${hash('sha384', css)}">`
  const { out } = await buildWithVite(
    site({
      'public/theme.css': css,
      'public/theme.css.map': JSON.stringify(await mapEdits(css, [], 'theme.scss')),
      'public/other.html': `<!doctype html>${link}`,
    }),
  )
  const read = name => readFileSync(join(out, name), 'utf8')
  const lines = read('theme.css').split('\n')
  expect(read('theme.css')).toContain('Brand override')
  expect(read('other.html')).toContain(hash('sha384', read('theme.css')))
  const found = new SourceMap(JSON.parse(read('theme.css.map'))).findEntry(lines.length - 1, 0)
  expect(found).toMatchObject({
    generatedLine: lines.length - 1,
    originalLine: css.split('\n').length - 1,
  })
})

test("Vite keeps a page's policy right for a style of its own", async () => {
  const style = 'h2{font-family:Brand,serif}'
  const policy = `<meta http-equiv="Content-Security-Policy" content="style-src 'self' '${hash('sha256', style)}'">`
  const head = `${policy}<link rel="stylesheet" href="/theme.css"><style>${style}</style>`
  const { out } = await buildWithVite(
    site({ 'index.html': page('<h2>Text</h2>', head), 'public/theme.css': THEME }),
  )
  const html = readFileSync(join(out, 'index.html'), 'utf8')
  const [, edited] = /<style>([^]*?)<\/style>/.exec(html)
  expect(edited).toContain('Brand override')
  expect(html).toContain(hash('sha256', edited))
})

test('Vite, after a plugin that compresses the bundle', async () => {
  const compress = {
    name: 'compress',
    generateBundle() {
      for (const [fileName, source] of Object.entries(COPIED)) {
        this.emitFile({ type: 'asset', fileName, source })
      }
    },
  }
  expectCopiesFollow((await buildWithVite(site(), {}, { plugins: [compress] })).out)
})

describe.each([
  ['webpack', false],
  ['Rspack', true],
])('%s', (_, rspack) => {
  async function buildCopying(files) {
    const root = site()
    const [{ sources }, { plugins }] = await webpackConfig(root, {}, { rspack })
    const copy = ({ hooks }) =>
      hooks.thisCompilation.tap('copy', compilation =>
        compilation.hooks.processAssets.tap({ name: 'copy', stage: -2000 }, () => {
          for (const [name, content] of Object.entries(files)) {
            compilation.emitAsset(name, new sources.RawSource(Buffer.from(content)))
          }
        }),
      )
    return buildWithWebpack(root, {}, { rspack, plugins: [...plugins, { apply: copy }] })
  }

  test('compressed copies', async () => expectCopiesFollow((await buildCopying(COPIED)).out))

  test.each([
    ['Latin-1', 'latin1', '/* \xa9 caf\xe9 */'],
    ['Shift JIS', 'latin1', '@charset "shift_jis";/* \x93\xfa\x96\x7b */'],
    ['UTF-16', 'utf16le', '\ufeff/* café */'],
  ])('a stylesheet in %s keeps its bytes', async (_, encoding, start) => {
    const root = site({
      'index.html': page(),
      'main.js': 'console.log(new URL("./theme.css", import.meta.url))',
      'theme.css': Buffer.from(`${start}${THEME}`, encoding),
    })
    const { out } = await buildWithWebpack(root, {}, { rspack, module: { rules: [] } })
    const text = readFileSync(join(out, filesIn(out, /\.css$/)[0]), encoding)
    expect(text.replace(/\n@font-face\{font-family:"Brand override"[^]*(?=p \{)/, '')).toContain(
      start,
    )
    expect(text).toMatch(/p \{ font-family: Brand, "Brand override" \}$/)
  })

  test('one in an encoding that we cannot edit is left, with a warning', async () => {
    const css = `@charset "iso-2022-jp";${THEME}`
    const built = await buildCopying({ 'theme.css': css })
    expect(built.css).toBe(css)
    expect(built.warnings).toEqual([expect.stringMatching(/theme\.css:1:1 .*iso-2022-jp/)])
  })
})
