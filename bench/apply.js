// What `apply` costs on a large site, and on files that are over its limit.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { POPPINS } from '../test/support/fonts.js'
import { ARTICLE } from '../test/support/texts.js'

const CLI = fileURLToPath(new URL('../dist/cli.mjs', import.meta.url))
const PAGE_COUNTS = [2000, 20_000]
const PAGE_BYTES = 30_000
const CSS = '@font-face{font-family:Brand;src:url(brand.woff2)}body{font-family:Brand,sans-serif}'
const LINKS =
  '<link rel="stylesheet" href="/site.css">' +
  '<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Lora">'
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))'

function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
}

/** Each is different, and each is edited. Half are in Latin-1. */
function pageFor(number, bytes = PAGE_BYTES) {
  const [charset, encoding] = number % 2 ? ['windows-1252', 'latin1'] : ['utf-8', 'utf8']
  const text = ARTICLE.replace(/[^\0-\xff]/g, 'é')
  const head = `<meta charset="${charset}">${LINKS}<style>h1{font-family:Lora,serif}</style>`
  const body = `<h1>Café ${number}</h1>${text.repeat(Math.ceil(bytes / text.length))}`
  return Buffer.from(
    `<!doctype html><html><head>${head}</head><body>${body}</body></html>`,
    encoding,
  )
}

/** The pages are listed with their checksums, as a service worker's manifest has them. */
function writePages(site, count) {
  const checksums = {}
  for (let number = 0; number < count; number++) {
    const [name, page] = [`posts/${number % 100}/${number}.html`, pageFor(number)]
    checksums[name] = createHash('sha1').update(page).digest('hex')
    writeFiles(site, { [name]: page })
  }
  writeFiles(site, { 'manifest.json': JSON.stringify(checksums) })
}

function measure(root, flags) {
  const args = ['--import', REPORT_USAGE, CLI, 'apply', 'site', '--no-remote', ...flags]
  const env = { ...process.env, XDG_CACHE_HOME: join(root, 'cache') }
  const start = performance.now()
  const run = spawnSync(process.execPath, args, { cwd: root, env, maxBuffer: 2 ** 28 })
  if (run.status !== 0) throw new Error(String(run.stderr))
  const usage = JSON.parse(String(run.stderr).trim().split('\n').at(-1))
  return {
    'files written': String(run.stdout).match(/^wrote /gm)?.length ?? 0,
    seconds: Number(((performance.now() - start) / 1000).toFixed(1)),
    'CPU seconds': Number(((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(1)),
    'peak MB': Math.round(usage.maxRSS / 1024),
  }
}

function onSite(name, write, runs) {
  const root = mkdtempSync(join(tmpdir(), 'steadyfont-bench-'))
  try {
    const site = join(root, 'site')
    writeFiles(site, { 'site.css': CSS, 'brand.woff2': POPPINS, 'index.html': pageFor(0) })
    write(site)
    return Object.entries(runs).map(([run, flags]) => [`${name}, ${run}`, measure(root, flags)])
  } finally {
    rmSync(root, { recursive: true })
  }
}

export function benchApply() {
  const runs = { 'first run': [], 'second run': [], undone: ['--undo'] }
  const huge = { 'huge.html': pageFor(0, 50e6), 'huge.js': 'let a = "b";\n'.repeat(4e6) }
  const rows = [
    ...onSite('a page and a script of 50 MB', site => writeFiles(site, huge), { 'first run': [] }),
    ...PAGE_COUNTS.flatMap(count =>
      onSite(`${count} pages`, site => writePages(site, count), runs),
    ),
  ]
  console.table(Object.fromEntries(rows))
}
