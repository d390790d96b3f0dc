import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { steadyfont } from '../support/cli.js'
import { face, faceFor, sourceLineOf } from '../support/css.js'
import { POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn } from '../support/project.js'
import { expectStill } from '../support/still.js'
import { ARTICLE } from '../support/texts.js'
import { mapEdits } from '../../src/common/source-maps.ts'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

const FACES =
  face('Brand', '../fonts/400.woff2') + face('Brand', '/fonts/700.woff2', 'font-weight: 700')
const CSS = `${FACES}body { font-family: Brand, sans-serif }\n.last { color: teal }\n`
const GOOGLE = 'https://fonts.googleapis.com/css2?family=Poppins:wght@400;700&display=swap'
const html = head => `<!doctype html><meta charset="utf-8">${head}${ARTICLE}`
const hash = (algorithm, text) =>
  `${algorithm}-${createHash(algorithm).update(text).digest('base64')}`

// The summary goes to standard error too.
const messagesIn = stderr => stderr.split('\n').filter(line => line.includes('troubleshooting'))

function site(files) {
  const all = {
    'fonts/400.woff2': POPPINS,
    'fonts/700.woff2': POPPINS_BOLD,
    'css/site.css': CSS,
    'index.html': html('<link rel="stylesheet" href="/css/site.css">'),
    ...files,
  }
  const root = createProject(
    Object.fromEntries(Object.entries(all).map(([name, text]) => [`site/${name}`, text])),
  )
  return {
    root,
    apply: (...flags) => steadyfont(['apply', 'site', '--no-remote', ...flags], root),
    read: name => readFileSync(join(root, 'site', name)),
    snapshot: (folder = 'site') =>
      filesIn(join(root, folder)).map(name => [
        name,
        hash('sha256', readFileSync(join(root, folder, name))),
      ]),
  }
}

function still({ root, apply }, settings) {
  return expectStill(
    browser,
    async options => {
      const { stderr = '' } = options ? await apply() : {}
      return { out: join(root, 'site'), warnings: messagesIn(stderr) }
    },
    settings,
  )
}

test('in place, and a second run changes nothing', async () => {
  const built = site({
    'blog/index.html': html(
      `<link rel="stylesheet" href="${GOOGLE}"><style>body { font-family: Poppins }</style>`,
    ),
  })
  await still(built, { path: 'blog/' })
  const once = built.snapshot()
  expect(await built.apply()).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/^steadyfont: Fitted [^\n]*\n$/),
    stdout: expect.stringContaining('Nothing to change'),
  })
  expect(built.snapshot()).toEqual(once)
})

test('--dry-run and --out leave the folder as it is', async () => {
  const built = site()
  const before = built.snapshot()
  expect((await built.apply('--dry-run')).stdout).toBe('would write css/site.css\n')
  await built.apply('--out', 'fitted')
  expect(built.snapshot()).toEqual(before)
  await built.apply()
  expect(built.snapshot('fitted')).toEqual(built.snapshot())
  expect(await built.apply('--out', 'site/inner')).toMatchObject({ code: 2 })
})

test.each([
  ['in quotes', value => `"${value.replaceAll('+', '&#43;')}"`],
  ['without quotes', value => value],
])('an integrity hash %s passes for the new file and for a cached old one', async (_, written) => {
  const built = site({
    'index.html': html(
      `<link rel=stylesheet href=/css/site.css integrity=${written(hash('sha384', CSS))} >`,
    ),
  })
  await still(built)
  for (const css of [CSS, built.read('css/site.css')]) {
    expect(String(built.read('index.html')).replaceAll('&#43;', '+')).toContain(hash('sha384', css))
  }
})

test('a stylesheet whose hash a script holds is left, with a warning', async () => {
  const built = site({ 'app.js': `load('/css/site.css', '${hash('sha256', CSS)}')` })
  expect((await built.apply()).stderr).toMatch(/site\.css cannot be edited/)
  expect(String(built.read('css/site.css'))).toBe(CSS)
})

test('a policy that passes an inline style by its hash goes on passing it', async () => {
  const policy = `<meta http-equiv="Content-Security-Policy" content="default-src 'self'; style-src '${hash('sha256', CSS)}'">`
  await still(site({ 'css/site.css': '', 'index.html': html(`${policy}<style>${CSS}</style>`) }))
})

test('source maps and compressed copies follow', async () => {
  const map = JSON.stringify(await mapEdits(CSS, [], 'site.scss'))
  const built = site({ 'css/site.css.map': map, 'css/site.css.gz': gzipSync(CSS) })
  await built.apply()
  const css = String(built.read('css/site.css'))
  expect(faceFor(css)).toBeDefined()
  expect(sourceLineOf('.last', css, String(built.read('css/site.css.map')))).toBe('site.scss:4')
  expect(String(gunzipSync(built.read('css/site.css.gz')))).toBe(css)
})

test.each([
  // The second byte of 表 is that of a backslash.
  ['Shift_JIS', [0x95, 0x5c], '表'],
  ['windows-1252', [0xe9], 'é'],
])('a stylesheet in %s is read by its @charset', async (charset, bytes, character) => {
  const text = `@charset "${charset}";${CSS.replace(/"?Brand"?/g, '"B#"')}`
  const built = site({
    'css/site.css': Buffer.from(text.replaceAll('#', String.fromCharCode(...bytes)), 'latin1'),
  })
  const printed = await steadyfont(
    ['css', 'site/css/site.css', '--root', 'site', '--minify'],
    built.root,
  )
  const { swap } = await still(built)
  expect(swap.loaded).toContain(`B${character} override`)
  const unmarked = built
    .read('css/site.css')
    .toString('latin1')
    .replace(/\/\* steadyfont.*?\*\//g, '')
  // The scales differ, since only `apply` knows the text of the pages.
  const outline = css => [...new Set(css.replace(/;src:local.*/g, '').split('\n'))]
  expect(outline(printed.bytes.toString('latin1'))).toEqual(outline(unmarked))
})

test('an encoding that cannot be edited is refused, and --strict writes nothing', async () => {
  const odd = site({ 'css/odd.css': '@charset "iso-2022-jp";' })
  expect(await odd.apply('--strict')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/odd\.css.*Save it as UTF-8/),
  })
  const broken = site({ 'fonts/700.woff2': '' })
  expect(await broken.apply('--strict')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('700.woff2'),
  })
  expect(String(broken.read('css/site.css'))).toBe(CSS)
})
