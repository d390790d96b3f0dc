import { readFileSync, rmSync, symlinkSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import { serveFolder } from '../../src/cli/audit/folder-server.ts'
import { steadyfont } from '../support/cli.js'
import { face } from '../support/css.js'
import { fontsource, POPPINS } from '../support/fonts.js'
import { launchChromium, platformEnvironment } from '../support/platforms.js'
import { createProject, writeFiles } from '../support/project.js'
import { serveFolders } from '../support/server.js'
import { ARTICLE } from '../support/texts.js'

const { env, remove } = platformEnvironment('linux')
const root = createProject({ 'site/brand.woff2': POPPINS, 'secret.txt': 'secret' })
const audit = (...args) => steadyfont(['audit', ...args, '--shift-only'], root, env)
const html = (css, body = ARTICLE) =>
  `<!doctype html><meta charset="utf-8"><style>${css} h1 { font-weight: 400 }</style>${body}`
const PLAIN = `${face('Brand', '/brand.woff2')} body { font-family: Brand, sans-serif }`
const HOSTILE = '<img src=x onerror="document.title=1">'

beforeAll(async () => {
  const fitted = (await transformCss(PLAIN, { root: join(root, 'site') })).css
  const restless =
    '<div id="ad"></div><script>setInterval(() => ad.style.height = `${ad.offsetHeight ? 0 : 200}px`, 20)</script>'
  writeFiles(join(root, 'site'), {
    'index.html': html(fitted),
    'plain.html': html(PLAIN),
    'blocking.html': html(PLAIN.replace('font-display: swap;', '')),
    'restless.html': html(fitted, restless + ARTICLE),
    'script.html': html(
      fitted,
      `${ARTICLE}<script>document.body.style.fontFamily = 'Brand, sans-serif'</script>`,
    ),
    'unseen.html': html(`${fitted} p { font-family: Brand, serif }`),
    'local.html': html(fitted.replace(/local\("[^"]*"\)/g, 'local("Not Installed")')),
    'behind.html': html(
      fitted.replace('Brand, "Brand override"', 'Brand, "Liberation Serif", "Brand override"'),
    ),
    'faceless.html': html(PLAIN.replace('Brand, ', 'Brand, "Brand override", ')),
    'lost.html': html(fitted.replace('/brand.woff2', '/gone.woff2')),
    'system.html': html(''),
  })
  writeFiles(root, {
    'hostile/brand.woff2': POPPINS,
    'hostile/index.html': html(
      PLAIN.replaceAll(/"?Brand"?/g, `'${HOSTILE}'`),
      ARTICLE.replaceAll('<p>', `<p>${HOSTILE.replace('<', '&lt;')}`),
    ),
  })
})
afterAll(remove)

test('it scores each page at two sizes, and says what to do', { timeout: 240_000 }, async () => {
  const { code, stdout, stderr } = await audit('site', '--json')
  const pages = Object.fromEntries(
    JSON.parse(stdout).pages.map(({ page, measurements }) => [
      page.replace(/^\/|\.html$/g, ''),
      measurements,
    ]),
  )
  expect([code, pages[''].map(({ viewport }) => viewport)]).toEqual([0, ['phone', 'laptop']])
  expect(stderr).toContain('[11/11]')
  expect(
    Object.fromEntries(
      Object.entries(pages).map(([name, [phone]]) => [
        name,
        phone.findings.map(({ kind }) => kind).join(),
      ]),
    ),
  ).toEqual({
    '': '',
    restless: '',
    system: '',
    plain: 'no-override',
    blocking: 'no-override',
    script: 'stack-from-script',
    unseen: 'not-in-stack',
    local: 'local-failed',
    behind: 'not-rendered',
    faceless: 'no-faces',
    lost: 'font-failed',
  })
  expect(pages[''][0].fonts).toEqual([
    { family: 'Brand', drawnWith: 'Liberation Sans', overrideRendered: true },
  ])
  expect(pages.plain[0].moved[0]).toMatchObject({
    selector: 'p:nth-of-type(3)',
    font: 'Brand',
    overrideRendered: false,
  })
  expect(pages.plain[0].cls).toBeGreaterThan(0.02)
  expect(pages.blocking[0].cls).toBe(pages.plain[0].cls)
  expect(pages[''][0].cls).toBeLessThan(pages.plain[0].cls / 10)
  // Only the fonts' shift counts.
  expect(pages.restless[0].cls).toBeLessThan(pages.plain[0].cls / 10)
  expect(pages.system[0].cls).toBe(0)
})

test('the home page comes first, and what pages share is printed once', async () => {
  const names = ['about/team/index.html', '404.html', 'a.html', 'index.html']
  const pages = Object.fromEntries(names.map(name => [name, html(PLAIN)]))
  writeFiles(join(root, 'many'), { 'brand.woff2': POPPINS, ...pages })
  const { stdout } = await audit('many', '--window', '360x780', '--max-pages', '3')
  expect(stdout.match(/^ {2}\/\S*/gm)).toEqual(['  /', '  /404.html', '  /a.html'])
  expect(stdout.match(/\[no-override\].*/g)).toEqual([expect.stringMatching(/on \/ and 2 more/)])
  expect(stdout.match(/p:nth-of-type\(3\)/g)).toHaveLength(1)
})

test('`--compare` scores a page as if it had never been fitted, in each window', async () => {
  const flags = ['--compare', '--json', '--window', '360x780', '--window', '700x500']
  const server = await serveFolders([join(root, 'site')])
  // From another origin, where no script could reach its rules.
  const fitted = await transformCss(PLAIN.replace('/brand', `${server.url}/brand`))
  const other = await serveFolders([createProject({ 'fitted.css': fitted.css })])
  const linked = `${html('')}<link rel="stylesheet" href="${other.url}/fitted.css">`
  writeFiles(root, { 'site/linked.html': linked })
  const targets = ['/', '/linked.html', '/plain.html'].map(path => server.url + path)
  const summary = JSON.parse((await audit(...targets, ...flags)).stdout)
  await Promise.all([server.close(), other.close()])
  rmSync(join(root, 'site/linked.html'))

  const [inline, fromOther, plain] = summary.pages.map(({ measurements }) => measurements)
  expect(inline.map(({ width, height }) => [width, height]).join()).toBe('360,780,700,500')
  for (const measurements of [inline, fromOther]) {
    expect(measurements.map(each => each.clsWithout)).toEqual(plain.map(({ cls }) => cls))
    expect(measurements[0].cls).toBeLessThan(plain[0].cls / 10)
  }
  expect(summary.worstClsWithout).toBe(Math.max(...plain.map(({ cls }) => cls)))
})

test('an optimized page is scored, compared and diagnosed as its fitted original is', async () => {
  const folder = createProject({ 'brand.woff2': POPPINS, 'index.html': html(PLAIN) })
  const run = async () =>
    JSON.parse((await audit(folder, '--compare', '--json', '--window', '360x780')).stdout)
  const plain = await run()
  await steadyfont(['apply', folder, '--optimize'], root)
  expect(readFileSync(join(folder, 'index.html'), 'utf8')).toMatch(/rel="preload"[^>]*-cut-/)
  const { worstCls, worstClsWithout, findings, pages } = await run()
  expect([worstClsWithout, findings]).toEqual([plain.worstCls, []])
  expect(worstCls).toBeLessThan(plain.worstCls / 10)
  expect(pages[0].measurements[0].fonts).toMatchObject([{ overrideRendered: true }])
})

test('`--compare` prints both scores, or says that there is nothing to compare', async () => {
  const compare = async page => (await audit(page, '--compare', '--window', '360x780')).stdout
  expect(await compare('site/index.html')).toMatch(/ without\)[^]*Without steadyfont: 0\.\d*[1-9]/)
  expect(await compare('site/plain.html')).toContain('nothing to compare')
})

test('a window that is no size is refused', async () => {
  const { code, stderr } = await audit('site', '--window', '360')
  expect([code, stderr]).toEqual([2, expect.stringContaining('such as 360x780')])
})

/** The widths of a heading in the web font and in its fitted fallback. */
async function widthsOf(heading, css) {
  const browser = await launchChromium('linux')
  const tab = await browser.newPage()
  const inline = `data:font/woff2;base64,${POPPINS.toString('base64')}`
  const spans = ['Brand', 'Brand override'].map(
    family => `<h1><span style="font-family: ${family}">${heading}</span></h1>`,
  )
  await tab.setContent(html(css.replace('/brand.woff2', inline), spans.join('')))
  const widths = await tab.evaluate(async () => {
    await document.fonts.ready
    return [...document.querySelectorAll('span')].map(span => span.getBoundingClientRect().width)
  })
  await browser.close()
  return widths
}

const cssWith = async options =>
  (await transformCss(PLAIN, { root: join(root, 'site'), ...options })).css
const codeIn = message => message.match(/`[^`]+`/g).map(code => code.slice(1, -1))
const pasted = options => new Function(`return { ${options} }`)()
const LOADER = '<script>for (const face of document.fonts) face.load().catch(() => {})</script>'

test('the options that it suggests for a heading that wraps make the page still', async () => {
  const heading = 'Kayak taxi: a jazz safari'
  const [web, fitted] = await widthsOf(heading, await cssWith({}))
  const body = `${LOADER}<h1 style="width: ${(web + fitted) / 2}px">${heading}</h1>${ARTICLE}`
  async function auditWith(options) {
    const files = { 'brand.woff2': POPPINS, 'index.html': html(await cssWith(options), body) }
    return JSON.parse((await audit(createProject(files), '--json', '--window', '700x600')).stdout)
  }

  const { findings, worstCls } = await auditWith({})
  expect(findings).toMatchObject([{ kind: 'wraps-differently', faces: ['Brand 400'] }])
  const [options, flags] = codeIn(findings[0].message)
  expect((await auditWith(pasted(options))).worstCls).toBeLessThan(worstCls / 10)
  expect(flags).toBe('--fit exact --faces "Brand 400"')
})

test('a page that our fit makes worse is in the verdict, and each remedy works', async () => {
  // It fits on one line in Poppins and in the bare fallback, and not in the fitted one.
  const heading = 'Swiss skies, sixty kisses'
  const [web, fitted] = await widthsOf(heading, await cssWith({}))
  expect(fitted).toBeGreaterThan(web + 2)
  const body = `${LOADER}<h1 style="width: ${(web + fitted) / 2}px; line-height: 48px">${heading}</h1>
    <div style="font-family: serif">${ARTICLE}</div>`
  async function auditWith(options, ...flags) {
    const files = { 'brand.woff2': POPPINS, 'index.html': html(await cssWith(options), body) }
    const args = ['audit', createProject(files), '--window', '700x600', ...flags]
    return (await steadyfont(args, root, env)).stdout
  }

  // Nobody has asked for the comparison.
  const text = await auditWith({}, '--report', 'worse.html')
  expect(text).toMatch(/Worst score[^]*steadyfont makes the shift worse on \/\./)
  expect(readFileSync(join(root, 'worse.html'), 'utf8')).toContain('<h1>This page moves more with')
  const [exact, , ignore] = codeIn(text.match(/.*(?=\n +\[made-worse\] h1)/)[0])
  for (const options of [exact, ignore]) {
    const remedied = await auditWith(pasted(options), '--compare', '--shift-only')
    expect(remedied).toMatch(/Worst score: 0\.00[01]/)
    expect(remedied).not.toContain('worse')
  }
})

test('an icon font gets advice of its own, until it has a stand-in', async () => {
  const icons = `${face('Material Icons', '/icons.woff2')} i { font: 24px "Material Icons" }`
  const folder = createProject({
    'icons.woff2': fontsource('material-icons', 'latin-400-normal'),
    'index.html': html(icons, `<p>${'<i>picture_as_pdf</i> '.repeat(9)}</p>${ARTICLE}`),
  })
  const run = async () =>
    JSON.parse((await audit(folder, '--compare', '--json', '--window', '360x780')).stdout)
  expect((await run()).findings.map(({ kind }) => kind)).toEqual(['icon-font'])
  await steadyfont(['apply', folder], root)
  const { findings, worstCls, worstClsWithout } = await run()
  expect([findings, worstCls, worstClsWithout > 0]).toEqual([[], 0, true])

  // A preloaded cut takes the stand-in's place.
  await steadyfont(['apply', folder, '--optimize'], root)
  expect(await run()).toMatchObject({ findings: [], worstCls: 0, pages: [{ status: 'measured' }] })
})

test('`--json` still has its released keys', async () => {
  const summary = JSON.parse((await audit('site/plain.html', '--json')).stdout)
  const [page] = summary.pages
  const [measurement] = page.measurements
  for (const [object, keys] of [
    [summary, 'worstCls findings pages'],
    [summary.findings[0], 'kind family selector message page'],
    [page, 'page status measurements'],
    [measurement, 'viewport width height cls fonts moved findings'],
    [measurement.fonts[0], 'family drawnWith overrideRendered'],
    [measurement.moved[0], 'selector text x y width height font overrideRendered'],
  ]) {
    expect(Object.keys(object)).toEqual(expect.arrayContaining(keys.split(' ')))
  }
})

test('--max-cls decides the exit code, at a URL too, and a page that cannot be opened is no pass', async () => {
  const server = await serveFolders([join(root, 'site')])
  const results = []
  for (const path of ['/', '/plain.html', '/missing.html']) {
    results.push(await audit(server.url + path, '--max-cls', '0.01'))
  }
  await server.close()
  expect(results.map(({ code }) => code)).toEqual([0, 1, 2])
  expect(results[1].stdout).toMatch(
    /390x844[^]*plain.html +0\.\d+[^]*Brand: no fitted[^]*px down[^]*What to do[^]*above the limit of 0.01/,
  )
  expect(results[2].stdout).toContain('answered 404')
})

test("the report is one page with its pictures, in which the site's text stays text", async () => {
  await audit('hostile', '--report', 'out/report.html')
  const browser = await launchChromium()
  const tab = await browser.newPage()
  await tab.setContent(readFileSync(join(root, 'out/report.html'), 'utf8'))
  const seen = await tab.evaluate(() => ({
    title: document.title,
    text: document.body.textContent,
    pictures: [...document.images].map(image =>
      [image.src.slice(0, 5), image.naturalWidth].join(''),
    ),
    distinct: new Set([...document.images].map(image => image.src)).size,
  }))
  await browser.close()
  expect(seen).toMatchObject({
    title: 'Font audit',
    distinct: 6,
    pictures: [390, 390, 390, 1280, 1280, 1280].map(width => `data:${width}`),
  })
  expect(seen.text).toContain(HOSTILE)
})

test('with no browser it says how to get one', async () => {
  const result = await steadyfont(['audit', 'site'], root, {
    PATH: root,
    PLAYWRIGHT_BROWSERS_PATH: root,
  })
  expect(result).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('npx playwright-core install chromium'),
  })
})

test('nothing outside the folder is served', async () => {
  symlinkSync(join(root, 'secret.txt'), join(root, 'site/link.txt'))
  const server = await serveFolder(join(root, 'site'), '/')
  const { hostname, port } = new URL(server.url)
  const status = (path, headers) =>
    new Promise(resolve =>
      get({ hostname, port, path, headers }, response => resolve(response.resume().statusCode)),
    )
  const refused = await Promise.all(
    ['/../secret.txt', '/%2e%2e/secret.txt', '/..%2fsecret.txt', '/link.txt', '/%00'].map(path =>
      status(path),
    ),
  )
  expect([
    hostname,
    await status('/plain'),
    await status('/plain', { host: 'example.com' }),
    ...new Set(refused),
  ]).toEqual(['127.0.0.1', 200, 404, 404])
  server.close()
})
