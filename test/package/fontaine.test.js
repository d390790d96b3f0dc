// What fontaine's users have, they keep.
import { join } from 'node:path'
import postcss from 'postcss'
import { rollup } from 'rollup'
import { compile } from 'sass'
import { expect, onTestFinished, test } from 'vitest'
import fontainePostcss from '../../dist/fontaine-postcss.mjs'
import * as steadyfont from '../../dist/index.mjs'
import { face, facesOf, valueOf } from '../support/css.js'
import { POPPINS } from '../support/fonts.js'
import { createProject } from '../support/project.js'
import { listen } from '../support/server.js'

const FACE = face('Brand', './brand.woff2')
const STACK = 'p { font-family: Brand, sans-serif }'

test('the PostCSS plugin keeps the name "X fallback"', async () => {
  const from = join(createProject({ 'brand.woff2': POPPINS }), 'a.css')
  const { css } = await postcss([fontainePostcss({ fallbacks: ['Arial'] })]).process(FACE + STACK, {
    from,
  })
  expect(facesOf(css, 'Brand fallback').length).toBeGreaterThan(0)
  expect(valueOf(css, 'p')).toBe('Brand,Brand fallback,sans-serif')
})

test.each([
  ['Sass', { 'style.scss': `$name: Brand; ${FACE} p { font-family: $name }` }],
  ['an import', { 'style.scss': `@use "fonts"; ${STACK}`, 'fonts.css': FACE }],
])('Rollup with %s, put into JavaScript by a plugin, is fitted or warned of', async (_, files) => {
  const root = createProject({
    'brand.woff2': POPPINS,
    'main.js': 'import css from "./style.scss"; console.log(css)',
    ...files,
  })
  const intoScript = {
    name: 'into-script',
    transform: (_, id) =>
      id.endsWith('.scss') ? `export default ${JSON.stringify(compile(id).css)}` : undefined,
  }
  const warnings = []
  const bundle = await rollup({
    input: join(root, 'main.js'),
    plugins: [steadyfont.FontaineTransform.rollup({ fallbacks: ['Arial'] }), intoScript],
    onwarn: ({ message }) => warnings.push(message),
  })
  const [{ code }] = (await bundle.generate({})).output
  const isFitted = /size-adjust/.test(code) && /Brand, *\\?"Brand fallback/.test(code)
  expect(isFitted || warnings.join().includes('Brand'), code).toBe(true)
})

test('an undefined category takes the default list', () => {
  const asked = { fontFamily: 'Lora', fallbacks: {}, metrics: { category: 'serif' } }
  expect(
    steadyfont.resolveCategoryFallbacks({ ...asked, categoryFallbacks: { serif: undefined } }),
  ).toEqual(steadyfont.DEFAULT_CATEGORY_FALLBACKS.serif)
})

test('readMetrics asks for a URL once', async () => {
  const server = await listen((_, response) => response.end(POPPINS))
  onTestFinished(server.close)
  const read = () => steadyfont.readMetrics(`${server.url}/a.woff2`)
  const all = [...(await Promise.all([read(), read()])), await read()]
  expect([all.map(({ ascent }) => ascent), server.requests.length]).toEqual([[1050, 1050, 1050], 1])
})

test('BlinkMacSystemFont has metrics', async () => {
  expect((await steadyfont.getMetricsForFamily('BlinkMacSystemFont')).ascent).toBeGreaterThan(0)
})
