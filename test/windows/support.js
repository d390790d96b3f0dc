import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const HERE = fileURLToPath(new URL('.', import.meta.url))
const SITES = join(HERE, 'my sités 站')
fs.rmSync(SITES, { recursive: true, force: true })
fs.mkdirSync(SITES)

const fontsource = id =>
  fs.readFileSync(join(HERE, `node_modules/@fontsource/${id}/files/${id}-latin-400-normal.woff2`))
export const POPPINS = fontsource('poppins')
export const LORA = fontsource('lora')

export const face = (family, url) => `@font-face { font-family: ${family}; src: url("${url}") }\n`
export const page = (head = '', body = '') =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8">${head}</head><body>${body}</body></html>`

export function createSite(files) {
  const root = fs.mkdtempSync(join(SITES, 'site '))
  for (const [name, content] of Object.entries({ 'package.json': '{}', ...files })) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true })
    fs.writeFileSync(join(root, name), content)
  }
  return root
}

/** Each file's bytes, by its URL's path. */
export function filesIn(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).sort()
  const files = names.filter(name => fs.statSync(join(folder, name)).isFile())
  return new Map(
    files.map(name => [name.replaceAll('\\', '/'), fs.readFileSync(join(folder, name))]),
  )
}

export function textOf(files, pattern) {
  return [...files].flatMap(([name, bytes]) => (pattern.test(name) ? [bytes] : [])).join('\n')
}

/** `ascent` is the web font's own, in ems, which tells that the right file was measured. */
export function assertFitted(css, family, ascent) {
  assert.match(css, new RegExp(`${family}, ?"?${family} override`))
  const rules = css.match(
    new RegExp(`@font-face\\s*\\{\\s*font-family: ?"?${family} override[^}]*`, 'g'),
  )
  // The face that has the space sets a line's height. The others only stay within it.
  const rule = rules.find(each => /unicode-range: ?U\+20\b/i.test(each))
  assert.ok(rule, css)
  const ratio = name => (new RegExp(`${name}: ?([\\d.]+)%`).exec(rule)?.[1] ?? 100) / 100
  assert.ok(Math.abs(ratio('size-adjust') * ratio('ascent-override') - ascent) < 0.01, rule)
}

/** Gives what it printed. Wine's pipes fail, so that goes through a file. */
export function runCli(root, ...args) {
  const log = join(SITES, 'log')
  const output = fs.openSync(log, 'w')
  const cli = join(HERE, 'node_modules/steadyfont/dist/cli.mjs')
  const stdio = ['ignore', output, output]
  const { status } = spawnSync(process.execPath, [cli, ...args], { cwd: root, stdio })
  fs.closeSync(output)
  const printed = fs.readFileSync(log, 'utf8')
  assert.equal(status, 0, printed)
  return printed
}
