// What each fit costs as Lighthouse reports it, with its default simulation of a phone on slow 4G.
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { chromium } from 'playwright-core'
import { findProgram, platformEnvironment } from '../../test/support/platforms.js'
import { freePort, listen } from '../../test/support/server.js'
import { mean, median } from '../swap.js'
import { applied, CONTENDERS, ORIGIN, served } from './contenders.js'
import { TEMPLATES } from './templates.js'

// Lighthouse takes a font that came before the first paint to have held it up. With no latency
// that is a race, which moves its FCP by more than a second.
const LATENCY_MS = 100
const SITES = ['creative', 'clean-blog', 'agency', 'resume']
const SERVED = {
  none: CONTENDERS.none,
  balanced: CONTENDERS.balanced,
  exact: CONTENDERS.exact,
  optimize: template => served(applied(template, 'optimize')),
}
const FONT_HOST = /https:\/\/(?=fonts\.g\w+\.com|cdn\.jsdelivr\.net)/g
const TYPES = { html: 'text/html', css: 'text/css', js: 'text/javascript', svg: 'image/svg+xml' }
const FIGURES = {
  score: ({ categories }) => 100 * categories.performance.score,
  'FCP ms': ({ audits }) => audits['first-contentful-paint'].numericValue,
  'LCP ms': ({ audits }) => audits['largest-contentful-paint'].numericValue,
  CLS: ({ audits }) => audits['cumulative-layout-shift'].numericValue,
  'unused CSS kB': ({ audits }) => audits['unused-css-rules'].details.overallSavingsBytes / 1000,
}

/** A second server stands for the other hosts, so that reaching them takes a connection. */
async function serve(contentAt) {
  const answerAt = start => async (request, response) => {
    await sleep(LATENCY_MS)
    const body = await contentAt(start + request.url)
    if (!body) return response.writeHead(404).end()
    const isStyle = request.headers.accept?.startsWith('text/css')
    const type = TYPES[isStyle ? 'css' : /\.(\w+)(?:\?|$)/.exec(request.url)?.[1]]
    response.setHeader('access-control-allow-origin', '*')
    if (!type) return response.end(body)
    response.writeHead(200, { 'content-type': type, 'content-encoding': 'gzip' })
    response.end(gzipSync(String(body).replace(FONT_HOST, `${others.url}/`)))
  }
  const others = await listen(answerAt('https:/'))
  const own = await listen(answerAt(ORIGIN))
  return { url: `${own.url}/index.html`, close: () => Promise.all([own.close(), others.close()]) }
}

async function launch(port) {
  const { env, remove } = platformEnvironment('variable-android')
  const args = [
    `--remote-debugging-port=${port}`,
    '--font-render-hinting=none',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ]
  const executablePath = process.env.CHROMIUM ?? findProgram('chromium', 'google-chrome')
  return (await chromium.launch({ executablePath, env, args })).on('disconnected', remove)
}

export async function benchLighthouse({ rounds = 3, only }) {
  const { default: lighthouse } = await import('lighthouse')
  const port = await freePort()
  const browser = await launch(port)
  const flags = { port, onlyCategories: ['performance'], disableFullPageScreenshot: true }
  const all = Object.values(TEMPLATES).flat()
  const names = only?.split(',') ?? Object.keys(SERVED)
  const medians = Object.fromEntries(names.map(name => [name, []]))

  for (const template of SITES.map(site => all.find(({ name }) => name.includes(site)))) {
    for (const name of names) {
      const server = await serve(SERVED[name](template))
      const reports = []
      while (reports.length < rounds) reports.push((await lighthouse(server.url, flags)).lhr)
      await server.close()
      const figures = Object.values(FIGURES).map(read => median(reports.map(read)))
      console.log(template.name, name, ...figures.map(figure => Number(figure.toFixed(3))))
      medians[name].push(figures)
    }
  }
  await browser.close()

  const rowOf = sites =>
    Object.keys(FIGURES).map((title, at) => [
      title,
      Number(mean(sites.map(figures => figures[at])).toFixed(3)),
    ])
  console.log('Lighthouse')
  console.table(
    Object.fromEntries(names.map(name => [name, Object.fromEntries(rowOf(medians[name]))])),
  )
}
