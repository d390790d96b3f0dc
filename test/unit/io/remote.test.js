import { afterAll, afterEach, describe, expect, test, vi } from 'vitest'
import { transformCss } from '../../../src/entries/index.ts'
import { parseFontServiceUrl } from '../../../src/scan/css/font-service.ts'
import { fetchBytes } from '../../../src/io/request.ts'
import { face, faceFor, facesOf } from '../../support/css.js'
import { POPPINS } from '../../support/fonts.js'
import { createProject } from '../../support/project.js'
import { listen } from '../../support/server.js'

let portalIsUp = true
const server = await listen((request, response) => {
  const path = request.url.split('?')[0]
  if (path === '/css2') {
    response.end(
      `@font-face{font-family:"Brand New";src:url(file:///etc/hostname),url(${server.url}/font.woff2)}`,
    )
  } else if (path === '/font.woff2') response.end(POPPINS)
  else if (path === '/portal.woff2') response.end(portalIsUp ? '<html>Sign in' : POPPINS)
  else if (path === '/huge.woff2') response.writeHead(200, { 'content-length': 2 ** 30 }).write('w')
  else if (path === '/trickle.woff2') response.write('w')
  else if (path === '/endless.woff2') {
    response.on('drain', () => response.write(Buffer.alloc(2 ** 22))).write(Buffer.alloc(2 ** 22))
  } else response.writeHead(404).end()
})
afterAll(() => server.close())
afterEach(() => {
  server.requests.length = 0
  vi.unstubAllGlobals()
})

const fitRemote = (family, file, options) =>
  transformCss(face(family, `${server.url}/${file}`), { root: createProject(), ...options })

test('a remote font is downloaded once', async () => {
  const root = createProject()
  const [first, second] = [
    await fitRemote('Brand', 'font.woff2', { root }),
    await fitRemote('Brand', 'font.woff2', { root }),
  ]
  expect(faceFor(first.css).ascent).toBeCloseTo(1.05, 2)
  expect([second.css, server.requests]).toEqual([first.css, ['/font.woff2']])
})

test('a file comes before the database, wherever the file is', async () => {
  expect(
    faceFor((await fitRemote('Lora', 'font.woff2')).css, 'e', { family: 'Lora' }).ascent,
  ).toBeCloseTo(1.05, 2)
  const { css } = await transformCss(face('Lora', './own.woff2'), {
    root: createProject({ 'own.woff2': POPPINS }),
  })
  expect(faceFor(css, 'e', { family: 'Lora' }).ascent).toBeCloseTo(1.05, 2)
  expect(server.requests).toEqual(['/font.woff2'])
})

test('remote: false makes no request and says why the font was not fitted', async () => {
  expect((await fitRemote('Brand', 'font.woff2', { remote: false })).warnings[0].message).toMatch(
    /font\.woff2.*remote: false/,
  )
  expect(server.requests).toEqual([])
})

test.each([
  ['gone.woff2', 'answered 404'],
  ['huge.woff2', 'larger than 128 MB'],
  ['endless.woff2', 'larger than 128 MB'],
])('%s gives one warning', async (file, cause) => {
  expect((await fitRemote('Brand', file)).warnings.map(warning => warning.message)).toEqual([
    expect.stringMatching(`${file}: .*${cause}`),
  ])
})

test('an error page is not kept', async () => {
  const root = createProject()
  expect((await fitRemote('Brand', 'portal.woff2', { root })).warnings).toHaveLength(1)
  portalIsUp = false
  expect((await fitRemote('Brand', 'portal.woff2', { root })).warnings).toEqual([])
})

test('the time-out covers a body that never ends', async () => {
  await expect(fetchBytes(`${server.url}/trickle.woff2`, {}, { timeoutMs: 100 })).rejects.toThrow(
    'took more than 0.1 s',
  )
})

describe('font services', () => {
  const variantsOf = url =>
    parseFontServiceUrl(url).families.map(
      ({ family, variants }) =>
        `${family}: ${variants.map(({ weight, italic }) => [...new Set(weight)].join('-') + (italic ? 'i' : '')).join(' ')}`,
    )

  test.each([
    [
      'https://fonts.googleapis.com/css?family=Open+Sans:400,700i,bolditalic,b|Lora:italic&subset=latin',
      ['Open Sans: 400 700i 700i 700', 'Lora: 400i'],
    ],
    ['//fonts.googleapis.com/css?family=Lora%7CPT%20Serif:300', ['Lora: 400', 'PT Serif: 300']],
    [
      'https://fonts.googleapis.com/css2?family=Inter:ital,opsz,wght@0,14..32,100..900;1,14..32,400&family=Lora:ital@1&display=swap',
      ['Inter: 100-900 400i', 'Lora: 400i'],
    ],
    [
      'https://fonts.bunny.net/css?family=work-sans:400,700i|lora',
      ['Work Sans: 400 700i', 'Lora: 400'],
    ],
    ['https://fonts.bunny.net/css2?family=Work+Sans:wght@500', ['Work Sans: 500']],
  ])('%s', (url, expected) => {
    expect(variantsOf(url)).toEqual(expected)
  })

  test('other hosts are not services', () => {
    expect(
      parseFontServiceUrl('https://fonts.googleapis.com.example.org/css?family=Lora'),
    ).toBeUndefined()
  })

  test('a request for some text covers only that text', async () => {
    const { css } = await transformCss(
      '@import "https://fonts.googleapis.com/css2?family=Lora&text=Hi";',
      { root: createProject() },
    )
    const ranges = facesOf(css, 'Lora override').map(found => found['unicode-range'])
    expect(new Set(ranges)).toEqual(new Set(['U+48,U+69']))
  })

  test('icons get no face and no warning', async () => {
    const input =
      '@import "https://fonts.googleapis.com/css2?family=Material+Symbols+Outlined&family=Noto+Color+Emoji";'
    expect(await transformCss(input, { root: createProject() })).toMatchObject({
      css: input,
      warnings: [],
    })
  })

  test('a family that the database lacks is fetched from the service', async () => {
    const real = fetch
    vi.stubGlobal('fetch', (url, init) =>
      real(url.replace('https://fonts.googleapis.com', server.url), init),
    )
    const { css, warnings, files } = await transformCss(
      '@import "https://fonts.googleapis.com/css2?family=Brand+New&family=Misspelt";',
      { root: createProject() },
    )
    expect(faceFor(css, 'e', { family: 'Brand New' }).ascent).toBeCloseTo(1.05, 2)
    expect(warnings.map(warning => warning.message)).toEqual([
      expect.stringMatching(/"Misspelt".*does not have it/),
    ])
    expect(files).toEqual([])
  })
})
