// A stylesheet whose edits change gets another name, though the bundler named it before them.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { buildWithWebpack, page, webpackConfig } from '../support/bundlers.js'
import { face } from '../support/css.js'
import { LORA, POPPINS } from '../support/fonts.js'
import { createProject, filesIn, readAll, writeFiles } from '../support/project.js'
import { listen } from '../support/server.js'

const saying = text => page(`<h1>${text.repeat(5)}</h1>`)
const FILES = {
  'public/brand.woff2': POPPINS,
  'index.html': saying('Fill it till it spills. '),
  'main.js': 'import "./style.css"\nimport("./late.js")',
  'late.js': 'import "./late.css"',
  'style.css': `${face('Brand', '/brand.woff2')}h1 { font-family: Brand }`,
  'late.css': `${face('Late', '/brand.woff2')}p { font-family: Late }`,
}

async function build(root, options, { hash, rspack, realContentHash }) {
  const output = { filename: `[name].[${hash}].js` }
  const settings = { rspack, output, optimization: { minimize: false, realContentHash } }
  const [, { plugins }] = await webpackConfig(root, options, settings)
  const filename = `[name].[${hash}].css`
  plugins[1] = new plugins[1].constructor({ filename, chunkFilename: filename })
  const { out, html } = await buildWithWebpack(root, options, { ...settings, plugins })
  const names = filesIn(out, /\.(?:css|js)$/)
  const files = new Map(names.map(name => [name, readAll(out, new RegExp(`^${name}$`))]))
  return { files, html }
}

describe.each([
  ['webpack', { hash: 'contenthash:8', realContentHash: false }],
  ['webpack with chunk hashes', { hash: 'chunkhash', realContentHash: true }],
  ['Rspack', { hash: 'contenthash', realContentHash: false, rspack: true }],
])('%s', (_, settings) => {
  test('no name is given to two contents, and every name is one that the site uses', async () => {
    let remote = POPPINS
    const server = await listen((_, response) => response.end(remote))
    onTestFinished(server.close)
    const root = createProject(FILES)
    const write = files => () => void writeFiles(root, files)
    const steps = {
      'the first build': () => {},
      "a page's text": write({ 'index.html': saying('We mow warm meadows. ') }),
      '`ch` in another file': write({ 'late.css': `${FILES['late.css']} h1 { width: 9ch }` }),
      'a public font': write({ 'public/brand.woff2': LORA }),
      'a remote font': write({ 'late.css': face('Late', `${server.url}/a.woff2`) }),
      'its content'() {
        remote = LORA
        rmSync(join(root, 'node_modules/.cache'), { recursive: true })
      },
      'an option': () => ({ fit: 'simple' }),
    }
    const seen = new Map()
    for (const [step, change] of Object.entries(steps)) {
      const { files, html } = await build(root, change(), settings)
      const known = new Set(seen.values())
      const stylesheets = [...files].filter(([name]) => name.endsWith('.css'))
      expect(
        stylesheets.filter(([, text]) => !known.has(text)),
        step,
      ).not.toEqual([])
      const main = [...files].find(([name]) => /^main.*js$/.test(name))[1]
      for (const [name, text] of files) {
        expect(seen.get(name) ?? text, `${step}: ${name}`).toBe(text)
        expect(name.startsWith('main') ? html : main, step).toContain(name.split('.')[1])
        seen.set(name, text)
      }
    }
  })

  test('the same source gives the same names, as does an edit that changes no fit', async () => {
    const root = createProject(FILES)
    const names = async () => [...(await build(root, {}, settings)).files.keys()]
    const first = await names()
    writeFiles(root, { 'public/unused.woff2': LORA })
    expect(await names()).toEqual(first)
  })
})

test.each([false, true])("the build's hash follows a public font (Rspack: %s)", async rspack => {
  const root = createProject(FILES)
  const settings = { hash: 'fullhash', realContentHash: true, rspack }
  const before = await build(root, {}, settings)
  expect((await build(root, {}, settings)).files).toEqual(before.files)
  writeFiles(root, { 'public/brand.woff2': LORA })
  const { files } = await build(root, {}, settings)
  expect([...files.keys()].filter(name => before.files.has(name))).toEqual([])
})
