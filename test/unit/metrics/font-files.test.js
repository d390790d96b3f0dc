import { truncateSync } from 'node:fs'
import fc from 'fast-check'
import * as fontkit from 'fontkit'
import { describe, expect, test } from 'vitest'
import { transformCss } from '../../../src/entries/index.ts'
import { designOf, isIconFont } from '../../../src/metrics/classify.ts'
import { openFont } from '../../../src/metrics/font-file.ts'
import { face, faceFor, facesOf } from '../../support/css.js'
import {
  anonymous,
  fontsource,
  LORA,
  OPENTYPE,
  packageFile,
  packCollection,
  packSfnt,
  packWoff2,
  POPPINS,
  tablesOf,
  toTrueType,
  variable,
} from '../../support/fonts.js'
import { createProject, writeFiles } from '../../support/project.js'
import { entireMetricsCollection } from '@capsizecss/metrics/entireMetricsCollection'
import subsetFont from 'subset-font'
import { findInDatabase } from '../../../src/metrics/database.ts'

const [poppins, lora, raleway] = await Promise.all(
  [POPPINS, LORA, variable('raleway')].map(toTrueType),
)
const fit = (bytes, descriptors, fragment = '') =>
  transformCss(face('Brand', `./font${fragment}`, descriptors), {
    root: createProject({ font: bytes }),
    sourcemap: false,
  })

describe('the reader agrees with fontkit', () => {
  const TEXT = 'AVATAR Today, Wavy yew. "Pry" 1741'

  test.each([
    ['WOFF2', LORA],
    ['WOFF', fontsource('playfair-display', 'latin-700-italic', 'woff')],
    ['TrueType', packageFile('dejavu-fonts-ttf/ttf/DejaVuSerif.ttf')],
    ['OpenType with no kerning', OPENTYPE],
    [
      'a kern table',
      packSfnt({
        ...tablesOf(packageFile('dejavu-fonts-ttf/ttf/DejaVuSans.ttf')),
        GPOS: undefined,
      }),
    ],
    ['a variable font at 400', variable('raleway'), { wght: 400 }],
    ['a variable font at 830', variable('raleway'), { wght: 830 }],
    ['two axes', variable('inter', 'latin-opsz-normal'), { wght: 650, opsz: 20 }],
  ])('%s', async (_, bytes, settings) => {
    const theirs = settings
      ? fontkit.create(await toTrueType(bytes)).getVariation(settings)
      : fontkit.create(bytes)
    const font = await openFont(bytes)
    const ours = font.instance(settings)
    const words = TEXT.split(' ')
    ours.widthsOf(words).forEach((width, index) => {
      const expected = theirs.layout(words[index]).advanceWidth
      expect(Math.abs(width * theirs.unitsPerEm - expected), words[index]).toBeLessThan(4)
    })
    expect(ours.vertical.macos.ascent).toBeCloseTo(theirs.hhea.ascent / theirs.unitsPerEm, 5)
    const mapped = theirs.characterSet.filter(
      code => code < 0xffff && theirs.hasGlyphForCodePoint(code),
    )
    expect(
      font.characters
        .flatMap(([first, last]) =>
          Array.from({ length: last - first + 1 }, (__, index) => first + index),
        )
        .filter(code => code < 0xffff),
    ).toEqual(mapped)
  })
})

test.each([
  ['TTC', packCollection(poppins, lora)],
  ['WOFF2', packWoff2([tablesOf(poppins), tablesOf(lora)])],
])('a %s collection gives its first font, or the one that the fragment names', async (_, bytes) => {
  expect(faceFor((await fit(bytes)).css).ascent).toBeCloseTo(1.05, 2)
  expect(faceFor((await fit(bytes, '', '#Lora-Regular')).css).ascent).toBeCloseTo(1.006, 2)
})

test('typographic metrics count only when the font asks for them', async () => {
  const tables = tablesOf(poppins)
  tables['OS/2'].writeInt16BE(800, 68)
  tables['OS/2'].writeUInt16BE(0x40, 62)
  expect(faceFor((await fit(packSfnt(tables))).css).ascent).toBeCloseTo(1.05, 2)
  tables['OS/2'].writeUInt16BE(0xc0, 62)
  expect(faceFor((await fit(packSfnt(tables))).css).ascent).toBeCloseTo(0.8, 2)
})

test.each([
  ['lora', 'serif'],
  ['playfair-display', 'serif'],
  ['poppins', 'sans-serif'],
  ['inter', 'sans-serif'],
  ['oswald', 'sans-serif'],
  ['raleway', 'sans-serif'],
  ['jetbrains-mono', 'monospace'],
])('%s, with its names removed, is still seen to be %s', async (id, category) => {
  const { stated, apparent } = designOf(await openFont(await anonymous(fontsource(id))))
  expect(stated ?? apparent).toBe(category)
})

test('the stack decides for a font that does not say what it is', async () => {
  const root = createProject({ font: await anonymous(POPPINS) })
  const localsFor = async generic =>
    faceFor(
      (await transformCss(`${face('Brand', './font')}a{font-family:Brand,${generic}}`, { root }))
        .css,
    ).locals[0]
  expect([
    await localsFor('serif'),
    await localsFor('sans-serif'),
    await localsFor('monospace'),
  ]).toEqual(['Times New Roman', 'Arial', 'Arial'])
})

test('icon fonts are told from text fonts', async () => {
  const icons = [
    fontsource('material-icons'),
    fontsource('noto-emoji', '2-400-normal'),
    packageFile('font-awesome/fonts/FontAwesome.otf'),
  ]
  const texts = [
    POPPINS,
    OPENTYPE,
    fontsource('noto-sans-arabic', 'arabic-400-normal'),
    fontsource('inter', 'cyrillic-400-normal'),
    fontsource('inter', 'latin-ext-400-normal'),
  ]
  const judge = all => Promise.all(all.map(async bytes => isIconFont(await openFont(bytes))))
  expect(await judge(icons)).toEqual(icons.map(() => true))
  expect(await judge(texts)).toEqual(texts.map(() => false))
})

test('a text font with a picture or two, and without some punctuation, is fitted', async () => {
  const kept = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 .,!?()-↑'
  const cut = await subsetFont(fontsource('inter'), kept)
  for (const bytes of [cut, packageFile('98.css/dist/ms_sans_serif_bold.woff2')]) {
    expect(faceFor((await fit(bytes)).css)).toBeDefined()
  }
})

test('a font for mathematics gets no faces and no warning, whatever the CSS calls it', async () => {
  const { css, warnings } = await fit(packageFile('katex/dist/fonts/KaTeX_Size1-Regular.woff2'))
  expect([facesOf(css, 'Brand override'), warnings]).toEqual([[], []])
})

test('the database has every family of its source', async () => {
  const names = Object.values(entireMetricsCollection).map(font => font.familyName)
  const found = await Promise.all(names.map(findInDatabase))
  expect(names).toContain('Blinker')
  expect(names.filter((_, index) => !found[index])).toEqual([])
})

test('a font with nothing that can be fitted says so', async () => {
  const { css, warnings } = await fit(
    fontsource('noto-sans-tamil', 'tamil-400-normal'),
    'unicode-range: U+B82-BFA',
  )
  expect(facesOf(css, 'Brand override')).toEqual([])
  expect(warnings).toEqual([
    expect.objectContaining({
      family: 'Brand',
      line: 1,
      message: expect.stringMatching(
        /\.\/font: it has none of the writing systems.*ignoreFamilies/,
      ),
    }),
  ])
})

test('a variable font with no HVAR gets the widths of each weight', async () => {
  const { css, warnings } = await fit(
    packSfnt({ ...tablesOf(raleway), HVAR: undefined }),
    'font-weight: 100 900',
  )
  const whole = await fit(raleway, 'font-weight: 100 900')
  for (const weight of [200, 400, 800]) {
    expect(faceFor(css, 'e', { weight }).scale).toBeCloseTo(
      faceFor(whole.css, 'e', { weight }).scale,
      2,
    )
  }
  expect(warnings).toEqual([])
})

describe('limits', () => {
  test('a font of 30 MB works', async () => {
    const tables = { ...tablesOf(poppins), glyf: Buffer.alloc(31 * 1024 * 1024, 7) }
    for (const bytes of [packSfnt(tables), packWoff2([tables])]) {
      expect(faceFor((await fit(bytes)).css).ascent).toBeCloseTo(1.05, 2)
    }
  })

  test('a larger file than the limit is refused', async () => {
    const root = createProject({ 'huge.ttf': poppins })
    truncateSync(`${root}/huge.ttf`, 129 * 1024 * 1024)
    expect((await transformCss(face('Brand', './huge.ttf'), { root })).warnings[0].message).toMatch(
      /huge\.ttf: the file is larger than 128 MB/,
    )
  })

  test('a file that unpacks past the limit, or past what it declares, is refused', async () => {
    expect(
      (await fit(packWoff2([tablesOf(poppins)], () => 2 ** 28))).warnings[0].message,
    ).toContain('unpacks to more than 256 MB')
    expect(
      (await fit(packWoff2([{ ...tablesOf(poppins), glyf: Buffer.alloc(2 ** 24) }], () => 10)))
        .warnings[0].message,
    ).toContain('damaged')
  })

  test.each([
    ['<!doctype html>', 'not a WOFF2'],
    ['version https://git-lfs.github.com/spec/v1', 'git lfs pull'],
    ['wO', 'damaged'],
  ])('a file holding %j is named for what it is', async (content, cause) => {
    expect((await fit(content)).warnings[0].message).toContain(cause)
  })
})

test('mutated fonts give faces or a warning, and never a crash or a bad number', async () => {
  const root = createProject()
  const bare = bytes => ({
    ...tablesOf(bytes),
    glyf: Buffer.alloc(4),
    gvar: Buffer.alloc(4),
    GSUB: Buffer.alloc(4),
    post: Buffer.alloc(4),
  })
  const originals = [bare(raleway), bare(lora)]
  const edits = fc.array(
    fc.tuple(
      fc.nat(),
      fc.oneof(fc.nat(80), fc.nat()),
      fc.oneof(fc.constantFrom(0, 255, 127), fc.nat(255)),
    ),
    { minLength: 1, maxLength: 12 },
  )
  const outcomes = new Set()
  await fc.assert(
    fc.asyncProperty(
      fc.nat(1),
      fc.constantFrom('sfnt', 'woff2', 'raw woff2', 'raw woff'),
      edits,
      async (which, container, changes) => {
        const raw = { 'raw woff2': LORA, 'raw woff': fontsource('lora', undefined, 'woff') }[
          container
        ]
        const tables = Object.fromEntries(
          Object.entries(raw ? { raw } : originals[which]).map(([tag, table]) => [
            tag,
            Buffer.from(table),
          ]),
        )
        for (const [pick, offset, value] of changes) {
          const table = Object.values(tables)[pick % Object.keys(tables).length]
          table[offset % table.length] = value
        }
        writeFiles(root, {
          font: tables.raw ?? (container === 'sfnt' ? packSfnt(tables) : packWoff2([tables])),
        })
        const { css, warnings } = await transformCss(
          face('Brand', './font', 'font-weight: 300 700'),
          { root, sourcemap: false },
        )
        expect(css).not.toMatch(/NaN|Infinity|:-|\de[+-]\d/)
        expect(warnings.length).toBeLessThanOrEqual(1)
        outcomes.add(warnings.length)
      },
    ),
    { seed: 20261221, numRuns: 300 },
  )
  expect(outcomes).toEqual(new Set([0, 1]))
})
