// Each diagnostic code, provoked through the built package, with its level and its place.
import { execFile } from 'node:child_process'
import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { rollup } from 'rollup'
import { afterAll, expect, onTestFinished, test } from 'vitest'
import rollupPlugin from '../../dist/rollup.mjs'
import { CODES } from '../../src/common/diagnostic.ts'
import { hash, link } from '../support/built-site.js'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { face, using } from '../support/css.js'
import { fontsource, POPPINS } from '../support/fonts.js'
import { createProject, filesIn, REPOSITORY } from '../support/project.js'
import { listen } from '../support/server.js'

const server = await listen((_, response) => response.writeHead(404).end())
afterAll(() => server.close())

const BRAND = face('Brand', './brand.woff2')
const SITE = {
  'main.js': 'import "./style.css"',
  'style.css': BRAND + using('Brand'),
  'brand.woff2': POPPINS,
}
const MESSAGE = /steadyfont[\]:] (?:(\S+\.\w+(?::\d+:\d+)?) )?.*\[([a-z-]+)\] See steadyfont/

/** Each message as [code, level, place]. */
function diagnosticsIn({ warnings = [], advice = [] }) {
  const read = level => text => {
    const [, place, code = text] = MESSAGE.exec(text) ?? []
    return [code, level, place]
  }
  return [...warnings.map(read('warning')), ...advice.map(read('advice'))]
}

/** The command line prints both levels alike, but only a warning makes it fail. */
function diagnosticsOfCommand({ code, stderr }) {
  const lines = stderr.split('\n').filter(line => MESSAGE.test(line))
  return diagnosticsIn(code === 0 ? { advice: lines } : { warnings: lines })
}

const css = text => ({ 'style.css': text })
const script = text => ({ 'main.js': `import "./style.css"\n${text}` })
const WEIGHTS = [100, 200, 300, 400, 500, 600]

// The code, its level, its place, the site's files and the options.
const IN_VITE = [
  ['auto-font-not-found', 'warning', 'style.css:1:29', css(using('Nowhere')), { autoFonts: true }],
  [
    'axis-missing',
    'advice',
    undefined,
    css(using('Brand')),
    { fonts: [{ family: 'Brand', src: 'brand.woff2', variationSettings: '"SOFT" 50' }] },
  ],
  [
    'computed-url',
    'warning',
    'main.js:2:33',
    { ...css(using('Brand')), ...script('document.fonts.add(new FontFace("Brand", window.url))') },
  ],
  [
    'declared-twice',
    'warning',
    'style.css:1:1',
    { 'brand.woff2': fontsource('poppins', 'latin-400-normal', 'woff'), 'own.woff2': POPPINS },
    { fonts: [{ family: 'Brand', src: 'own.woff2' }] },
  ],
  [
    'download-failed',
    'warning',
    'style.css:1:1',
    css(face('Brand', `${server.url}/gone.woff2`) + using('Brand')),
  ],
  ['font-not-found', 'warning', 'style.css:1:1', css(face('Brand', '/no.woff2') + using('Brand'))],
  [
    'font-size-adjust',
    'warning',
    'style.css:1:1',
    {
      ...css(`${BRAND}body { font-family: Brand; font-size-adjust: .52 }`),
      'brand.woff2': fontsource('oswald'),
    },
  ],
  ['font-unreadable', 'warning', 'style.css:1:1', { 'brand.woff2': POPPINS.subarray(0, 5000) }],
  ['near-name', 'advice', 'style.css:2:18', css(`${BRAND}p { font-family: Brend }`)],
  [
    'stylesheet-not-read',
    'advice',
    'style.css:1:27',
    {
      ...css(using('Brand')),
      'index.html': page('', link(`${server.url}/gone.css`)),
    },
  ],
  [
    'too-many-preloads',
    'advice',
    undefined,
    css(using('Poppins')),
    { fonts: [{ family: 'Poppins', weights: WEIGHTS, preload: true }] },
  ],
  ['unknown-face', 'warning', undefined, {}, { fit: 'exact', exact: { faces: ['Brend 400'] } }],
  ['unknown-fallback', 'warning', 'style.css:1:1', {}, { fallbacks: ['Nowhere Sans'] }],
  ['unknown-fallbacks-key', 'warning', undefined, {}, { fallbacks: { Brend: ['Arial'] } }],
  [
    'unknown-family',
    'warning',
    undefined,
    css('p { font-family: Nowhere, "Nowhere override" }'),
    { external: ['Nowhere'] },
  ],
  [
    'unsupported-writing-system',
    'warning',
    'style.css:1:1',
    {
      ...css(face('Brand', './brand.woff2', 'unicode-range: U+B82-BFA') + using('Brand')),
      'brand.woff2': fontsource('noto-sans-tamil', 'tamil-400-normal'),
    },
  ],
  [
    'weight-not-served',
    'advice',
    undefined,
    css('p { font: 300 1em Poppins }'),
    { fonts: [{ family: 'Poppins' }] },
  ],
]

test.for(IN_VITE)('%s: %s', async ([code, level, place, files, options = {}]) => {
  const built = await buildWithVite(createProject({ ...SITE, ...files }), options)
  expect(diagnosticsIn(built)).toEqual([[code, level, place]])
})

test('a webpack build with no pages cannot add the head script', async () => {
  const built = await buildWithWebpack(createProject(SITE), { headScript: true }, { html: false })
  expect(diagnosticsIn(built)).toEqual([['head-script-missing', 'warning', undefined]])
})

test('a Rollup plugin compiles a stylesheet into a script', async () => {
  const root = createProject({ 'main.js': 'import "./style.scss"', 'style.scss': '' })
  const compile = {
    name: 'compile',
    transform: (_, id) => (id.endsWith('.scss') ? `inject(${JSON.stringify(BRAND)})` : undefined),
  }
  // Rollup's root is the working folder.
  process.chdir(root)
  onTestFinished(() => process.chdir(REPOSITORY))
  const warnings = []
  const bundle = await rollup({
    input: 'main.js',
    plugins: [rollupPlugin({ quiet: true }), compile],
    onwarn: ({ message }) => warnings.push(message),
  })
  await bundle.generate({})
  expect(diagnosticsIn({ warnings })).toEqual([['css-in-script', 'warning', 'style.scss']])
})

test('`apply` leaves alone a file that a link leads to', async () => {
  const root = createProject({
    'site/index.html': link('style.css'),
    'site/brand.woff2': POPPINS,
    'outside.css': SITE['style.css'],
  })
  symlinkSync(join(root, 'outside.css'), join(root, 'site/style.css'))
  const run = await steadyfont(['apply', 'site', '--strict'], root)
  expect(diagnosticsOfCommand(run)).toContainEqual(['file-not-edited', 'advice', 'style.css'])
})

test('`apply` meets brackets that nest too deeply', async () => {
  const root = createProject({
    'site/index.html': link('style.css'),
    'site/style.css': `p { font-family: ${'('.repeat(300)} }`,
  })
  const run = await steadyfont(['apply', 'site', '--strict'], root)
  expect(diagnosticsOfCommand(run)).toEqual([['stylesheet-unreadable', 'warning', 'style.css:1:1']])
})

test('`apply` edits a stylesheet with `integrity` for the second time', async () => {
  const integrity = hash('sha384', SITE['style.css'])
  const root = createProject({
    'site/index.html': link('style.css', ` integrity="${integrity}"`),
    'site/style.css': SITE['style.css'],
    'site/brand.woff2': POPPINS,
  })
  await steadyfont(['apply', 'site', '--fit', 'simple'], root)
  const run = await steadyfont(['apply', 'site', '--strict'], root)
  expect(diagnosticsOfCommand(run)).toEqual([['cached-copy-refused', 'advice', 'style.css']])
})

test('Turbopack in an old Next', async () => {
  const entry = pathToFileURL(join(REPOSITORY, 'dist/next.mjs'))
  const root = createProject({
    'node_modules/next/package.json': '{ "name": "next", "version": "15.3.0" }',
    'config.mjs': `import withSteadyfont from '${entry}'\nwithSteadyfont({})`,
  })
  const settings = { cwd: root, env: { ...process.env, TURBOPACK: '1' } }
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['config.mjs'], settings)
  const [warnings, advice] = [stderr, stdout].map(text => text.match(/.+/g) ?? [])
  expect(diagnosticsIn({ warnings, advice })).toEqual([['next-too-old', 'advice', undefined]])
})

test('every code is asserted by a test', () => {
  const folder = join(REPOSITORY, 'test')
  const read = name => readFileSync(join(folder, name), 'utf8')
  const tests = filesIn(folder, /\.test\.js$/)
    .map(read)
    .join('\n')
  // In quotes, in a message's brackets, or at a pattern's end. A CSS property does not count.
  const isAsserted = code => new RegExp(`(?:['[]|\\.\\*)${code}(?:['/\`]|\\\\*])`).test(tests)
  expect(CODES.filter(code => !isAsserted(code))).toEqual([])
})
