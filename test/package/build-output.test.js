// What a build promises beyond the CSS itself: maps, hashes and a fixed result.
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { describe, expect, test } from 'vitest'
import { buildWithVite, buildWithWebpack } from '../support/bundlers.js'
import { face, faceFor, facesOf, sourceLineOf, using, valueOf } from '../support/css.js'
import { LORA, POPPINS } from '../support/fonts.js'
import { createProject, filesIn, readAll, writeFiles } from '../support/project.js'

const STYLE = `${face('Brand', '/brand.woff2')}.first { font-family: Brand, serif }\n.last { color: teal }\n`
const site = files =>
  createProject({
    'public/brand.woff2': POPPINS,
    'main.js': 'import "./style.css"',
    'style.css': STYLE,
    ...files,
  })
const STALE_HASHES = { optimization: { minimize: false, realContentHash: false } }

describe.each([
  ['Vite', buildWithVite],
  ['webpack', buildWithWebpack],
  [
    'webpack without real content hashes',
    (root, options) => buildWithWebpack(root, options, STALE_HASHES),
  ],
  [
    'webpack with its disk cache',
    (root, options) =>
      buildWithWebpack(root, options, {
        ...STALE_HASHES,
        cache: { type: 'filesystem', cacheDirectory: join(root, '.cache') },
      }),
  ],
  ['Rspack', (root, options) => buildWithWebpack(root, options, { rspack: true })],
])('%s', (_, build) => {
  test("a stylesheet's name changes when its overrides do, and only then", async () => {
    const root = site()
    const nameAfter = async options => filesIn((await build(root, options)).out, /\.css$/).join()
    const names = [await nameAfter(), await nameAfter(), await nameAfter({ fit: 'simple' })]
    writeFiles(root, { 'public/brand.woff2': LORA })
    names.push(await nameAfter())
    expect(names[1]).toBe(names[0])
    expect(new Set(names).size).toBe(3)
  })
})

test.each([
  ['webpack', {}],
  ['webpack through the loader', STALE_HASHES],
  ['Rspack', { rspack: true }],
])('%s maps rules to their own lines, in Sass too', async (_, settings) => {
  const root = site({
    'main.js': 'import "./style.scss"',
    'style.scss': `// Gone from the output\n\n${STYLE}`,
  })
  const { out, css } = await buildWithWebpack(root, {}, { ...settings, devtool: 'source-map' })
  expect(faceFor(css)).toBeDefined()
  expect(
    ['.first', '.last'].map(text => sourceLineOf(text, css, readAll(out, /\.css\.map$/))),
  ).toEqual(['style.scss:4', 'style.scss:5'])
})

test('Vite maps rules to their own lines in dev', async () => {
  const { createServer } = await import('vite')
  const { default: steadyfont } = await import('../../dist/vite.mjs')
  const server = await createServer({
    root: site(),
    configFile: false,
    logLevel: 'silent',
    css: { devSourcemap: true },
    plugins: [steadyfont()],
    server: { middlewareMode: true, ws: false },
  })
  const { code, map } = await server
    .transformRequest('/style.css?direct')
    .finally(() => server.close())
  expect(faceFor(code)).toBeDefined()
  expect(sourceLineOf('.last', code, map)).toBe('style.css:3')
})

test('the output does not depend on the order in which modules arrive', async () => {
  const files = {
    'a.css': ':root { --lone: Brand; --other: "Brand" }',
    'b.css': STYLE,
    'c.css': 'p { font-family: var(--lone) }',
  }
  const root = site({
    ...files,
    'main.js': Object.keys(files)
      .map(file => `import "./${file}"\n`)
      .join(''),
  })
  const outputs = []
  for (const order of ['abc', 'cba', 'bca']) {
    const plugins = [
      {
        name: 'delay',
        enforce: 'pre',
        transform: (_, id) => sleep(40 * Math.max(0, order.indexOf(id.at(-5)))),
      },
    ]
    outputs.push((await buildWithVite(root, {}, { plugins })).css)
  }
  expect(valueOf(outputs[0], ':root', '--lone')).toBe('Brand,Brand override')
  expect(new Set(outputs).size).toBe(1)
})

test.each(['/docs/', './', 'https://cdn.example/site/'])(
  'Vite finds emitted and public fonts under the base %s',
  async base => {
    const { css, warnings } = await buildWithVite(
      site({
        'text.woff2': LORA,
        'style.css': STYLE + face('Text', './text.woff2') + using('Text'),
      }),
      {},
      { base },
    )
    expect(warnings).toEqual([])
    expect(
      [faceFor(css), faceFor(css, 'e', { family: 'Text' })].map(({ ascent }) => ascent.toFixed(2)),
    ).toEqual(['1.05', '1.01'])
  },
)

test('a Vite SSR build inlines the same text as the client build does', async () => {
  const root = site({
    'text.woff2': LORA,
    'style.css': STYLE + face('Text', './text.woff2'),
    // Only the browser's build sees that the site uses `ch`.
    'wide.css': 'p { width: 60ch }',
    'main.js': 'import "./wide.css"\nexport { default } from "./style.css?inline"',
    'server.js': 'export { default } from "./style.css?inline"',
  })
  async function inlinedBy(build, pattern) {
    const { out, warnings } = await buildWithVite(root, {}, { build })
    expect(warnings).toEqual([])
    const file = pathToFileURL(join(out, filesIn(out, pattern)[0]))
    return facesOf((await import(/* @vite-ignore */ file)).default).filter(
      ({ locals }) => locals[0],
    )
  }
  const rollupOptions = { input: join(root, 'main.js'), preserveEntrySignatures: 'strict' }
  const client = await inlinedBy({ rollupOptions }, /main.*\.js$/)
  const server = await inlinedBy({ ssr: 'server.js' }, /server/)
  const families = new Set(client.map(({ family }) => family))
  expect([...families]).toEqual(['Brand override', 'Text override'])
  expect(server.map(({ text }) => text)).toEqual(client.map(({ text }) => text))
})

test('a stylesheet imported as raw text is left alone', async () => {
  const { out } = await buildWithVite(
    site({ 'main.js': 'import text from "./style.css?raw"\nconsole.log(text)' }),
  )
  expect(readAll(out, /\.js$/)).toMatch(/font-family: Brand, serif/)
})

test.each([
  ['a CSS module', 'import classes from "./text.module.css"\nconsole.log(classes)'],
  ['a stylesheet imported for its URL', 'import url from "./style.css?url"\nconsole.log(url)'],
  ['a stylesheet that is loaded late', 'import("./style.css")'],
])('Vite fits %s, through its minifier', async (_, main) => {
  const { css } = await buildWithVite(
    site({ 'main.js': main, 'text.module.css': STYLE }),
    {},
    { build: { cssMinify: true, assetsInlineLimit: 0 } },
  )
  expect([valueOf(css, 'first'), faceFor(css).ascent.toFixed(2)]).toEqual([
    'Brand,Brand override,serif',
    '1.05',
  ])
})

test('a Vite library, which inlines its fonts', async () => {
  const root = site({ 'text.woff2': LORA, 'style.css': face('Brand', './text.woff2') })
  const { css } = await buildWithVite(
    root,
    {},
    { build: { lib: { entry: join(root, 'main.js'), formats: ['es'], cssFileName: 'style' } } },
  )
  expect(faceFor(css).ascent.toFixed(2)).toBe('1.01')
})

test.each([
  ['webpack', false],
  ['Rspack', true],
])("%s's own CSS support, with no loaders", async (_, rspack) => {
  const root = site({
    'text.woff2': LORA,
    'style.css': `${face('Brand', './text.woff2')}p { font-family: Brand }`,
  })
  for (const mode of ['production', 'development']) {
    const { css } = await buildWithWebpack(
      root,
      {},
      {
        rspack,
        mode,
        styleLoader: true,
        experiments: { css: true },
        module: { rules: rspack ? [{ test: /\.css$/, type: 'css' }] : [] },
      },
    )
    expect([valueOf(css, 'p'), faceFor(css).ascent.toFixed(2)], mode).toEqual([
      'Brand,Brand override',
      '1.01',
    ])
  }
})
