// The `fonts` and `autoFonts` options with files on disk, through real builds.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import tailwind from '@tailwindcss/vite'
import * as fontkit from 'fontkit'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { face, faceFor, facesOf, valueOf } from '../support/css.js'
import {
  anonymous,
  fontsource,
  LORA,
  OPENTYPE,
  packSfnt,
  POPPINS,
  POPPINS_BOLD,
  POPPINS_ITALIC,
  tablesOf,
  toTrueType,
  variable,
} from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn, readAll } from '../support/project.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE, PARAGRAPHS } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

const FOLDER = {
  'fonts/a.woff2': POPPINS,
  'fonts/b.woff2': POPPINS_BOLD,
  'fonts/c.woff2': POPPINS_ITALIC,
}
const styles = faces => faces.map(found => `${found['font-weight']} ${found.style}`).sort()

describe.each([
  ['Vite', buildWithVite],
  ['webpack', buildWithWebpack],
])('%s', (name, build) => {
  async function deliver(options, files, settings) {
    const root = createProject({
      'index.html': page(ARTICLE),
      'main.js': 'import "./style.css"',
      'style.css': 'body { font-family: Brand }',
      ...files,
    })
    const result = await build(
      root,
      Array.isArray(options) ? { fonts: options } : options,
      settings,
    )
    const css =
      [...result.html.matchAll(/<style>(.*?)<\/style>/gs)].map(match => match[1]).join('\n') +
      result.css
    const fonts = filesIn(result.out, /\.(?:woff2?|[ot]tf)$/)
    return {
      ...result,
      root,
      css,
      fonts,
      open: (file = fonts[0]) => fontkit.create(readFileSync(join(result.out, file))),
      swap: more => swapInFolder(browser, result.out, more),
    }
  }

  test('one OpenType file is converted, split, preloaded and fitted, and only what the page needs is fetched', async () => {
    const site = await deliver(
      [
        {
          family: 'Brand',
          src: './fonts/brand.otf',
          subsets: ['latin', 'cyrillic', 'thai'],
          preload: { subset: 'latin' },
          cssVariable: '--font-brand',
        },
      ],
      {
        'fonts/brand.otf': OPENTYPE,
        'style.css': 'body { font-family: var(--font-brand) } h1 { font-weight: 400 }',
      },
    )
    expect(
      site.fonts.map(file => /brand-(\w+)-400-normal-[\da-f]{10}\.woff2$/.exec(file)[1]),
    ).toEqual(['cyrillic', 'latin'])
    expect(
      site.fonts
        .map(site.open)
        .map(font => [font.hasGlyphForCodePoint(0x65), font.hasGlyphForCodePoint(0x436)]),
    ).toEqual([
      [false, true],
      [true, false],
    ])
    expect(
      facesOf(site.css, 'Brand').map(found => [
        found.covers('e'),
        found.covers('ж'),
        found['font-display'],
      ]),
    ).toEqual([
      [false, true, 'swap'],
      [true, false, 'swap'],
    ])
    expect(valueOf(site.css, ':root', '--font-brand')).toBe('Brand,Brand override,monospace')
    expect(readFileSync(join(site.root, 'fonts/brand.otf')).equals(OPENTYPE)).toBe(true)

    const swap = await site.swap()
    expect(swap).toMatchObject({
      requests: [`/${site.fonts[1]}`],
      overrideRendered: true,
      moved: 0,
    })
    expect(
      swap.resources
        .filter(resource => resource.name.endsWith('.woff2'))
        .map(resource => resource.initiatorType),
    ).toEqual(['link'])
    expect(swap.after.fonts[1][0].familyName).toBe('Source Code Pro')
  })

  test('a folder gives each file its own weight and style, and is declared once for many stylesheets', async () => {
    const site = await deliver([{ family: 'Brand', src: 'fonts' }], {
      ...FOLDER,
      'main.js': 'import "./style.css"\nimport "./more.css"',
      'more.css': 'p { font-family: Brand }',
    })
    expect(styles(facesOf(site.css, 'Brand'))).toEqual(['400 italic', '400 normal', '700 normal'])
    const swap = await site.swap()
    expect([
      swap.requests.length,
      new Set(swap.requests).size,
      swap.overrideRendered,
      swap.moved,
    ]).toEqual([2, 2, true, 0])
  })

  test('an installed Fontsource package works by name, and `preload: true` takes only Latin', async () => {
    const site = await deliver([
      { family: 'Lora', as: 'Brand', styles: ['normal'], preload: true, cssVariable: '--text' },
    ])
    expect(site.html.match(/(?<=rel="preload"[^>]*brand-)[a-z-]+\d+/g)).toEqual(['latin-400'])
    expect(valueOf(site.css, ':root', '--text')).toBe('Brand,Brand override,serif')
    const swap = await site.swap()
    expect([swap.requests.length, swap.overrideRendered, swap.moved]).toEqual([2, true, 0])
  })

  test('an inline face cut to some text needs no request', async () => {
    const site = await deliver(
      [{ family: 'Brand', src: 'fonts/a.woff2', text: 'Type', inline: true }],
      FOLDER,
    )
    const [{ src, covers }] = facesOf(site.css, 'Brand')
    expect([site.fonts, covers('T'), covers('x'), faceFor(site.css, 'x')]).toEqual([
      [],
      true,
      false,
      undefined,
    ])
    expect(
      String.fromCodePoint(
        ...fontkit
          .create(Buffer.from(/base64,([^"]+)/.exec(src)[1], 'base64'))
          .characterSet.filter(code => code < 0xffff),
      ),
    ).toMatch(/^\P{L}*EPTYepty\P{L}*$/u)
  })

  test.each(['/docs/', './'])('the files are found under the base %s', async base => {
    const site = await deliver(
      [{ family: 'Brand', src: 'fonts', preload: { weight: 400, style: 'normal' } }],
      FOLDER,
      name === 'Vite' ? { base } : { output: { publicPath: base } },
    )
    const swap = await site.swap({ base: '/docs/' })
    expect([swap.requests.length, swap.moved, swap.after.fonts[1][0].familyName]).toEqual([
      2,
      0,
      'Poppins',
    ])
  })

  test('the virtual module gives links, stacks and files', async () => {
    const site = await deliver(
      [
        {
          family: 'Brand',
          src: 'fonts/a.woff2',
          preload: true,
          cssVariable: '--text',
          fallbacks: ['Gill Sans', 'serif'],
        },
      ],
      {
        ...FOLDER,
        'main.js':
          'import "./style.css"\nimport { links, families } from "virtual:steadyfont"\ndocument.title = JSON.stringify({ links, families })',
      },
    )
    const { links, families } = JSON.parse((await site.swap()).title)
    expect(links).toEqual([
      {
        rel: 'preload',
        as: 'font',
        type: 'font/woff2',
        href: `/${site.fonts[0]}`,
        crossorigin: 'anonymous',
      },
    ])
    expect(families).toEqual({
      Brand: {
        stack: '"Brand", "Brand override", "Gill Sans", serif',
        cssVariable: '--text',
        files: [{ url: links[0].href, weight: '400', style: 'normal', format: 'woff2' }],
      },
    })
  })

  test('autoFonts looks in the font folders, then the packages, and names what it cannot find', async () => {
    const files = {
      'src/fonts/Brand-Regular.woff2': POPPINS,
      'src/fonts/Other.woff2': LORA,
      'own.woff2': LORA,
    }
    const css = `${face('Own', './own.woff2')} body { font-family: Brand, Arial } h1 { font-family: Oswald } a { font-family: Own } b { font-family: Nowhere, serif }`
    expect(facesOf((await deliver({}, { ...files, 'style.css': css })).css, 'Brand')).toEqual([])
    const site = await deliver({ autoFonts: true }, { ...files, 'style.css': css })
    expect(
      [...new Set(facesOf(site.css).map(found => found.family))]
        .filter(family => !family.endsWith('override'))
        .sort(),
    ).toEqual(['Brand', 'Oswald', 'Own'])
    expect(site.warnings).toEqual([expect.stringContaining('did not find "Nowhere"')])
    const swap = await site.swap()
    expect([
      swap.after.fonts[0][0].familyName,
      swap.after.fonts[1][0].familyName,
      swap.overrideRendered,
      swap.moved,
    ]).toEqual(['Oswald', 'Poppins', true, 0])
  })

  test('a declared font that cannot be had fails the build, even if no stylesheet uses it', async () => {
    await expect(deliver([{ family: 'Unused', src: 'gone.otf' }])).rejects.toThrow(
      'Cannot deliver "Unused": gone.otf was not found',
    )
  })

  // The rest is the same code under any bundler.
  if (name !== 'Vite') return

  test("a variable in Tailwind's theme", async () => {
    const files = {
      ...FOLDER,
      'style.css': '@import "tailwindcss"; @theme { --font-sans: var(--font-brand); }',
    }
    const site = await deliver(
      [{ family: 'Brand', src: 'fonts', cssVariable: '--font-brand' }],
      files,
      { plugins: [tailwind()] },
    )
    expect(await site.swap()).toMatchObject({ overrideRendered: true, moved: 0 })
  })

  test('a variable font keeps its range, and axes can be narrowed or pinned', async () => {
    const files = {
      'inter.woff2': variable('inter', 'latin-opsz-normal'),
      'index.html': page(`<p>${PARAGRAPHS[0]}`),
    }
    const axesWith = async axes => {
      const site = await deliver([{ family: 'Brand', src: 'inter.woff2', axes }], files)
      expect((await site.swap()).moved).toBe(0)
      return [
        facesOf(site.css, 'Brand')[0]['font-weight'],
        Object.entries(site.open().variationAxes)
          .map(([tag, { min, max }]) => `${tag} ${min} ${max}`)
          .sort(),
      ]
    }
    expect(await axesWith()).toEqual(['100 900', ['opsz 14 32', 'wght 100 900']])
    expect(await axesWith({ wght: [400, 700], opsz: 16 })).toEqual(['400 700', ['wght 400 700']])
    expect(await axesWith({ wght: 600, opsz: 16 })).toEqual(['600', []])
  })

  test('a file that says nothing is described by its name, unless the entry says', async () => {
    const mute = packSfnt({ ...tablesOf(await anonymous(POPPINS)), 'OS/2': undefined })
    const site = await deliver(
      [
        {
          family: 'Brand',
          formats: ['original'],
          src: ['Brand-SemiBoldItalic.ttf', { src: 'Brand-Bold.ttf', weight: 300, stretch: '75%' }],
        },
      ],
      { 'Brand-SemiBoldItalic.ttf': mute, 'Brand-Bold.ttf': mute },
    )
    expect(
      facesOf(site.css, 'Brand').map(found => [
        found['font-weight'],
        found.style,
        found['font-stretch'],
      ]),
    ).toEqual([
      ['600', 'italic', undefined],
      ['300', 'normal', '75%'],
    ])
  })

  test('entries for one family merge, each with its own descriptors', async () => {
    const descriptors = {
      display: 'optional',
      unicodeRange: 'U+20-7E',
      featureSettings: '"ss01" 1',
      variationSettings: '"wght" 400',
      declarations: { 'size-adjust': '110%' },
    }
    const site = await deliver(
      [
        { family: 'Brand', src: 'a.ttf', formats: ['woff2', 'woff'], ...descriptors },
        {
          family: 'Brand',
          src: '@fontsource/poppins/files/poppins-latin-700-normal.woff2',
          subsets: [{ name: 'digits', unicodeRange: 'U+30-39' }],
        },
      ],
      { 'a.ttf': await toTrueType(POPPINS) },
    )
    expect(facesOf(site.css, 'Brand')).toMatchObject([
      {
        src: expect.stringMatching(/format\("woff2"\).*format\("woff"\)/),
        'font-display': 'optional',
        'unicode-range': 'U+20-7E',
        'font-feature-settings': '"ss01" 1',
        'font-variation-settings': '"wght" 400',
        'size-adjust': '110%',
      },
      {
        'font-weight': '700',
        'unicode-range': 'U+30-39',
        src: expect.stringContaining('brand-digits-700'),
      },
    ])
    expect(faceFor(site.css).ascent).toBeCloseTo(1.05 * 1.1, 2)
  })

  test('a family name stays text in the page', async () => {
    const family = '</style><script>document.title="run"</script>"\\'
    const site = await deliver([{ family, src: 'fonts', cssVariable: '--text', preload: true }], {
      ...FOLDER,
      'style.css': 'body { font-family: var(--text) }',
    })
    const swap = await site.swap()
    expect([swap.title, swap.moved, swap.after.fonts[1][0].familyName]).toEqual(['', 0, 'Poppins'])
  })

  test("a server gets a font's bytes", async () => {
    const site = await deliver(
      [{ family: 'Brand', src: 'fonts' }],
      { ...FOLDER, 'server.js': 'export * from "virtual:steadyfont/server"' },
      { build: { ssr: 'server.js' } },
    )
    const { fontBytes } = await import(
      /* @vite-ignore */ pathToFileURL(join(site.out, filesIn(site.out, /server/)[0]))
    )
    expect([
      POPPINS.equals(fontBytes('Brand')),
      POPPINS_BOLD.equals(fontBytes('Brand', { weight: 700 })),
    ]).toEqual([true, true])
    expect(() => fontBytes('Brand', { weight: 100 })).toThrow('There are: Brand 400 normal woff2')
  })

  test('a build with no page has the rules in the stylesheet that uses them', async () => {
    const root = createProject({
      ...FOLDER,
      'main.js': 'import "./style.css"',
      'style.css': 'p { font-family: Brand }',
    })
    const { css, out } = await build(
      root,
      { fonts: [{ family: 'Brand', src: 'fonts' }] },
      { build: { rollupOptions: { input: join(root, 'main.js') } } },
    )
    expect(
      facesOf(css, 'Brand')
        .map(({ src }) => /assets\/[\w.-]+/.exec(src)[0])
        .sort(),
    ).toEqual(filesIn(out, /woff2$/))
    expect(readAll(out, /\.html$/)).toBe('')
  })

  test.each([
    [{ src: 'fonts', weights: [600] }, 'no weight 600. The nearest are 700, 400'],
    [{ src: 'fonts', subsets: ['latni'] }, 'Did you mean "latin"?'],
    [{ src: 'fonts', subsets: ['thai'] }, 'none of its characters'],
    [{ src: 'fonts', axes: { wdth: 80 } }, 'no wdth axis'],
    [{ src: 'fonts', preload: { weight: 100 } }, '`preload` matches none'],
    [{ src: 'cut.woff2' }, 'cut.woff2: the file is damaged'],
    [{}, 'npm install --save-dev @fontsource/brand'],
    [{ src: 'fonts', featureSettings: '"a"}body{color:red' }, 'must be one CSS value'],
  ])('%j is refused with its cause', async (entry, message) => {
    await expect(
      deliver([{ family: 'Brand', ...entry }], {
        ...FOLDER,
        'cut.woff2': fontsource('lora').subarray(0, 900),
      }),
    ).rejects.toThrow(message)
  })
})
