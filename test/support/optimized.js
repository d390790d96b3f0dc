// Builds a site with and without `optimize`, and says what a browser then loads and draws.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect } from 'vitest'
import { buildWithVite, buildWithWebpack } from './bundlers.js'
import { steadyfont } from './cli.js'
import { answerAsFontService, isFontService } from './google.js'
import { createProject, filesIn, readAll, REPOSITORY } from './project.js'
import { serveFolders } from './server.js'

const OFFLINE = `--import=${pathToFileURL(join(REPOSITORY, 'test/support/offline.js'))}`
const PRELOAD = /<link[^>]*rel="preload"[^>]*as="font"[^>]*>/g

export const runOffline = (args, root) =>
  steadyfont(args, root, { ...process.env, NODE_OPTIONS: OFFLINE })

/** The page loads style.css by a link, where a bundler's loads it from main.js. */
async function buildWithApply(root, options) {
  const out = join(root, 'dist')
  const site = createProject()
  cpSync(root, site, { recursive: true })
  rmSync(join(site, 'package.json'))
  for (const name of filesIn(site, /\.html$/)) {
    const html = readFileSync(join(site, name), 'utf8')
    const linked = html.replace('</head>', '<link rel="stylesheet" href="/style.css"></head>')
    writeFileSync(join(site, name), linked)
  }
  const script = readFileSync(join(site, 'main.js'), 'utf8')
  writeFileSync(join(site, 'main.js'), script.replace('import "./style.css"', ''))
  if (options === false) return { out: site }
  const { stderr } = await runOffline(['apply', site, '--out', out, '--optimize'], root)
  const said = stderr.trim().split('\n')
  return { out, said, warnings: said.filter(line => line.includes('troubleshooting.md')) }
}

export const BUILDERS = {
  Vite: buildWithVite,
  webpack: buildWithWebpack,
  Rspack: (root, options) => buildWithWebpack(root, options, { rspack: true }),
  'style-loader': (root, options) =>
    buildWithWebpack(root, options, { styleLoader: true, output: { publicPath: '/' } }),
  apply: buildWithApply,
}

/** `then` runs in the page once it has settled. Without `preloads`, the page's are taken out. */
export async function visit(browser, folder, settings = {}) {
  const { path = '', base = '/', policy, then, preloads = true, width = 700 } = settings
  const server = await serveFolders([folder], { policy, base })
  const tab = await browser.newPage({ viewport: { width, height: 800 } })
  const [responses, errors] = [[], []]
  tab.on('response', response => responses.push(response))
  tab.on('console', message => message.type() === 'error' && errors.push(message.text()))
  const settle = async () => {
    for (let round = 0; round < 3; round++) {
      await tab.evaluate(() => new Promise(done => requestAnimationFrame(() => setTimeout(done))))
      await tab.evaluate(() => document.fonts.ready.then(() => {}))
    }
  }
  try {
    await tab.route('**/favicon.ico', route => route.fulfill({ body: '' }))
    await tab.route(isFontService, route =>
      route.fulfill(answerAsFontService(route.request().url())),
    )
    const url = server.url + base + path
    if (!preloads) {
      const body = (await (await fetch(url)).text()).replace(PRELOAD, '')
      await tab.route(url, route => route.fulfill({ body, contentType: 'text/html' }))
    }
    await tab.goto(url)
    await settle()
    if (then) await tab.evaluate(...[then].flat()).then(settle)
    const fonts = responses.filter(each => each.request().resourceType() === 'font')
    const sizes = await Promise.all(fonts.map(async each => (await each.body()).length))
    const pathOf = href => new URL(href).pathname
    const preloaded = await tab.$$eval('link[rel=preload][as=font]', links =>
      links.filter(({ media }) => matchMedia(media).matches).map(({ href }) => href),
    )
    return {
      errors,
      fonts: fonts.map(each => pathOf(each.url())),
      bytes: sizes.reduce((total, size) => total + size, 0),
      preloaded: preloaded.map(pathOf),
      otherHosts: responses.map(each => each.url()).filter(each => !each.startsWith(server.url)),
      picture: await tab.screenshot({ fullPage: true }),
    }
  } finally {
    await Promise.all([tab.close(), server.close()])
  }
}

/** The settled page is what it is with no plugin, and each preload is used, once. */
export async function expectSame(browser, build, files, settings = {}) {
  const { optimize = true, options, ...how } = settings
  const plain = await visit(browser, (await build(createProject(files), false)).out, how)
  const built = await build(createProject(files), { optimize, ...options })
  const fast = await visit(browser, built.out, how)
  expect(fast.picture.equals(plain.picture)).toBe(true)
  expect(fast.errors).toEqual(plain.errors)
  expect(fast.fonts).toEqual([...new Set(fast.fonts)])
  expect(fast.preloaded).toEqual([...new Set(fast.preloaded)])
  if (fast.preloaded.length > 0) {
    const asked = await visit(browser, built.out, { ...how, preloads: false })
    expect(asked.fonts).toEqual(expect.arrayContaining(fast.preloaded))
  }
  return { ...built, plain, fast, text: readAll(built.out, /\.(?:html|css|js)$/) }
}
