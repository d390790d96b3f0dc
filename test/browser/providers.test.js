import { rmSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { defineFontProvider } from 'unifont'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { getFamilyMetadata, googleFontsUrl } from '../../dist/index.mjs'
import { parseFontServiceUrl } from '../../src/scan/css/font-service.ts'
import { createDelivery } from '../../src/self-host/index.ts'
import { createContext } from '../../src/families/context.ts'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { facesOf } from '../support/css.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn } from '../support/project.js'
import { serveProviders } from '../support/providers.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

async function start(interfere) {
  const server = await serveProviders(interfere)
  onTestFinished(server.close)
  return server
}

const site = (family = 'Served') =>
  createProject({
    'index.html': page(ARTICLE),
    'main.js': 'import "./style.css"',
    'style.css': `body { font-family: ${family} }`,
  })
const from = (server, provider, more) => ({
  family: 'Served',
  provider,
  ...more,
  providerOptions: { apiBase: server.url, ...more?.providerOptions },
})
async function fetchFamily(entry, timeoutMs, root = createProject()) {
  const context = createContext({ fonts: [entry] }, { root })
  return (await createDelivery(context, timeoutMs).declared())[0]
}

const custom = server =>
  defineFontProvider('own', options => ({
    resolveFont: (_, { weights }) => ({
      fonts: weights.map(weight => ({
        weight,
        src: [{ url: `${options.host}/files/latin-${weight}-normal.woff2`, format: 'woff2' }],
      })),
    }),
  }))({ host: server.url })

test.each([
  ['google', buildWithVite, server => from(server, 'google')],
  ['google', buildWithWebpack, server => from(server, 'google')],
  ['bunny', buildWithVite, server => from(server, 'bunny')],
  ['fontshare', buildWithVite, server => from(server, 'fontshare')],
  ['fontsource', buildWithVite, server => from(server, 'fontsource')],
  ['adobe', buildWithVite, server => from(server, 'adobe', { providerOptions: { id: 'abc1def' } })],
  [
    'npm',
    buildWithVite,
    server =>
      from(server, 'npm', {
        providerOptions: { cdn: `${server.url}/npm`, package: '@fontsource/served' },
      }),
  ],
  [
    'a custom provider',
    buildWithWebpack,
    server => ({ family: 'Served', provider: custom(server) }),
  ],
])(
  '%s: visitors get the files from the site, and a second build needs no network',
  async (_, build, entryFor) => {
    const [server, root] = [await start(), site()]
    const options = {
      fonts: [{ ...entryFor(server), preload: { weight: 400, style: 'normal', subset: 'latin' } }],
    }
    const first = await build(root, options)
    const downloads = server.requests.filter(url => url.startsWith('/files'))
    expect(downloads.length).toBe(new Set(downloads).size)
    await server.close()

    const second = await build(root, options)
    expect([second.html, second.warnings]).toEqual([first.html, []])
    expect(second.html + second.css).not.toContain(server.url)
    const swap = await swapInFolder(browser, second.out)
    expect([swap.overrideRendered, swap.moved, swap.after.fonts[1][0].familyName]).toEqual([
      true,
      0,
      'Poppins',
    ])
    expect(
      swap.requests.map(url => /-(\d00)-normal-[\da-f]{10}\.woff2$/.exec(url)[1]).sort(),
    ).toEqual(['400', '700'])
    expect(swap.resources.find(({ name }) => name.includes('-400-')).initiatorType).toBe('link')
  },
)

test('only the weights, styles and subsets that are asked for are downloaded', async () => {
  const server = await start()
  await fetchFamily(
    from(server, 'google', { weights: [700], styles: ['italic'], subsets: ['latin'] }),
  )
  expect(server.requests.filter(url => url.startsWith('/files'))).toEqual([
    '/files/latin-700-italic.woff2',
  ])
})

test('a range of weights is one file', async () => {
  const { rules, assets } = await fetchFamily(
    from(await start(), 'google', { family: 'Ranged', weights: ['400 700'], styles: ['normal'] }),
  )
  expect([facesOf(rules, 'Ranged').map(face => face['font-weight']), assets.length]).toEqual([
    ['400 700'],
    1,
  ])
})

test("Google's icons are served, and get a stand-in", async () => {
  const { rules, fitted } = await fetchFamily(
    from(await start(), 'googleicons', { family: 'Material Icons' }),
  )
  expect([facesOf(rules).map(face => face.family), fitted.failures]).toEqual([
    ['Material Icons', 'Material Icons override'],
    [],
  ])
})

test('the npm provider reads an installed package with no network', async () => {
  const { assets } = await fetchFamily({
    family: 'Oswald',
    provider: 'npm',
    subsets: ['latin'],
    providerOptions: { package: '@fontsource/oswald', remote: false },
  })
  expect(assets.map(({ name }) => name.slice(0, -17))).toEqual([
    'oswald-latin-400-normal',
    'oswald-latin-700-normal',
  ])
})

test('autoFonts asks the providers in order', async () => {
  const server = await start()
  const providers = ['bunny', 'google'].map(provider => ({
    provider,
    providerOptions: { apiBase: server.url },
  }))
  const { out, warnings } = await buildWithVite(site('Ranged'), { autoFonts: { providers } })
  expect([filesIn(out, /woff2$/).length, warnings, server.requests[0]]).toEqual([
    1,
    [],
    '/bunny/v1/list',
  ])
})

describe('failures', () => {
  const on = (part, answer) => (path, response) => path.includes(part) && (answer(response), true)

  test.each([
    [
      'a refused lookup',
      on('/v1/fonts', response => response.writeHead(403).end()),
      /google provider failed: .*403/,
    ],
    ['an empty list', on('/v1/fonts', response => response.end()), /google provider failed/],
    [
      'a lookup that never answers',
      on('/v1/fonts', () => {}),
      /google provider failed: .*(?:took more than|timeout)/,
    ],
    ['an empty stylesheet', on('/v1/css', response => response.end()), /gave no files/],
    [
      'a missing file',
      on('/files', response => response.writeHead(404).end()),
      /latin.*woff2: the server answered 404/,
    ],
    ['an empty file', on('/files', response => response.end()), /woff2: .*(?:empty|damaged)/],
    [
      'a file that never ends',
      on('/files', response => response.write('wOF2')),
      /woff2: .*took more than 1 s/,
    ],
  ])('%s fails with its cause', async (_, interfere, cause) => {
    await expect(fetchFamily(from(await start(interfere), 'google'), 1000)).rejects.toThrow(cause)
  })

  test.each([
    [2, true],
    [3, false],
  ])(
    'a download is tried three times: after %i errors, success is %s',
    async (errors, succeeds) => {
      let left = errors
      const server = await start(
        (path, response) =>
          path.startsWith('/files') && left-- > 0 && response.writeHead(503).end(),
      )
      const fetched = await fetchFamily(
        from(server, 'google', { weights: [400], styles: ['normal'], subsets: ['latin'] }),
      ).then(
        () => true,
        () => false,
      )
      expect([fetched, server.requests.filter(url => url.startsWith('/files')).length]).toEqual([
        succeeds,
        3,
      ])
    },
  )

  test.each([
    [{ family: 'Servd' }, 'The nearest are "Served"'],
    [{ weights: [600] }, 'The nearest are 700, 400'],
    [{ subsets: ['greek'] }, 'It has latin-ext, latin'],
  ])('%j gets the nearest valid ones', async (wrong, advice) => {
    const entry = from(await start(), 'google', wrong)
    await expect(buildWithVite(site(), { fonts: [entry] })).rejects.toThrow(advice)
    await expect(getFamilyMetadata(entry)).rejects.toThrow(advice)
  })
})

test("a family's metadata", async () => {
  expect(
    await getFamilyMetadata(from(await start(), 'google', { family: 'Ranged' })),
  ).toMatchObject({
    styles: ['normal'],
    subsets: ['latin'],
    weights: expect.arrayContaining(['100 900']),
    axes: [{ tag: 'wght', min: 100, max: 900 }],
  })
})

describe('googleFontsUrl', () => {
  test("puts axes and tuples in Google's order", () => {
    const families = [
      'Lora',
      {
        family: 'Roboto Flex',
        weights: [700, '100 400', 300],
        styles: ['italic', 'normal'],
        axes: { GRAD: 50, opsz: [8, 144] },
      },
    ]
    expect(googleFontsUrl(families, { text: 'A & B', display: 'optional' })).toBe(
      'https://fonts.googleapis.com/css2?family=Lora&family=Roboto+Flex:ital,opsz,wght,GRAD' +
        '@0,8..144,100..400,50;0,8..144,700,50;1,8..144,100..400,50;1,8..144,700,50&text=A%20%26%20B&display=optional',
    )
  })

  test('round-trips with the parser', () => {
    const entries = fc.record({
      family: fc.stringMatching(/^[A-Z][\w &+é]{0,10}\w$/),
      weights: fc.uniqueArray(fc.integer({ min: 1, max: 1000 }), { minLength: 1 }),
      styles: fc.subarray(['normal', 'italic'], { minLength: 1 }),
    })
    fc.assert(
      fc.property(
        fc.array(entries, { minLength: 1, maxLength: 3 }),
        fc.string({ unit: 'grapheme' }),
        (families, more) => {
          expect(parseFontServiceUrl(googleFontsUrl(families, { text: `a${more}` }))).toEqual({
            text: `a${more}`,
            display: 'swap',
            families: families.map(({ family, weights, styles }) => ({
              family,
              variants: styles.flatMap(style =>
                weights
                  .toSorted((a, b) => a - b)
                  .map(weight => ({
                    weight: [weight, weight],
                    italic: style === 'italic',
                    axes: {},
                  })),
              ),
            })),
          })
        },
      ),
      { seed: 7, numRuns: 200 },
    )
  })

  test.each([
    [[], 'empty'],
    [['Inter:wght@400'], 'not a family name'],
    [[{ family: 'Inter', weights: [1200] }], 'a weight such as 700'],
  ])('refuses %j', (families, message) => {
    expect(() => googleFontsUrl(families)).toThrow(message)
  })
})

test("with `lock`, a provider's family needs neither the cache nor a request", async () => {
  const [server, root] = [await start(), site()]
  const options = { fonts: [from(server, 'google')], lock: 'fonts.lock' }
  const first = await buildWithVite(root, options)
  expect(first.css).toContain('Served override')
  const asked = server.requests.length
  rmSync(join(root, 'node_modules'), { recursive: true })
  const second = await buildWithVite(root, options)
  expect([second.css, second.warnings, server.requests.length]).toEqual([first.css, [], asked])
})
