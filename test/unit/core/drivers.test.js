// The index, the plan and each page's first screen, as the drivers give them.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createIndex } from '../../../src/core/documents/document-index.ts'
import { createBuild } from '../../../src/core/drivers/build.ts'
import { fitSite } from '../../../src/core/drivers/whole-site.ts'
import { plan } from '../../../src/core/plan/plan.ts'
import { print } from '../../../src/core/plan/print.ts'
import { face } from '../../support/css.js'
import { POPPINS } from '../../support/fonts.js'
import { createProject, filesIn } from '../../support/project.js'

const root = createProject({ 'brand.woff2': POPPINS })
const documentOf = (id, text) => {
  return { id, kind: id.endsWith('.css') ? 'css' : 'html', text, origin: { file: join(root, id) } }
}

async function siteOf(files, options = {}, project = {}) {
  const build = createBuild(options, { root, ...project })
  await fitSite(
    build,
    Object.entries(files).map(([id, text]) => documentOf(id, text)),
  )
  return build.round.whole
}

test('the index parses a document again only if it has changed or has left', async () => {
  const index = createIndex()
  const partsOf = async (text, more) =>
    (await index.parse({ ...documentOf('a.css', text), ...more })).parts
  const first = await partsOf('a{font-family:A}')
  expect(await partsOf('a{font-family:A}')).toBe(first)
  expect(await partsOf('a{font-family:A}', { links: [{ url: 'b.css' }] })).not.toBe(first)

  const second = await partsOf('a{font-family:B}')
  expect(second[0].sheet.css).toBe('a{font-family:B}')
  index.keepOnly([documentOf('a.css', '')])
  expect(await partsOf('a{font-family:B}')).toBe(second)
  index.keepOnly([])
  expect(await partsOf('a{font-family:B}')).not.toBe(second)
})

test('the index gives the document that it was asked about, with its own flags', async () => {
  const index = createIndex()
  await index.parse(documentOf('a.css', ''))
  const later = { ...documentOf('a.css', ''), readOnly: true }
  expect((await index.parse(later)).document).toBe(later)
})

test('a plan is data, and only printing it publishes a file', async () => {
  const fonts = [{ family: 'Brand', src: 'brand.woff2' }]
  const site = await siteOf({ 'a.css': 'a{font-family:Brand}' }, { fonts })
  const before = filesIn(root)
  const planned = plan(site, 'a.css')
  expect(JSON.stringify(plan(site, 'a.css'))).toBe(JSON.stringify(planned))
  expect(planned.assets.map(({ type }) => type)).toContain('font/woff2')
  expect(filesIn(root)).toEqual(before)

  const text = print(planned, ({ name }) => `/cdn/${name}`)
    .map(edit => edit.text)
    .join('')
  for (const { name } of planned.assets) expect(text).toContain(`url("/cdn/${name}")`)
})

const FACES = face('Brand', './brand.woff2') + face('Other', './brand.woff2')

async function firstScreens(css, bodies) {
  const pages = bodies.map((body, at) => [
    `${at}.html`,
    `<link rel=stylesheet href=a.css><body>${body}`,
  ])
  const site = await siteOf(
    { 'a.css': FACES + css, ...Object.fromEntries(pages) },
    { fit: 'simple' },
  )
  const screens = await site.firstScreens()
  const all = await Promise.all(pages.map(([id]) => screens.of(site.byDocument.get(id).parsed)))
  return all.map(passages =>
    passages.map(({ family, weight, size, text }) => [family, weight, size, text.trim()]),
  )
}

const WORDS = 'Enough words to count as the text of a page, and not as a shell for a script. '
  .repeat(3)
  .trim()

test('each page has a first screen of its own', async () => {
  const css = 'h1{font:700 40px Brand}p{font:18px Other}'
  expect(
    await firstScreens(css, [`<h1>${WORDS}</h1>`, `<p>${WORDS}</p>`, `<div>${WORDS}</div>`]),
  ).toEqual([[['brand', 700, 40, WORDS]], [['other', 400, 18, WORDS]], []])
})

test.each([
  ['[title~=b]', true],
  ['[title~=c]', false],
  ['[title$=cd]', true],
  ['[title$=b]', false],
  ['hr + p', true],
  ['p:first-child', false],
  ['main p:last-child', true],
  ['body > main p', true],
  ['body main > p', true],
  ['html body > p', false],
  ['p:hover', false],
  ['p:not(:focus)', true],
  ['p::before', false],
  ['p::before, P', true],
  [`${'* '.repeat(30)}p`, false],
])('%s matches: %s', async (selector, isMatch) => {
  const body = `<main><hr><p title="a b cd">${WORDS}</p></main>`
  const [passages] = await firstScreens(`${selector}{font-family:Brand}`, [body])
  expect(passages).toHaveLength(Number(isMatch))
})

test('the more specific selector wins', async () => {
  const css = '#a{font-family:Brand}p.b[id=a]:where(#a){font-family:Other}'
  const [[[family]]] = await firstScreens(css, [`<p id=a class=b>${WORDS}`])
  expect(family).toBe('brand')
})
