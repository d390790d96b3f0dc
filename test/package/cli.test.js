import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { steadyfont } from '../support/cli.js'
import { face, faceFor, facesOf, valueOf } from '../support/css.js'
import {
  OPENTYPE,
  packSfnt,
  POPPINS,
  POPPINS_BOLD,
  tablesOf,
  toTrueType,
  variable,
} from '../support/fonts.js'
import { NOTO } from '../support/platforms.js'
import { createProject, filesIn, writeFiles } from '../support/project.js'

const root = createProject({
  'a.woff2': POPPINS,
  'b.woff2': POPPINS_BOLD,
  'brand.otf': OPENTYPE,
  'inter.woff2': variable('inter'),
  'empty.woff2': '',
})
const run = (...args) => steadyfont(args, root)

test.each(['audit', 'css', 'inspect', 'subset'])('%s --help gives examples', async command => {
  expect(await run(command, '--help')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(new RegExp(`Examples:\\s+\\$ steadyfont ${command} `)),
  })
})

test.each([
  [['adit'], 'Did you mean "audit"?'],
  [['css'], 'missing required args'],
  [['css', 'a.woff2', '--fit', 'loose'], "'simple', 'balanced', 'tight' or 'exact'"],
  [['css', 'gone.css'], 'There is no file gone.css'],
  [['inspect', 'a.woff2', '--jsno'], 'Unknown option'],
  [['subset', 'brand.otf', '--axis', 'wght'], 'wght=400:700'],
  [['audit', 'nowhere'], 'There is no folder nowhere'],
  [['audit', '.', '--max-cls', 'low'], '--max-cls takes a number'],
  [['audit', '.'], 'There are no HTML pages'],
])('%j is wrong use', async (args, message) => {
  expect(await run(...args)).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

describe('css', () => {
  test('prints faces for files and for names', async () => {
    const { code, stdout } = await run(
      'css',
      'a.woff2',
      'b.woff2',
      'Playfair Display',
      '--family',
      'Brand',
    )
    expect([
      code,
      faceFor(stdout, 'e', { weight: 700 }).locals[0],
      faceFor(stdout, 'e', { family: 'Playfair Display' }).locals[0],
    ]).toEqual([0, 'Arial-BoldMT', 'Times New Roman'])
    expect(stdout).toContain('font-family: "Brand", "Brand override", sans-serif;')
  })

  test('rewrites stylesheets in the light of each other', async () => {
    writeFiles(root, {
      'fonts.css': face('Brand', 'a.woff2'),
      'site.css': 'p { font-family: Brand, Unknown }',
    })
    const { stdout } = await run('css', 'site.css', 'fonts.css', '--fit', 'simple')
    expect([valueOf(stdout, 'p'), facesOf(stdout, 'Brand override').length]).toEqual([
      'Brand,Brand override,Unknown',
      2,
    ])
  })

  test.each(['latin1', 'utf16le'])("keeps a stylesheet's bytes in %s", async encoding => {
    const css = `${encoding === 'utf16le' ? '\uFEFF' : ''}/* café */${face('Brand', 'a.woff2')}`
    writeFiles(root, { [`${encoding}.css`]: Buffer.from(css, encoding) })
    const output = (await run('css', `${encoding}.css`)).bytes.toString(encoding)
    expect([output.startsWith(css.trimEnd()), output.includes('Brand override')]).toEqual([
      true,
      true,
    ])
  })

  test.each([
    ['empty.woff2', 'empty.woff2: '],
    ['No Such Font', 'Cannot fit "No Such Font"'],
  ])('%s exits with 1', async (input, message) => {
    expect(await run('css', input)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    })
  })
})

describe('inspect', () => {
  test('shows metrics, system fonts and an error that falls with each fit', async () => {
    const facts = JSON.parse((await run('inspect', 'a.woff2', '--json')).stdout)
    expect(facts).toMatchObject({
      family: 'Poppins',
      category: 'sans-serif',
      differsBetweenWindowsAndMacos: false,
      vertical: { macos: { ascent: 1.05 } },
      systemFonts: [{ family: 'Arial' }, { family: 'Roboto' }],
    })
    const { none, simple, balanced, tight } = facts.systemFonts[0].widthError
    expect([
      none.prose > 5 * simple.prose,
      simple.capitals > 1.5 * balanced.capitals,
      balanced.prose > tight.prose,
    ]).toEqual([true, true, true])
    expect((await run('inspect', 'a.woff2')).stdout).toMatch(
      /Poppins, from the file[^]*same on Windows and macOS[^]*Expected width error/,
    )
  })

  test('says when Windows and macOS disagree', async () => {
    const tables = tablesOf(await toTrueType(POPPINS))
    tables.hhea.writeInt16BE(900, 4)
    writeFiles(root, { 'uneven.ttf': packSfnt(tables) })
    expect((await run('inspect', 'uneven.ttf')).stdout).toContain(
      'differ between Windows and macOS',
    )
  })

  test('says why a font of another script has no width error', async () => {
    const { stdout } = await run('inspect', `${NOTO}/NotoSansThai-Regular.ttf`)
    expect(stdout).toContain('share too few characters')
    expect(stdout).not.toContain('Expected width error')
  })

  test('takes a family name', async () => {
    expect((await run('inspect', 'Lora')).stdout).toMatch(
      /Lora, from the database[^]*Times New Roman/,
    )
  })
})

describe('subset', () => {
  test('writes the files and their CSS, and leaves the source', async () => {
    expect(
      (
        await run(
          'subset',
          'brand.otf',
          '--subsets',
          'latin,greek',
          '--range',
          'digits=U+30-39',
          '--family',
          'Brand',
          '--out',
          'split',
        )
      ).code,
    ).toBe(0)
    const css = readFileSync(join(root, 'split/fonts.css'), 'utf8')
    expect(
      facesOf(css, 'Brand')
        .map(({ src }) => /\.\/([^"]+)/.exec(src)[1])
        .sort(),
    ).toEqual(filesIn(join(root, 'split'), /brand-(?:latin|greek|digits)-.*woff2$/))
    expect([
      facesOf(css, 'Brand').length,
      Boolean(faceFor(css, 'ω')),
      readFileSync(join(root, 'brand.otf')).equals(OPENTYPE),
    ]).toEqual([3, true, true])
  })

  test('keeps text as it was typed, and narrows an axis', async () => {
    await run(
      'subset',
      'inter.woff2',
      '--text',
      '007',
      '--axis',
      'wght=400:700',
      '--inline',
      '--out',
      'inline',
    )
    expect(facesOf(readFileSync(join(root, 'inline/fonts.css'), 'utf8'))[0]).toMatchObject({
      // The digits, and what CSS may add to any text.
      'unicode-range': 'U+20,U+2D-2E,U+30,U+37,U+A0,U+2018-2019,U+201C-201D,U+2022,U+2026',
      'font-weight': '400 700',
      src: expect.stringContaining('data:font/woff2'),
    })
  })

  test('does not replace a stylesheet that it did not write', async () => {
    writeFiles(root, { 'own/fonts.css': 'mine' })
    expect([
      (await run('subset', 'a.woff2', '--out', 'own')).code,
      readFileSync(join(root, 'own/fonts.css'), 'utf8'),
    ]).toEqual([2, 'mine'])
  })
})

test('a switch of two words may stand before the folder', async () => {
  const rules = `${face('Brand', 'a.woff2')} p { font-family: Brand }`
  writeFiles(root, { 'site/a.css': rules, 'site/a.woff2': POPPINS })
  const { code, stdout } = await run('apply', '--dry-run', 'site')
  expect([code, stdout]).toEqual([0, expect.stringContaining('a.css')])
  expect(readFileSync(join(root, 'site/a.css'), 'utf8')).toBe(rules)
})
