import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import * as fontkit from 'fontkit'
import { describe, expect, test, vi } from 'vitest'
import { transformCss } from '../../../src/entries/index.ts'
import steadyfont from '../../../src/entries/vite.ts'
import { face, faceFor, facesOf, valueOf } from '../../support/css.js'
import {
  fontsource,
  LORA,
  packageFile,
  POPPINS,
  POPPINS_BOLD,
  variable,
} from '../../support/fonts.js'
import { createProject, REPOSITORY, writeFiles } from '../../support/project.js'

const root = createProject({
  'brand.woff2': POPPINS,
  'bold.woff2': POPPINS_BOLD,
  'lora.woff2': LORA,
  'varied.woff2': variable('raleway'),
  'mono.woff2': fontsource('jetbrains-mono'),
})
const BRAND = `${face('Brand', './brand.woff2')}a{font-family:Brand,sans-serif}`
const fit = async (css, options) => (await transformCss(css, { root, ...options })).css
const fitPackage = (path, options) =>
  transformCss(String(packageFile(path)), {
    root,
    from: join(REPOSITORY, 'node_modules', path),
    ...options,
  })
const firstLocals = css => [
  ...new Set(facesOf(css, 'Brand override').map(found => found.locals[0])),
]

describe('fits', () => {
  test.each(['simple', 'balanced', 'tight'])(
    '%s covers only what the web font has, within its range',
    async name => {
      const font = fontkit.create(POPPINS)
      const faces = facesOf(
        await fit(face('Brand', './brand.woff2', 'unicode-range: U+0-6F, U+E0-4FF'), { fit: name }),
        'Brand override',
      )
      const covered = faces
        .flatMap(found => found.ranges)
        .flatMap(([first, last]) =>
          Array.from({ length: last - first + 1 }, (_, index) => first + index),
        )
      expect(covered).toContain(0xe9)
      expect(
        covered.filter(code => !font.hasGlyphForCodePoint(code) || (code > 0x6f && code < 0xe0)),
      ).toEqual([])
      const webHeights = [1.05, 0.35, 0.1]
      for (const found of faces) {
        const heights = [found.ascent, found.descent, found.lineGap]
        // The other faces only have to stay within the line that these make.
        const setsLine = [' ', 'e'].some(each => found === faces.findLast(f => f.covers(each)))
        heights.forEach((ems, at) => {
          if (setsLine) expect(ems).toBeCloseTo(webHeights[at], 2)
          else expect(ems).toBeLessThan(webHeights[at] + 0.001)
        })
      }
    },
  )

  test('simple has one face for each platform, near the published formula', async () => {
    const css = await fit(BRAND, { fit: 'simple' })
    expect(firstLocals(css)).toEqual(['Roboto', 'Arial'])
    expect(facesOf(css, 'Brand override')).toHaveLength(2)
    expect(Math.abs(faceFor(css).scale - 1.1216)).toBeLessThan(0.01)
  })

  test('balanced has one scale for each case, and an exact zero for `ch`', async () => {
    const css = await fit(`${BRAND} main { width: 65ch }`)
    const scalesOf = letters => new Set(Array.from(letters, letter => faceFor(css, letter).scale))
    expect([
      scalesOf('abcdefghijklmnopqrstuvwxyzé ').size,
      scalesOf('ABCDEFGHIJKLMNOPQRSTUVWXYZÉ').size,
      scalesOf('aA1').size,
    ]).toEqual([1, 1, 3])
    expect(faceFor(css, '0').scale).toBeCloseTo(0.628 / (1139 / 2048), 3)
  })

  test('tight sorts letters by width', async () => {
    const css = await fit(BRAND, { fit: 'tight' })
    expect(
      new Set(Array.from('etaoinsr', letter => faceFor(css, letter).scale)).size,
    ).toBeGreaterThan(2)
  })

  test('classes and weights that agree share a face', async () => {
    const css = await fit(
      [400, 500].map(weight => face('Brand', './mono.woff2', `font-weight: ${weight}`)).join(''),
    )
    expect(facesOf(css, 'Brand override').map(found => found['font-weight'])).toEqual([
      '400 500',
      '400 500',
    ])
  })

  test('every weight of a variable font has exactly one set of faces, the same on each platform', async () => {
    const faces = facesOf(
      await fit(face('Brand', './varied.woff2', 'font-weight: 100 900; font-stretch: 75% 125%')),
      'Brand override',
    ).filter(found => found.covers('e'))
    for (let weight = 100; weight <= 900; weight++) {
      const serving = faces.filter(found => found.hasWeight(weight))
      const descriptors = serving.map(found => `${found['font-weight']}/${found['font-stretch']}`)
      expect(new Set(descriptors)).toEqual(new Set([`${serving[0]['font-weight']}/75% 125%`]))
      expect(new Set(serving.map(found => found.locals[0].split(/[ -]/)[0]))).toEqual(
        new Set(['Roboto', 'Arial']),
      )
    }
  })

  test('a variable family with italics and three scripts stays within its bytes', async () => {
    const sheets = await Promise.all(
      ['wght.css', 'wght-italic.css'].map(sheet =>
        fitPackage(`@fontsource-variable/inter/${sheet}`),
      ),
    )
    const faces = sheets.flatMap(({ css }) => facesOf(css, 'Inter Variable override'))
    expect(faces.length).toBeGreaterThan(20)
    expect(gzipSync(faces.map(found => found.text).join('')).length).toBeLessThan(3000)
  })

  test('only the files that matter are read', async () => {
    const subsets = Array.from({ length: 100 }, (_, index) =>
      face(
        'Brand',
        `./absent-${index}.woff2`,
        `unicode-range: U+41, U+${(0x4e00 + index).toString(16)}`,
      ),
    )
    const { files, warnings } = await transformCss(
      subsets.join('') + face('Brand', './brand.woff2', 'unicode-range: U+0-FF'),
      { root },
    )
    expect([files, warnings]).toEqual([[join(root, 'brand.woff2')], []])
  })
})

describe('options', () => {
  test('fallbacks, as a list in order of preference or by family', async () => {
    expect(
      firstLocals(
        await fit(BRAND, { fallbacks: ['BlinkMacSystemFont', 'Segoe UI', 'Arial', 'Noto Sans'] }),
      ),
    ).toEqual(['Noto Sans', 'Arial', 'Segoe UI'])
    expect(
      firstLocals(await fit(BRAND, { fallbacks: { brand: ['Verdana'], Other: ['Georgia'] } })),
    ).toEqual(['Verdana'])
    expect(firstLocals(await fit(BRAND, { fallbacks: { Other: ['Georgia'] } }))).toEqual([
      'Roboto',
      'Arial',
    ])
  })

  test('a fallback known only from the database gets one scale and its real bold', async () => {
    const css = await fit(BRAND + face('Brand', './bold.woff2', 'font-weight: bold'), {
      fallbacks: ['Georgia'],
    })
    expect(facesOf(css, 'Brand override').map(found => found.locals)).toEqual([
      ['Georgia'],
      ['Georgia Bold', 'Georgia-Bold'],
    ])
    expect(Math.abs(faceFor(css).scale - 0.5 / (913 / 2048))).toBeLessThan(0.01)
  })

  test('an unknown fallback keeps the height and warns', async () => {
    const { css, warnings } = await transformCss(BRAND, { root, fallbacks: ['Arail'] })
    expect([faceFor(css).scale, faceFor(css).ascent.toFixed(2)]).toEqual([1, '1.05'])
    expect(warnings[0].message).toContain('"Arail" are unknown')
  })

  test('categoryFallbacks', async () => {
    const categoryFallbacks = { serif: ['Georgia'], display: ['Verdana'] }
    expect(firstLocals(await fit(face('Brand', './lora.woff2'), { categoryFallbacks }))).toEqual([
      'Georgia',
    ])
    expect(
      faceFor(
        await fit('a{font-family:Lobster}', { categoryFallbacks, external: ['Lobster'] }),
        'e',
        { family: 'Lobster' },
      ).locals,
    ).toEqual(['Verdana'])
  })

  test.each(['overrideName', 'fallbackName'])('%s', async option => {
    const css = await fit(BRAND, { [option]: family => `Almost ${family}` })
    expect([valueOf(css, 'a'), facesOf(css, 'Almost Brand').length > 0]).toEqual([
      'Brand,Almost Brand,sans-serif',
      true,
    ])
    await expect(fit(BRAND, { [option]: family => family })).rejects.toThrow(
      'must return a new name',
    )
  })

  test('skipFontFaceGeneration leaves the name and drops the faces', async () => {
    const css = await fit(BRAND, { skipFontFaceGeneration: name => name === 'Brand override' })
    expect([valueOf(css, 'a'), facesOf(css, 'Brand override')]).toEqual([
      'Brand,Brand override,sans-serif',
      [],
    ])
  })

  test.each([
    () => join(root, 'lora.woff2'),
    () => pathToFileURL(join(root, 'lora.woff2')),
    async () => './lora.woff2',
  ])('resolvePath comes first', async resolvePath => {
    expect(faceFor(await fit(BRAND, { resolvePath })).ascent).toBeCloseTo(1.006, 2)
  })

  test('an answer from resolvePath that leads nowhere falls back on the usual places', async () => {
    expect(
      faceFor(await fit(BRAND, { resolvePath: url => pathToFileURL(`/nowhere/${url}`) })).ascent,
    ).toBeCloseTo(1.05, 2)
  })

  test('external files say their own weight, and an unknown name warns', async () => {
    const { css, warnings } = await transformCss('a{font-family:Brand,Nameless}', {
      root,
      external: [{ family: 'Brand', src: '/bold.woff2' }, 'Nameless'],
    })
    expect(faceFor(css, 'e', { weight: 700 }).locals).toContain('Arial Bold')
    expect(warnings.map(warning => warning.message)).toEqual([
      expect.stringMatching(/"Nameless".*not in the database.*external/),
    ])
  })

  test('report', async () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {})
    await fit(
      BRAND +
        face('Lora', '/gone.woff2') +
        face('Lost', '/gone.woff2') +
        face('My Icons', '/gone.woff2'),
      { report: true },
    )
    expect(log.mock.calls).toHaveLength(1)
    expect(log.mock.calls[0][0].split('\n').slice(1)).toEqual(
      [
        /Family +Metrics from +Faces +Bytes +Gzipped +Skipped/,
        /Brand +file +\d+ +\d{4} +\d{3}$/,
        /Lora +database +3 /,
        /Lost +- +0 +0 +0 +\/gone.woff2: the file was not found/,
        /My Icons .* an icon or symbol font/,
      ].map(pattern => expect.stringMatching(pattern)),
    )
    log.mockRestore()
  })

  test.each([
    [{ fallback: [] }, 'Did you mean `fallbacks`?'],
    [{ sourceMap: true }, 'Did you mean `sourcemap`?'],
    [{ colour: 1 }, 'The options are: fit,'],
    [{ fit: 'snug' }, "`fit` must be 'simple', 'balanced', 'tight' or 'exact', not 'snug'"],
    [{ fallbacks: 'Arial' }, 'a list of family names'],
    [{ fallbacks: { Brand: [7] } }, "`fallbacks['Brand'][0]` must be a family name"],
    [{ categoryFallbacks: { sansserif: [] } }, 'Did you mean `sans-serif`?'],
    [{ external: [{ src: 'a' }] }, '`external[0].family` must be'],
    [{ strict: 'yes' }, 'true or false'],
    [{ overrideName: String, fallbackName: Number }, 'Keep one'],
    [{ fonts: [{ family: 'A', weight: 400 }] }, 'Did you mean `weights`?'],
    [{ fonts: [{ family: 'A', provider: 'gogle' }] }, "'google'"],
    [{ fonts: [{ family: 'A', provider: 'google', src: 'a' }] }, 'both `src` and `provider`'],
    [{ fonts: [{ family: 'A', featureSettings: '"ss01"}body{color:red' }] }, 'one CSS value'],
    [{ fonts: [{ family: 'A', cssVariable: 'font' }] }, '--font-brand'],
    [null, 'The options must be an object'],
  ])('%j is refused at start-up', (options, fix) => {
    expect(() => steadyfont(options)).toThrow(fix)
  })
})

describe('the cache', () => {
  const project = createProject({ 'brand.woff2': POPPINS })
  const folder = join(project, 'node_modules/.cache/steadyfont')
  const run = options => fit(BRAND, { root: project, ...options })
  const entries = () => readdirSync(folder).map(name => join(folder, name))

  test('is used, survives races and damage, and never changes the output', async () => {
    const [cold, ...racing] = await Promise.all([run(), run(), run()])
    expect(racing).toEqual([cold, cold])
    const [entry, ...others] = entries()
    expect(others).toEqual([])
    const { ino } = statSync(entry)
    expect([await run(), statSync(entry).ino]).toEqual([cold, ino])

    const whole = readFileSync(entry, 'utf8')
    for (const damaged of [
      '',
      whole.slice(0, 200),
      whole.replace('"sizeAdjust":1', '"sizeAdjust":2'),
    ]) {
      writeFileSync(entry, damaged)
      expect([await run(), readFileSync(entry, 'utf8')]).toEqual([cold, whole])
    }
    rmSync(folder, { recursive: true })
    writeFileSync(folder, 'a file in the way')
    expect(await run()).toBe(cold)
    rmSync(folder)
  })

  test('goes by content and options', async () => {
    const before = await run()
    expect(await run({ fit: 'simple' })).not.toBe(before)
    writeFiles(project, { 'brand.woff2': LORA })
    expect(faceFor(await run()).ascent).toBeCloseTo(1.006, 2)
  })
})
