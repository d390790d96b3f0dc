// After each change to the files, a watching build has the output of a fresh one.
import { cpSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test } from 'vitest'
import vitePlugin from '../../dist/vite.mjs'
import { buildWithVite, buildWithWebpack, page, webpackConfig } from '../support/bundlers.js'
import { face } from '../support/css.js'
import { LORA, POPPINS } from '../support/fonts.js'
import { createProject, filesIn, writeFiles } from '../support/project.js'

const linking = family =>
  page('', `<link rel="stylesheet" href="https://fonts.bunny.net/css?family=${family}">`)
const importing = (...names) => names.map(name => `import "./${name}.css"\n`).join('')
const OPTIONS = { remote: false, quiet: true }

const START = {
  'index.html': page(),
  'main.js': importing('style'),
  'style.css': 'p { font-family: Brand, Lora, Oswald, serif } :root { --lone: "Brand" }',
  'public/keep.txt': '',
}
// A file whose content is null is deleted.
const STEPS = {
  'a stylesheet is added': {
    'public/brand.woff2': POPPINS,
    'fonts.css': face('Brand', '/brand.woff2'),
    'main.js': importing('style', 'fonts'),
  },
  'a font is changed': { 'public/brand.woff2': LORA },
  'a link is added': { 'index.html': linking('lora') },
  'the link is changed': { 'index.html': linking('oswald') },
  'the link is removed': { 'index.html': page() },
  'the font is removed': { 'public/brand.woff2': null },
  // Rolldown cannot watch a file that is missing, so a save goes with it.
  'the font is back': { 'public/brand.woff2': POPPINS, 'index.html': page('Saved') },
  'the stylesheet is removed': { 'main.js': importing('style'), 'fonts.css': null },
}

async function watchWithVite(root) {
  const { build } = await import('vite')
  const watcher = await build({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [vitePlugin(OPTIONS)],
    build: { cssMinify: false, watch: {} },
  })
  onTestFinished(() => watcher.close())
}

const withWebpack = given => {
  async function settingsFor(root) {
    const { default: Html } = await import('html-webpack-plugin')
    const [, { plugins }] = await webpackConfig(root, OPTIONS, { ...given, html: false })
    const html = new Html({ template: join(root, 'index.html') })
    return { ...given, plugins: [html, ...plugins] }
  }
  return {
    fresh: async root => buildWithWebpack(root, false, await settingsFor(root)),
    async watch(root) {
      const [webpack, config] = await webpackConfig(root, false, await settingsFor(root))
      const watching = webpack({ ...config, cache: true }).watch({}, () => {})
      onTestFinished(() => new Promise(resolve => watching.close(resolve)))
    },
  }
}

/** All that we add, in the order of the files. Names of modules and chunks depend on the folder. */
function editsIn(out) {
  const texts = filesIn(out, /\.(?:css|js|html)$/).map(name =>
    readFileSync(join(out, name), 'utf8'),
  )
  return texts.flatMap(text => text.match(/\w+ override|size-adjust:[\d.]+|--lone/g) ?? [])
}

test.each([
  ['Vite', { watch: watchWithVite, fresh: root => buildWithVite(root, OPTIONS) }],
  ['webpack', withWebpack({})],
  ['webpack with style-loader', withWebpack({ styleLoader: true })],
])('%s', async (_, { watch, fresh }) => {
  const root = createProject(START)
  await watch(root)
  let before
  for (const [step, files] of Object.entries({ 'the first build': {}, ...STEPS })) {
    for (const [name, content] of Object.entries(files)) {
      if (content === null) rmSync(join(root, name))
      else writeFiles(root, { [name]: content })
    }
    const copy = createProject()
    cpSync(root, copy, {
      recursive: true,
      filter: path => !/dist|node_modules/.test(path.slice(root.length)),
    })
    const expected = editsIn((await fresh(copy)).out)
    expect(expected, step).not.toEqual(before)
    await expect
      .poll(() => editsIn(join(root, 'dist')), { timeout: 20_000, message: step })
      .toEqual(expected)
    before = expected
    // A watcher takes up a build's files only after it has written the output.
    await sleep(500)
  }
})
