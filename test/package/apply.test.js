// What `apply` does to a real folder: modes, owners, links, kills and a full disk.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import {
  checksum,
  createSite,
  CSS,
  faultsOfPage,
  GOOGLE,
  hash,
  link,
  page,
} from '../support/built-site.js'
import { buildWithVite } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { face, facesOf } from '../support/css.js'
import { fontsource, POPPINS } from '../support/fonts.js'
import { createProject, REPOSITORY, writeFiles } from '../support/project.js'
import { listen } from '../support/server.js'

const CLI = join(REPOSITORY, 'dist/cli.mjs')
const isRoot = process.getuid?.() === 0
const apply = ({ root }, ...flags) => steadyfont(['apply', 'site', '--no-remote', ...flags], root)
const modeOf = path => fs.statSync(path).mode & 0o7777

test('--out is a whole copy, in the folder that was typed', async () => {
  const built = createSite({ 'node_modules/a/b.css': CSS, 'cgi/run': '#!/bin/sh', '.git/HEAD': '' })
  const at = (...names) => join(built.root, ...names)
  writeFiles(built.root, { 'shared/more.css': 'a{font-family:Brand}', '1.10/CNAME': 'a.example' })
  fs.chmodSync(at('site/cgi/run'), 0o755)
  fs.chmodSync(at('site/css/site.css'), 0o664)
  fs.mkdirSync(at('site/empty'), 0o750)
  const links = { shared: '../shared', latest: 'css', absolute: at('site/css'), gone: 'nowhere' }
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, at('site', name))
  // As an earlier deployment may have left it.
  fs.symlinkSync(at('site/css'), at('1.10/css'))

  expect(await apply(built, '--out', '1.10')).toMatchObject({ code: 0 })
  const read = name => fs.readFileSync(at(name), 'utf8')
  expect([read('site/css/site.css'), read('shared/more.css')].join()).not.toContain('override')
  for (const name of ['css/site.css', 'shared/more.css']) {
    expect(read(`1.10/${name}`)).toContain('"Brand override"')
  }
  expect(read('1.10/node_modules/a/b.css')).toBe(CSS)
  const modes = ['cgi/run', 'css/site.css', 'empty'].map(name => modeOf(at('1.10', name)))
  expect(modes).toEqual([0o755, 0o664, 0o750])
  const targets = ['latest', 'absolute', 'gone'].map(name => fs.readlinkSync(at('1.10', name)))
  expect(targets).toEqual(['css', 'css', 'nowhere'])
  const expected = [...fs.readdirSync(at('site')).filter(name => name !== '.git'), 'CNAME']
  expect(fs.readdirSync(at('1.10')).sort()).toEqual(expected.sort())
  expect(await steadyfont(['apply', '--undo', '1.10'], built.root)).toMatchObject({ code: 0 })
  expect(read('1.10/css/site.css')).toBe(CSS)
})

test('in place, modes and links stay, and nothing outside the folder is written', async () => {
  const built = createSite()
  const at = name => join(built.folder, name)
  writeFiles(built.root, { 'shared.css': 'a{font-family:Brand}' })
  fs.chmodSync(at('css/site.css'), 0o664)
  const links = { 'alias.css': 'css/site.css', 'shared.css': '../shared.css', 'css/up': '../..' }
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, at(name))

  const { stdout, stderr } = await apply(built, '--strict')
  expect(stdout).toBe('wrote css/site.css\n')
  expect(stderr).toMatch(/shared\.css cannot be edited, since a symbolic link.*--out/)
  expect(modeOf(at('css/site.css'))).toBe(0o664)
  expect(Object.keys(links).map(name => fs.readlinkSync(at(name)))).toEqual(Object.values(links))
  expect(built.read('alias.css')).toContain('"Brand override"')
  expect(built.read('shared.css')).toBe('a{font-family:Brand}')
})

// Other systems refuse such a name.
test.runIf(process.platform === 'linux')('a name in Latin-1 stops only --out', async () => {
  const built = createSite()
  fs.writeFileSync(Buffer.from(join(built.folder, 'café.jpg'), 'latin1'), '')
  expect((await apply(built, '--out', 'out')).stderr).toMatch(/cannot copy caf.*not UTF-8/)
  expect(await apply(built)).toMatchObject({ code: 0, stdout: 'wrote css/site.css\n' })
})

test.each([{}, { fit: 'exact' }, { inlineRules: true }])(
  'a site that the plugin has fitted with %j is left as it is',
  async options => {
    const root = createProject({
      'fonts/400.woff2': POPPINS,
      'icons.woff2': fontsource('material-icons'),
      'index.html': page(`${link(GOOGLE)}<script type="module" src="/main.js"></script>`),
      'main.js': 'import "./style.css"',
      'style.css': `${face('Brand', './fonts/400.woff2')}${face('Icons', './icons.woff2')}
        body { font-family: Brand, serif } h1 { font-family: Poppins } i { font-family: Icons }`,
    })
    const { out, css } = await buildWithVite(root, { ...options, remote: false })
    for (const family of ['Brand', 'Icons']) {
      expect(facesOf(css, `${family} override`)).not.toEqual([])
    }
    for (const flags of [['--strict'], ['--undo']]) {
      const { stdout } = await steadyfont(['apply', out, '--no-remote', ...flags], root)
      expect(stdout).toMatch(/^Nothing to change/)
    }
  },
)

// Only the superuser can give a file to someone else.
test.runIf(isRoot)('a file keeps its owner', async () => {
  const built = createSite()
  fs.chownSync(join(built.folder, 'css/site.css'), 33, 44)
  await apply(built, '--out', 'out')
  await apply(built)
  for (const folder of ['site', 'out']) {
    const { uid, gid, size } = fs.statSync(join(built.root, folder, 'css/site.css'))
    expect([uid, gid, size > CSS.length]).toEqual([33, 44, true])
  }
})

describe('two runs at once', () => {
  /** Starts a run, which then waits for a stylesheet that never comes. */
  async function startStuck(built, ...flags) {
    let onRequest
    const asked = new Promise(resolve => (onRequest = resolve))
    const server = await listen(() => onRequest())
    built.write({
      'slow.html': page(link(`${server.url}/fonts.css`), '<p style="font-family:Far">'),
    })
    const child = spawn(process.execPath, [CLI, 'apply', 'site', ...flags], { cwd: built.root })
    onTestFinished(() => (child.kill('SIGKILL'), server.close()))
    await asked
    return child
  }

  test('the second is refused, and a killed run blocks nothing', async () => {
    const built = createSite()
    writeFiles(built.root, { 'other/index.html': page('') })
    const first = await startStuck(built, '--out', 'out')
    const original = built.snapshot()
    for (const args of [['site'], ['site', '--undo'], ['other', '--out', 'out']]) {
      const { code, stderr } = await steadyfont(['apply', ...args], built.root)
      expect([code, stderr]).toEqual([1, expect.stringMatching(/another run .* holds the lock/)])
    }
    expect(built.snapshot()).toEqual(original)
    first.kill('SIGKILL')
    await once(first, 'exit')
    expect(await apply(built)).toMatchObject({ code: 0 })
    expect(Object.keys(built.snapshot())).toEqual(Object.keys(original))
  })

  test('three that race on 300 pages leave every hash right', async () => {
    const html = page(link('/css/site.css', ` integrity="${hash('sha384', CSS)}"`))
    const names = Array.from({ length: 300 }, (_, index) => `${index}.html`)
    const built = createSite(Object.fromEntries(names.map(name => [name, html])))
    const runs = await Promise.all(
      ['simple', 'balanced', 'tight'].map(fit => apply(built, '--fit', fit)),
    )
    for (const { stderr } of runs.filter(({ code }) => code)) expect(stderr).toContain('the lock')
    const files = built.snapshot()
    expect(files['css/site.css']).toContain('Brand override')
    expect(names.flatMap(name => faultsOfPage(files, name))).toEqual([])
  })
})

test.runIf(process.platform === 'linux').each([
  ['notes.txt', [], 1, /cannot read notes\.txt \(EACCES\), which may hold the hash.*Make it/],
  ['private', [], 1, /cannot read private \(EACCES\), which may hold the hash/],
  ['a.png', ['--out', 'out'], 1, /cannot read a\.png .* the copy would lack it/],
  ['a.png', [], 0, /Fitted "Brand"/],
  ['css/site.css.map', [], 0, /source-map-unreadable/],
])('an unreadable %s, with %j', (name, flags, code, message) => {
  const built = createSite({
    'notes.txt': 'a',
    'private/a': 'a',
    'a.png': 'a',
    'css/site.css.map': '{"mappings":""}',
  })
  fs.chmodSync(join(built.folder, name), 0)
  onTestFinished(() => fs.chmodSync(join(built.folder, name), 0o700))
  // The superuser reads anything, unless it gives up the right to.
  const limited = isRoot ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : []
  const [command, ...args] = [
    ...limited,
    process.execPath,
    CLI,
    'apply',
    'site',
    '--no-remote',
    ...flags,
  ]
  const { status, stderr } = spawnSync(command, args, { cwd: built.root, encoding: 'utf8' })
  expect([status, stderr]).toEqual([code, expect.stringMatching(message)])
  expect(built.read('css/site.css') === CSS).toBe(code === 1)
})

describe('a run that is cut short', () => {
  const style = 'p { font-family: Poppins }'
  const sheet = link('/css/site.css', ` integrity="${hash('sha384', CSS)}"`)
  const html = page(`${sheet}${link(GOOGLE)}<style>${style}</style>`)
  const FILES = {
    'index.html': page(sheet),
    'a.html': html,
    'a.html.gz': gzipSync(html, { level: 9 }),
    'css/site.css.gz': gzipSync(CSS, { level: 9 }),
    _headers: `/*\n  Content-Security-Policy: style-src 'self' '${hash('sha256', style)}'\n`,
    'ngsw.json': JSON.stringify([html, CSS].map(content => checksum('sha1', content))),
  }

  /** A server sends either the files or their compressed copies. */
  function faultsOf(built) {
    const files = built.snapshot()
    const unpacked = name => [name, String(gunzipSync(built.bytes(`${name}.gz`)))]
    const packed = { ...files, ...Object.fromEntries(['a.html', 'css/site.css'].map(unpacked)) }
    const names = Object.keys(files).join()
    const ownFonts = files['css/site.css'].match(/steadyfont-apply-[\w-]+\.woff2/g) ?? []
    const ofPages = [files, packed].flatMap(all =>
      ['index.html', 'a.html'].flatMap(name => faultsOfPage(all, name)),
    )
    return [...ofPages, ...ownFonts.filter(font => !names.includes(font))]
  }

  function runWithKill({ root, folder }, flags, moment) {
    const hook = ['--import', join(REPOSITORY, 'test/support/kill-at.js')]
    const env = { ...process.env, KILL_IN: folder, KILL_AT: moment }
    const args = [...hook, CLI, 'apply', 'site', '--no-remote', ...flags]
    return spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' })
  }
  const wasKilled = (...args) => runWithKill(...args).signal === 'SIGKILL'

  const SIMPLE = ['--fit', 'simple']
  const KILLS = Number(process.env.KILLS ?? 5)

  test.each([
    ['a first run', ['--undo'], []],
    ['a second run', SIMPLE, []],
    ['--undo', SIMPLE, ['--undo']],
    ['--optimize', ['--undo'], ['--optimize']],
    ['--undo after --optimize', ['--optimize'], ['--undo']],
  ])(
    'a kill in %s leaves a working site, and any run mends it',
    async (name, earlier, flags) => {
      const built = createSite(FILES)
      const original = built.snapshot()
      await apply(built)
      const fitted = built.snapshot()
      await apply(built, ...earlier)
      const steps = Number(runWithKill(built, flags, 0).stderr.match(/(\d+) changes/)[1])
      const moments = fc.shuffledSubarray(
        Array.from({ length: steps }, (_, index) => index + 1),
        { minLength: steps },
      )
      const [order] = fc.sample(moments, { seed: 20 + steps, numRuns: 1 })

      for (const [turn, moment] of order.slice(0, KILLS).entries()) {
        await apply(built, ...earlier)
        expect(wasKilled(built, flags, moment), `at ${moment}`).toBe(true)
        expect(faultsOf(built), `at ${moment}`).toEqual([])
        const [next, expected] = turn % 2 ? [['--undo'], original] : [[], fitted]
        await apply(built, ...next)
        expect(built.snapshot(), `at ${moment}`).toEqual(expected)
      }
    },
    600_000,
  )

  test('a file that is edited after a kill is not overwritten by its draft', async () => {
    const built = createSite(FILES)
    expect(wasKilled(built, [], 14)).toBe(true)
    expect((await apply(built, '--dry-run')).stderr).toContain('was cut off')
    built.write({ 'css/site.css': `${CSS}.new{top:0}` })
    await apply(built, '--undo')
    expect(built.read('css/site.css')).toBe(`${CSS}.new{top:0}`)
  })

  test.each(['0', 'journal.json'])('%s, if damaged after a kill, replaces nothing', async name => {
    const [built, fresh] = [createSite(FILES), createSite(FILES)]
    expect(wasKilled(built, [], 13)).toBe(true)
    fs.truncateSync(join(built.folder, '.steadyfont-drafts', name), 5)
    await apply(built)
    await apply(fresh)
    expect(built.snapshot()).toEqual(fresh.snapshot())
  })

  test('a full disk changes nothing', async () => {
    const built = createSite({
      ...FILES,
      'z.html': page('<style>a{font-family:Brand}</style>', 'a'.repeat(1e6)),
    })
    const original = built.snapshot()
    // A write past this limit fails halfway, as one to a full disk does.
    const command = [
      '-c',
      'ulimit -f 500; exec "$@"',
      'sh',
      process.execPath,
      CLI,
      'apply',
      'site',
      '--no-remote',
    ]
    const { status, stderr } = spawnSync('sh', command, { cwd: built.root, encoding: 'utf8' })
    expect(stderr).toMatch(/cannot write z\.html.*nothing was changed\. Make room/)
    expect([status, built.snapshot()]).toEqual([1, original])
  })
})
