// Each contender turns a template into a folder that can be served.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { packageFile } from '../fonts.js'
import { unpack } from '../real-pages/templates.js'

const beside = path => fileURLToPath(new URL(path, import.meta.url))
const PRINT_USAGE =
  'data:text/javascript,import fs from "node:fs";' +
  'process.on("exit",()=>console.log(fs.readFileSync("/proc/self/status","utf8"),process.cpuUsage()))'

/** Runs Node with no way out of this machine, and gives what that cost. */
function runOffline(args, cwd) {
  const preloads = ['--import', beside('../real-pages/offline.js'), '--import', PRINT_USAGE]
  const start = performance.now()
  const options = { cwd, encoding: 'utf8', timeout: 180_000, maxBuffer: 2 ** 28 }
  const { status, stdout, stderr } = spawnSync(process.execPath, [...preloads, ...args], options)
  const ms = performance.now() - start
  if (status !== 0) throw new Error(/\w*Error\b.*/.exec(stderr + stdout)?.[0] ?? stderr)
  const read = name => Number(new RegExp(`${name}:\\s*(\\d+)`).exec(stdout)[1])
  return { ms, cpuMs: (read('user') + read('system')) / 1000, megabytes: read('VmHWM') / 1024 }
}

export function copyAnew(from, to) {
  rmSync(to, { recursive: true, force: true })
  cpSync(from, to, { recursive: true })
}

/** A project has its source in `source/`, its output in `site/`, and a cache of its own. */
export function startProject(home, source) {
  rmSync(home, { recursive: true, force: true })
  mkdirSync(join(home, 'node_modules'), { recursive: true })
  cpSync(source, join(home, 'source'), { recursive: true })
  cpSync(beside('../package.json'), join(home, 'package.json'))
}

export function runApply(home, flags) {
  copyAnew(join(home, 'source'), join(home, 'site'))
  return runOffline([beside('../../dist/cli.mjs'), 'apply', 'site', ...flags], home)
}

export function runVite(home, settings) {
  const [source, outDir] = [join(home, 'source'), join(home, 'site')]
  // Vite does not bundle a classic script, so it builds over a copy of the source.
  copyAnew(source, outDir)
  return runOffline([beside('vite-build.js'), JSON.stringify({ ...settings, outDir })], source)
}

function runSubfont(home, pages) {
  const site = join(home, 'site')
  copyAnew(join(home, 'source'), site)
  const editPages = (from, to) => {
    for (const file of pages.map(page => join(site, page))) {
      writeFileSync(file, readFileSync(file, 'utf8').replaceAll(from, to))
    }
  }
  // It stops at an SVG image, so those are hidden from it while it runs.
  editPages(/ src(?=="[^"]*\.svg")/g, ' data-hidden-src')
  const flags = ['--in-place', '--root', '.', '--inline-css', '--no-fallbacks']
  runOffline([packageFile('subfont/lib/cli.js'), ...pages, ...flags, '--formats', 'woff2'], site)
  editPages(' data-hidden-src', ' src')
}

const underVite = plugin => (home, template) => runVite(home, { ...template, plugin })

/** Each is compared within its group, whose first member is the site with no plugin. */
export const GROUPS = {
  'As published': {
    none: home => copyAnew(join(home, 'source'), join(home, 'site')),
    default: home => runApply(home, []),
    optimize: home => runApply(home, ['--optimize']),
    subfont: (home, { pages }) => runSubfont(home, pages),
  },
  'Built by Vite': {
    'vite-none': underVite('none'),
    'vite-optimize': underVite('optimize'),
    'webfont-dl': underVite('webfont-dl'),
    fontless: underVite('fontless'),
  },
}
export const BUILDS = Object.assign({}, ...Object.values(GROUPS))

export const homeOf = (template, name) => beside(`../.tmp/cold/${name}/${template.name}`)

/** Gives the site's folder, or the error with which the contender stopped. */
export function buildSite(template, name) {
  const home = homeOf(template, name)
  startProject(home, unpack(template))
  try {
    BUILDS[name](home, template)
    return { folder: join(home, 'site') }
  } catch (error) {
    return { error: error.message }
  }
}
