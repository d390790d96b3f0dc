// The audit's cold load: its figures, its findings and its budgets. A busy machine makes
// everything later, so a time is only ever held to the least that the slow line allows.
import { chmodSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { steadyfont } from '../support/cli.js'
import { face } from '../support/css.js'
import { fontsource, packageFile, POPPINS, toTrueType, variable } from '../support/fonts.js'
import { answerAsFontService } from '../support/google.js'
import { findProgram, platformEnvironment } from '../support/platforms.js'
import { createProject, REPOSITORY, writeFiles } from '../support/project.js'
import { listen, serveFolders } from '../support/server.js'
import { ARTICLE } from '../support/texts.js'

const { env, remove } = platformEnvironment('linux')
const ICONS = fontsource('material-icons')
const CDN_SHEET = 'http://cdn.jsdelivr.net/npm/@fontsource/poppins@5/latin-400.css'
const USE = 'body { font-family: Brand, sans-serif } h1 { font-weight: 400 }'
const BRAND = face('Brand', '/brand.woff2')
const preload = (href, cors = 'crossorigin') =>
  `<link rel="preload" as="font" href="${href}" ${cors}>`
const link = href => `<link rel="stylesheet" href="${href}">`
const page = (head, css, body = ARTICLE) =>
  `<!doctype html><meta charset="utf-8">${head}<style>${css} ${USE}</style>${body}`
const preloaded = (url, more = '', body = ARTICLE) =>
  page(preload(url), face('Brand', url) + more, body)

const PAGES = {
  fine: preloaded('/brand.woff2'),
  // None of these is faked: the weight is in the file, or the page forbids it.
  variable: preloaded(
    '/variable.woff2',
    'i { font-synthesis: none }',
    `${ARTICLE}<b>Bold</b><i>It</i>`,
  ),
  optional: page(preload('/brand.woff2'), face('Brand', '/brand.woff2', 'font-display: optional')),
  below: page(link('/brand.css'), 'h1 { font-family: serif; height: 2000px }'),
  cdn: page(link(CDN_SHEET), 'html body { font-family: Poppins, sans-serif }'),
  chain: page(preload('/brand.woff2') + link('/main.css'), ''),
  blocked: page(preload('/brand.woff2'), BRAND.replace('font-display: swap;', '')),
  chosen: page(preload('/brand.woff2'), BRAND.replace('swap', 'block')),
  late: page(link('/brand.css'), ''),
  unused: page(preload('/brand.woff2') + preload('/variable.woff2'), BRAND),
  nocors: page(preload('/brand.woff2', ''), BRAND),
  twice: page(
    preload('/brand.woff2') + preload('/brand.woff'),
    `${BRAND}${face('Other', '/brand.woff')} h1 { font-family: Other }`,
  ),
  icons: page(
    preload('/brand.woff2') + preload('/icons.woff2'),
    `${BRAND}${face('Material Icons', '/icons.woff2', 'font-display: block')}
    i { font: 24px "Material Icons" }`,
    `<i>home</i><i>search</i>${ARTICLE}`,
  ),
  large: preloaded('/large.woff2'),
  faked: preloaded('/brand.woff2', '', `${ARTICLE}<b>Bold</b> <i>Italic</i>`),
  scripted: page(
    preload('/brand.woff2'),
    '',
    `${ARTICLE}<script>document.fonts.add(new FontFace('Brand', 'url(/brand.woff2)', { display: 'swap' }))</script>`,
  ),
}

const root = createProject({
  'site/brand.woff2': POPPINS,
  'site/brand.woff': fontsource('poppins', 'latin-400-normal', 'woff'),
  'site/variable.woff2': variable('raleway'),
  'site/icons.woff2': ICONS,
  'site/large.woff2': packageFile('source-code-pro/WOFF2/TTF/SourceCodePro-Regular.ttf.woff2'),
  'site/brand.css': BRAND,
  'site/main.css': '@import "theme.css";',
  'site/theme.css': '@import "brand.css";',
  ...Object.fromEntries(Object.entries(PAGES).map(([name, text]) => [`site/${name}.html`, text])),
})
const audit = (...args) =>
  steadyfont(['audit', ...args, '--window', '390x844', '--browser', './browser'], root, env)
const auditJson = async (...args) => JSON.parse((await audit(...args, '--json')).stdout)
const kindsOf = ({ findings }) => findings.map(({ kind }) => kind)
// So that they are late however late a busy machine paints.
const SLOW_FONTS_MS = 1000

let cdn, site, summary, loads
beforeAll(async () => {
  cdn = await listen(async (request, response) => {
    const { status, headers, body } = answerAsFontService(`http://cdn.jsdelivr.net${request.url}`)
    if (request.url.endsWith('.woff2')) await sleep(SLOW_FONTS_MS)
    response.writeHead(status, headers).end(body)
  })
  const rules = `MAP cdn.jsdelivr.net ${new URL(cdn.url).host}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`
  const chromium = findProgram('chromium', 'chromium-browser', 'google-chrome')
  const script = `#!/bin/sh\nexec ${chromium} --no-proxy-server --host-resolver-rules='${rules}' "$@"`
  chmodSync(join(writeFiles(root, { browser: script }), 'browser'), 0o755)

  site = await serveFolders([join(root, 'site')], { fontsAllowed: () => sleep(SLOW_FONTS_MS) })
  const names = Object.keys(PAGES)
  summary = await auditJson(...names.map(name => `${site.url}/${name}.html`))
  loads = Object.fromEntries(summary.pages.map(({ load }, at) => [names[at], load]))
}, 400_000)
afterAll(() => Promise.all([cdn.close(), site.close(), remove()]))

test('each fault gets its finding, and a page that is fine gets none', () => {
  const kinds = Object.entries(loads).map(([name, load]) => [name, kindsOf(load).sort().join()])
  expect(Object.fromEntries(kinds)).toEqual({
    fine: '',
    variable: '',
    optional: '',
    below: '',
    scripted: '',
    cdn: 'blocking-stylesheet,not-preloaded',
    chain: 'import-chain',
    blocked: 'invisible-text',
    chosen: 'invisible-text',
    late: 'not-preloaded',
    unused: 'unused-preload',
    nocors: 'preload-without-crossorigin',
    twice: 'loaded-twice,old-format',
    icons: 'unused-icons',
    large: 'unused-characters',
    faked: 'faked-style',
  })
})

test.each([
  ['cdn', 'blocking-stylesheet', /cdn\.jsdelivr\.net\. Set `optimize: true`, whose `selfHost`/],
  ['chain', 'import-chain', /main\.css → theme\.css → brand\.css\. Put a `<link>`.* save about/],
  ['blocked', 'invisible-text', /"Brand".*whose `swap` step.* save about/],
  ['chosen', 'invisible-text', /Write `font-display: swap`/],
  ['late', 'not-preloaded', /brand\.woff2.*whose `preload` step.* save about/],
  ['nocors', 'preload-without-crossorigin', /Add `crossorigin`.* save 7\.9 kB/],
  ['twice', 'old-format', /brand\.woff .*whose `convert` step.* save [\d.]+ kB/],
  ['icons', 'unused-icons', /to draw 2 of [\d,]+ icons.*whose `cut` step/],
  ['faked', 'faked-style', /no face for 700 and 400 italic/],
])('%s: the finding names its remedy', (name, kind, message) => {
  expect(loads[name].findings.find(each => each.kind === kind).message).toMatch(message)
})

test('the site has the largest gain first', () => {
  const gains = summary.loadFindings.map(each => Math.max(each.savesMs, each.savesBytes / 200))
  expect(gains).toEqual(gains.toSorted((a, b) => b - a))
  expect([gains[0] > 0, summary.loadFindings.at(-1).kind]).toEqual([true, 'faked-style'])
  const hidden = summary.loadFindings.filter(({ kind }) => kind === 'invisible-text')
  expect(hidden).toMatchObject([{ pageCount: 2 }])
})

test('each file has its bytes, its host and its share', () => {
  const letters = new Set(ARTICLE.replace(/<.*?>|\s/g, '')).size
  const usedShare = expect.closeTo(letters / 217, 2)
  const own = { url: '/brand.woff2', host: null, family: 'Brand', bytes: POPPINS.length, usedShare }
  expect(loads.fine.files).toMatchObject([{ ...own, preloaded: true }])
  expect(loads.scripted.files).toMatchObject([own])
  expect(loads.cdn.files).toMatchObject([{ host: 'cdn.jsdelivr.net', preloaded: false, usedShare }])
  expect(loads.unused.files[1].usedShare).toBe(0)
  expect(loads.nocors.bytes).toBe(2 * POPPINS.length)
  expect(loads.icons.findings[0].savesBytes).toBeGreaterThan(0.9 * ICONS.length)
  expect(summary.worstBytes).toBe(POPPINS.length + ICONS.length)
})

test('nothing comes sooner than the slow line allows, and only blocked text is invisible', () => {
  expect(loads.fine.firstPaintMs).toBeGreaterThanOrEqual(600)
  expect(loads.chain.firstPaintMs).toBeGreaterThanOrEqual(600 + 3 * 150)
  expect(loads.cdn.firstPaintMs).toBeGreaterThanOrEqual(2 * 600)
  expect(loads.icons.fontsInMs).toBeGreaterThanOrEqual(600 + SLOW_FONTS_MS + ICONS.length / 200)
  expect([loads.late.invisibleMs, loads.icons.invisibleMs]).toEqual([0, 0])
  // This page paints nothing until its font has come, and has a wait all the same.
  expect(Math.min(loads.chosen.invisibleMs, loads.chosen.waitMs)).toBeGreaterThan(0)
})

test('it asks for nothing that the page does not', async () => {
  const spare = face('Spare', '/icons.woff2') + face('Brand', '/large.woff2', 'font-weight: 900')
  writeFiles(root, { 'site/spare.html': page(link('/main.css'), spare) })
  const server = await serveFolders([join(root, 'site')])
  await audit(`${server.url}/spare.html`, '--report', 'spare.html')
  await server.close()
  const asked = new Set(server.requests.filter(path => path !== '/favicon.ico'))
  expect([...asked].sort().join(' ')).toBe(
    '/brand.css /brand.woff2 /main.css /spare.html /theme.css',
  )
  // Once for the shift, and once for the cold load.
  expect(server.requests.filter(path => path === '/brand.woff2')).toHaveLength(2)
})

test('a font that waits for the pictures is timed behind them', async () => {
  const onLoad = `<script>onload = () => (document.body.className = 'ready')</script>`
  const css = `${BRAND} body:not(.ready) { font-family: serif }`
  const folder = createProject({
    'brand.woff2': POPPINS,
    'photo.jpg': Buffer.concat([
      readFileSync(join(REPOSITORY, 'docs/fits.png')),
      Buffer.alloc(4e5),
    ]),
    'index.html': page('', css, `${ARTICLE}<img src="photo.jpg">${onLoad}`),
  })
  const [{ load }] = (await auditJson(folder)).pages
  expect(load.fontsInMs).toBeGreaterThan(600 + 4e5 / 200)
})

test('a folder is served compressed, and the budgets decide the exit code', async () => {
  const trueType = await toTrueType(POPPINS)
  const bytes = gzipSync(trueType).length
  const folder = createProject({
    'brand.ttf': trueType,
    // The font is asked for long after the first paint.
    'index.html': page(
      '',
      `${face('Brand', 'brand.ttf')} body:not(.ready) { font-family: serif }`,
      `${ARTICLE}<script>requestAnimationFrame(() => setTimeout(() => (document.body.className = 'ready'), 1000))</script>`,
    ),
  })
  const within = await audit(folder, '--max-bytes', String(bytes), '--max-wait', '100000')
  expect([within.code, within.stdout.match(/within the limit/g).length]).toEqual([0, 2])
  const heavy = await audit(folder, '--max-bytes', String(bytes - 1))
  expect([heavy.code, heavy.stdout]).toEqual([1, expect.stringMatching(/bytes.*above the limit/)])
  const slow = await audit(folder, '--max-wait', '100')
  expect([slow.code, slow.stdout]).toEqual([1, expect.stringMatching(/wait.*above the limit/)])
})

test('a budget is never met by a page that was not measured', async () => {
  const broken = createProject({ 'index.html': page(link('/gone.css'), '') })
  expect((await audit(broken, '--max-wait', '100000')).code).toBe(2)
  const { code, stderr } = await audit('site', '--shift-only', '--max-bytes', '1')
  expect([code, stderr]).toEqual([2, expect.stringContaining('--shift-only leaves out')])
})

test('`optimize` does what the findings promise, and is not advised again', async () => {
  const css = `${face('Brand', '/brand.otf').replace('font-display: swap;', '')}
    ${face('Material Icons', '/icons.woff2')} i { font: 24px "Material Icons" }
    h1 { font-family: Poppins }`
  const folder = createProject({
    'brand.otf': packageFile('source-code-pro/OTF/SourceCodePro-Regular.otf'),
    'icons.woff2': ICONS,
    'site.css': css,
    'index.html': page(
      link(CDN_SHEET) + link('/site.css'),
      '',
      `<i class="icon">home</i>${ARTICLE}`,
    ),
    'unseen.html': page(
      link('/site.css'),
      '',
      `<p>Text<script>document.body.append(String.fromCharCode(0x416))</script>`,
    ),
  })
  const out = createProject()
  const offline = { ...env, NODE_OPTIONS: `--import ${REPOSITORY}/test/support/offline.js` }
  await steadyfont(['apply', folder, '--out', out, '--optimize'], root, offline)
  const [home, unseen] = (await auditJson(out, '--before', folder)).pages

  const promised = ['invisible-text', 'old-format', 'unused-characters', 'unused-icons']
  expect(kindsOf(home.before.load)).toEqual(expect.arrayContaining(promised))
  expect([home.load.findings, home.load.invisibleMs, home.settled]).toEqual([[], 0, 'same'])
  expect(home.load.files.map(({ host, preloaded }) => host ?? preloaded)).toEqual([
    true,
    true,
    true,
  ])
  expect(home.load.bytes).toBeLessThan(home.before.load.bytes / 5)
  const message = expect.stringContaining("`optimize: { characters: 'Ж' }`")
  expect(unseen.load.findings).toMatchObject([{ kind: 'cut-too-small', message }])
}, 180_000)

test('`--json` has its released keys', () => {
  for (const [object, keys] of [
    [summary, 'worstCls findings worstWaitMs worstBytes loadFindings pages'],
    [summary.loadFindings[0], 'kind message urls savesMs savesBytes page pageCount'],
    [loads.fine, 'firstPaintMs fontsInMs waitMs invisibleMs bytes files findings'],
    [loads.fine.files[0], 'url host bytes startMs endMs family preloaded usedShare'],
  ]) {
    expect(Object.keys(object)).toEqual(keys.split(' '))
  }
})
