// Advice on CSS that undoes the fit.
import { expect, test } from 'vitest'
import { buildWithVite } from '../support/bundlers.js'
import { face } from '../support/css.js'
import { POPPINS } from '../support/fonts.js'
import { createProject } from '../support/project.js'

const FACES = face('Brand', './brand.woff2')

async function adviceOn(css, options, script = '') {
  const root = createProject({
    'brand.woff2': POPPINS,
    'style.css': FACES + css,
    'main.js': `import "./style.css"\n${script}`,
  })
  return (await buildWithVite(root, { strict: true, ...options })).advice
}

test.each([
  ['.fonts-loaded', '.fonts-loaded body { font-family: Brand, serif }'],
  ['.wf-active', 'html.wf-active h1, .wf-active p { font: 1em Brand }'],
  ['.wf-brand-n4-active', '@media screen { .wf-brand-n4-active p { font-family: Brand } }'],
  ['.font-brand-loaded', '.font-brand-loaded { p { font-family: Brand } }'],
  ['.webfontsLoaded', '.webfontsLoaded { --text: Brand, serif } p { font-family: var(--text) }'],
])('a font that is named only under %s', async (name, css) => {
  const advice = await adviceOn(css, {}, 'document.fonts.load("1em Brand")')
  expect(advice).toEqual([expect.stringContaining(`"Brand" is named only under ${name},`)])
  expect(advice[0]).toMatch(/style\.css:2:\d+ .*no longer needed.*\[font-loading-class\]/)
})

test.each([
  '.fonts-loaded h1 { font-family: Brand } p { font-family: Brand }',
  '.fonts-loaded h1, p { font-family: Brand }',
  'html:not(.fonts-loaded) p { font-family: Brand }',
  '.wf-inactive p { font-family: Brand }',
  '.font-unloaded, .image-loaded { font-family: Brand }',
  'p { font-family: Brand; text-box: trim-both text }',
  'p { font-family: Brand } code { font-family: monospace; text-box: trim-both cap alphabetic }',
])('nothing is said of %s', async css => {
  expect(await adviceOn(css)).toEqual([])
})

test.each([
  ['text-box', 'text-box: trim-both cap alphabetic'],
  ['text-box-edge', 'text-box-trim: trim-start; text-box-edge: ex alphabetic'],
])('%s is named with the family, unless a copy has its heights', async (property, trim) => {
  const css = `body { font-family: Brand } h1 { ${trim} }`
  const pattern = new RegExp(`style\\.css:2:\\d+ \`${property}\` .*"Brand".*\\[text-box-trim\\]`)
  expect(await adviceOn(css)).toEqual([expect.stringMatching(pattern)])
  expect(await adviceOn(css, { fit: 'exact' })).toEqual([])
})
