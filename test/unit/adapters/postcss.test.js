// A host that shows one file at a time, and so goes by what the source leads to.
import fs, { readFileSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import postcss from 'postcss'
import * as sass from 'sass'
import { afterEach, expect, test, vi } from 'vitest'
import { transformCss } from '../../../src/entries/index.ts'
import steadyfont from '../../../src/entries/postcss.ts'
import { face, faceFor, valueOf } from '../../support/css.js'
import { POPPINS } from '../../support/fonts.js'
import { createProject, REPOSITORY, writeFiles } from '../../support/project.js'

afterEach(() => process.chdir(REPOSITORY))

const BRAND = face('Brand', './brand.woff2')

async function run(files, from = 'style.css', { css, map, options } = {}) {
  process.chdir(
    createProject({ 'brand.woff2': POPPINS, 'main.js': 'import "./style.css"', ...files }),
  )
  const input = typeof css === 'function' ? css() : { css: css ?? readFileSync(from, 'utf8') }
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  const result = await postcss([steadyfont(options)]).process(input.css, {
    from,
    map: map && { prev: input.sourceMap, inline: false },
  })
  const advice = log.mock.calls.flat().filter(text => text.includes('troubleshooting.md#'))
  log.mockRestore()
  return { css: result.css, advice, warnings: result.warnings().map(({ text }) => text) }
}

test("a Sass partial's font is found through the incoming map, or Angular's URL", async () => {
  const files = {
    'theme/_fonts.scss': face('Brand', './f/a.woff2'),
    'theme/f/a.woff2': POPPINS,
    'style.scss': '@use "theme/fonts"; p { font-family: Brand }',
  }
  const mapped = await run(files, 'style.scss', {
    css: () => sass.compile('style.scss', { sourceMap: true }),
    map: true,
  })
  const angular = await run(files, 'style.scss', {
    css: face('Brand', 'theme\\|\\|file\\:./f/a.woff2'),
  })
  for (const { css, warnings } of [mapped, angular]) {
    expect([faceFor(css).ascent.toFixed(2), warnings]).toEqual(['1.05', []])
  }
})

test('a value of a CSS module gets the override, and its name does not', async () => {
  const { css } = await run({
    'style.css': `@value other from "./a.css";\n@value bodyFont: "Brand", sans-serif;\n${BRAND}p { font-family: bodyFont } b { font-family: other }`,
  })
  expect(css).toContain('@value bodyFont: "Brand", "Brand override", sans-serif;')
  expect([valueOf(css, 'p'), valueOf(css, 'b')]).toEqual(['bodyFont', 'other'])
})

test('other stylesheets count only if the source leads to them', async () => {
  const files = {
    'style.css': ':root { --x: "Brand" }',
    'fonts.css': BRAND,
    'vendor/old.css': '.x { color: var(--x) }',
  }
  const valueWith = async main =>
    valueOf((await run({ ...files, 'main.js': main })).css, ':root', '--x')
  expect(await valueWith('import "./style.css"\nimport "./fonts.css"')).toBe('Brand,Brand override')
  expect(
    await valueWith('import "./style.css"\nimport "./fonts.css"\nimport "@/vendor/old.css"'),
  ).toBe('Brand')
})

test('a link in a layout gets its faces in the stylesheet that uses the family', async () => {
  const layout =
    'export default () => <link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Lora" />'
  const { css, warnings } = await run({
    'app/layout.jsx': layout,
    'style.css': 'p { font-family: Lora }',
  })
  expect([faceFor(css, 'e', { family: 'Lora' }).ascent.toFixed(2), warnings]).toEqual(['1.01', []])
})

test('a stack that only a script has gets advice, unless a stylesheet may have one too', async () => {
  const theme = { 'style.css': BRAND, 'theme.js': 'export default { fontFamily: "Brand, serif" }' }
  expect((await run(theme)).advice).toEqual([
    expect.stringMatching(/theme\.js:1:.*stack-not-edited/),
  ])
  const mended = { ...theme, 'use.js': 'export default name => `"${name}", "${name} override"`' }
  expect((await run(mended)).advice).toEqual([])
  const withSass = {
    ...theme,
    'main.js': 'import "./a.scss"',
    'a.scss': '$text: Brand; p { font-family: $text }',
  }
  expect((await run(withSass)).advice).toEqual([])
})

test('5,000 custom properties, each the var() of the one before', async () => {
  const chain = Array.from(
    { length: 5000 },
    (_, index) => `--v${index + 1}: var(--v${index});`,
  ).join('')
  const root = createProject({ 'brand.woff2': POPPINS })
  const firstWith = async use =>
    valueOf(
      (
        await transformCss(`${BRAND}:root { --v0: "Brand"; ${chain} } p { ${use}: var(--v5000) }`, {
          root,
        })
      ).css,
      ':root',
      '--v0',
    )
  expect([await firstWith('font-family'), await firstWith('content')]).toEqual([
    'Brand,Brand override',
    'Brand',
  ])
})

test('a new plugin for each file reads the source once, and again when a font changes', async () => {
  const uses = 'p { font-family: Brand }'
  const files = { 'fonts.js': 'new FontFace("Brand", "url(./brand.woff2)")' }
  const root = createProject({ 'brand.woff2': POPPINS, ...files })
  process.chdir(root)
  const fit = async from =>
    (await postcss([steadyfont({ quiet: true })]).process(uses, { from })).css
  expect(faceFor(await fit('a.css'))).toBeDefined()
  const listings = vi.spyOn(fs, 'readdirSync')
  syncBuiltinESMExports()
  expect(faceFor(await fit('b.css'))).toBeDefined()
  expect(listings).not.toHaveBeenCalled()
  writeFiles(root, { 'fonts.js': '' })
  expect(faceFor(await fit('c.css'))).toBeUndefined()
  expect(listings).toHaveBeenCalled()
  listings.mockRestore()
  syncBuiltinESMExports()
})

test("under `strict`, one file's fault does not fail the next file", async () => {
  process.chdir(createProject({ 'bad.woff2': 'not a font' }))
  const processor = postcss([steadyfont({ strict: true, quiet: true })])
  const bad = `${face('Bad', './bad.woff2')} a { font-family: Bad }`
  await expect(processor.process(bad, { from: 'a.css' })).rejects.toThrow('Cannot fit "Bad"')
  const clean = 'a { font-family: Other, serif }'
  expect((await processor.process(clean, { from: 'b.css' })).warnings()).toEqual([])
})
