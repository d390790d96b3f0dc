// `apply --optimize` and `--lock`: what they write, what they leave, and how they are undone.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliDecompressSync, deflateSync } from 'node:zlib'
import { create } from 'fontkit'
import { beforeEach, describe, expect, test, vi } from 'vitest'
import { applyEdits } from '../../../src/common/edits.ts'
import { mapEdits } from '../../../src/common/source-maps.ts'
import { link, page } from '../../support/built-site.js'
import { fontsource, packSfnt, POPPINS, tablesOf, toTrueType } from '../../support/fonts.js'
import { fetchWithFontServices } from '../../support/google.js'
import { filesIn } from '../../support/project.js'
import { site } from './run.js'

const GOOGLE = 'https://fonts.googleapis.com/css2?family=Oswald&display=swap'
const BODY = '<p>Text that is long enough to be that of a page, and not of an empty app.</p>'
const HEAD = `<link rel="preconnect" href="https://fonts.gstatic.com" crossorigin>
  <link href='${GOOGLE.replace('&', '&amp;')}' rel=stylesheet integrity="sha256-x" title-x="é -->">`
const FAST = { optimize: true, remote: true }
const offline = () => Promise.reject(new TypeError('fetch failed'))
const withGoogle = fetchWithFontServices(offline)

beforeEach(() => void vi.stubGlobal('fetch', withGoogle))

const linking = (head = HEAD, files = {}) =>
  site({ 'index.html': page(head + link('/css/site.css'), BODY), ...files })
const withFont = (bytes, descriptors = '', files = {}) =>
  linking('', {
    'css/site.css': `@font-face{font-family:Brand;src:url(a.ttf);${descriptors}}p{font-family:Brand}`,
    'css/a.ttf': bytes,
    ...files,
  })
const added = (built, pattern = /-(?:cut|whole)-/) => filesIn(built.folder, pattern)

describe('undoing', () => {
  const imports = `/* é */\r\n@import url(${GOOGLE});\r\n@import '${GOOGLE}&a=*' screen;\r\np{font-family:Oswald}`

  test.each([
    ['a link and its preconnect', {}],
    [
      'a page in Latin-1',
      { 'index.html': Buffer.from(`<meta charset="latin1">${HEAD}${BODY}`, 'latin1') },
    ],
    ['imports', { 'index.html': page(link('/css/site.css'), BODY), 'css/site.css': imports }],
    ["an import in a page's style", { 'index.html': page(`<style>${imports}</style>`, BODY) }],
    [
      'a face that names a file of Google',
      {
        'css/site.css':
          '@font-face{font-family:A;src:url(a.eot);src:url(//fonts.gstatic.com/oswald/files/oswald-latin-400-normal.woff)}',
      },
    ],
  ])('%s comes back byte for byte, and a second run changes nothing', async (_, files) => {
    const built = linking(HEAD, files)
    const first = built.snapshot()
    await built.apply(FAST)
    const fast = built.snapshot()
    expect(Object.values(fast).join()).not.toMatch(/google|gstatic/i)
    const again = await built.apply(FAST)
    expect([
      again.warnings.filter(line => !line.includes('family-not-named')),
      built.snapshot(),
    ]).toEqual([[], fast])
    expect((await built.undo()).warnings).toEqual([])
    expect(built.snapshot()).toEqual(first)
  })

  test('a source map comes back too', async () => {
    const map = JSON.stringify(await mapEdits(imports, [], 'site.scss'))
    const built = linking('', { 'css/site.css': applyEdits(imports, []), 'css/site.css.map': map })
    await built.apply(FAST)
    expect(built.read('css/site.css.map')).not.toBe(map)
    await built.undo()
    expect(built.read('css/site.css.map')).toBe(map)
  })

  test('a run without the flag puts the link back', async () => {
    const [plain, built] = [linking(), linking()]
    await built.apply(FAST)
    for (const each of [plain, built]) await each.apply({ remote: true })
    expect(built.snapshot()).toEqual(plain.snapshot())
  })

  test('once a minifier has taken the old link away, the new one and its files stay', async () => {
    const built = linking()
    await built.apply(FAST)
    built.write({ 'index.html': built.read('index.html').replace(/<!--[^]*?-->/g, '') })
    const { warnings } = await built.undo()
    const [, stylesheet] = /href="\/(steadyfont-apply-\w+\.css)"/.exec(built.read('index.html'))
    const fonts = built.read(stylesheet).match(/steadyfont-apply-[\w-]+\.woff2/g)
    expect(added(built)).toEqual(expect.arrayContaining(fonts))
    expect(warnings.join()).toContain('[edits-not-removed]')
  })
})

describe('what is left alone', () => {
  test.each([
    ['no network', offline],
    [
      'a font that is refused',
      url => (/gstatic.*cyrillic/.test(url) ? new Response('', { status: 403 }) : withGoogle(url)),
    ],
  ])('with %s the link stays, with a warning', async (_, fetch) => {
    vi.stubGlobal('fetch', fetch)
    const built = linking()
    await expect(built.apply({ ...FAST, strict: true })).rejects.toThrow(
      /index.html:2:3 .*\[not-self-hosted]/,
    )
    await built.apply(FAST)
    expect(built.read('index.html')).toContain(HEAD)
  })

  test('a link that a script adds gets advice', async () => {
    const built = linking(`<script>loadCSS("${GOOGLE}")</script>`)
    const { stderr } = await built.apply({ ...FAST, strict: true })
    expect(stderr).toMatch(/a script or a template adds the link.*\[not-self-hosted]/)
  })

  test.each([0x2, 0x100])('a font with the embedding flags %i', async flags => {
    const tables = tablesOf(await toTrueType(POPPINS))
    tables['OS/2'].writeUInt16BE(flags, 8)
    const built = withFont(packSfnt(tables))
    const { stdout } = await built.apply({ ...FAST, report: true })
    expect(added(built)).toEqual([])
    expect(stdout).toMatch(/Brand 400 .* not converted or cut: its embedding flags forbid it/)
  })

  test.each([
    ['`font-display: optional`', 'font-display:optional', {}],
    ['app.js calls document.fonts.check()', '', { 'app.js': 'document.fonts.check("1em Brand")' }],
  ])('a font is not cut with %s', async (cause, descriptors, files) => {
    const built = withFont(POPPINS, descriptors, files)
    expect((await built.apply({ ...FAST, report: true })).stdout).toContain(cause)
    expect(added(built)).toEqual([])
  })

  test("the author's own font-display, and a font that is installed, still count", async () => {
    const built = withFont(POPPINS, 'font-display:block;src:local("Brand"),url(a.ttf)')
    await built.apply(FAST)
    expect(built.read('css/site.css')).not.toContain('swap')
    expect(built.read('css/site.css')).toMatch(/block;src:local\("Brand"\),url\("[^"]*-cut-/)
  })

  test('a file that is not where its URL leads is not served from elsewhere', async () => {
    const built = linking('', {
      'css/site.css': '@font-face{font-family:A;src:url(fonts/400.woff2)}p{font-family:A}',
    })
    await built.apply(FAST)
    expect(added(built)).toEqual([])
  })
})

test("every new file has the font's notices, and the metadata of its WOFF", async () => {
  const woff = fontsource('lora', 'latin-400-normal', 'woff')
  const licence = '<metadata version="1.0"><license>For one site</license></metadata>'
  const block = deflateSync(licence)
  const bytes = Buffer.concat([woff, block])
  for (const [at, value] of [
    [8, bytes.length],
    [24, woff.length],
    [28, block.length],
    [32, licence.length],
  ]) {
    bytes.writeUInt32BE(value, at)
  }
  const built = withFont(bytes)
  await built.apply(FAST)
  expect(added(built)).toHaveLength(2)
  for (const file of added(built).map(built.bytes)) {
    expect(create(file).name.records).toEqual(create(woff).name.records)
    expect(String(brotliDecompressSync(file.subarray(file.readUInt32BE(28))))).toBe(licence)
  }
})

describe('--lock', () => {
  async function locked(flags = FAST) {
    const built = linking(HEAD + link('https://fonts.googleapis.com/css?family=No+Such+Font'))
    const lock = join(built.root, 'fonts.lock')
    const run = more => built.apply({ ...flags, lock, ...more })
    const { stderr } = await run()
    return { ...built, lock, run, stderr }
  }

  test.each([
    ['optimizing', FAST],
    ['measuring', { remote: true }],
  ])('%s gives the same with an empty cache and no network, and asks nothing', async (_, flags) => {
    const { root, run, stderr, snapshot } = await locked(flags)
    expect(stderr).toMatch(/Added \d+ downloads to fonts.lock/)
    const first = [snapshot(), snapshot('fonts.lock')]
    rmSync(join(root, 'node_modules'), { recursive: true })
    vi.stubGlobal('fetch', vi.fn(offline))
    expect((await run()).stderr).not.toContain('Added')
    expect([snapshot(), snapshot('fonts.lock')]).toEqual(first)
    expect(fetch).not.toHaveBeenCalled()
  })

  test('it serves under --no-remote too, and with a byte order mark in a record', async () => {
    const { root, lock, run, snapshot } = await locked()
    const first = snapshot()
    const record = join(lock, filesIn(lock, /oswald-display.*\.json$/)[0])
    writeFileSync(record, `\uFEFF${readFileSync(record, 'utf8')}`)
    rmSync(join(root, 'node_modules'), { recursive: true })
    await run({ remote: false })
    expect(snapshot()).toEqual(first)
  })

  test('a warm cache fills it as well, and a dry run does not', async () => {
    const { lock, run, snapshot } = await locked()
    const full = snapshot('fonts.lock')
    rmSync(lock, { recursive: true })
    await run({ dryRun: true })
    expect(() => snapshot('fonts.lock')).toThrow('ENOENT')
    await run()
    expect(snapshot('fonts.lock')).toEqual(full)
  })

  test.each([
    ['a changed font', /-latin-400.*\.woff2$/, file => writeFileSync(file, POPPINS)],
    ['a missing stylesheet', /oswald.*\.txt$/, file => rmSync(file)],
    [
      'a record with a merge conflict',
      /oswald-display.*\.json$/,
      file => writeFileSync(file, '<<<<<<<'),
    ],
    [
      'a record of a later version',
      /oswald-display.*\.json$/,
      file =>
        writeFileSync(file, readFileSync(file, 'utf8').replace('"version": 1', '"version": 2')),
    ],
  ])('%s is an error that names the file', async (_, pattern, damage) => {
    const { lock, run, snapshot } = await locked()
    const [name] = filesIn(lock, pattern)
    const before = snapshot()
    damage(join(lock, name))
    await expect(run()).rejects.toThrow(name)
    expect(snapshot()).toEqual(before)
  })

  test('a folder of version 1 is read', async () => {
    const built = linking(link('https://fonts.example/a.css'))
    const lock = join(import.meta.dirname, 'lock-version-1')
    vi.stubGlobal('fetch', vi.fn(offline))
    const { stderr } = await built.apply({ remote: true, lock, dryRun: true })
    expect(stderr).toContain('"Locked"')
    expect(fetch).not.toHaveBeenCalled()
  })

  test('a folder inside the site is refused', async () => {
    const built = linking()
    await expect(built.apply({ lock: join(built.folder, 'lock') })).rejects.toThrow(
      'outside the site',
    )
  })
})
