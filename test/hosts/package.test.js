// The tarball itself, in projects that have nothing else.
import { readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { beforeAll, expect, test } from 'vitest'
import webpack from 'webpack'
import { face, faceFor } from '../support/css.js'
import { POPPINS, toTrueType } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn, REPOSITORY, writeFiles } from '../support/project.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'
import { NPM_INSTALL, run, tarball, workspace } from './support/site.js'

const HOSTS = [
  'vite',
  'webpack',
  'rspack',
  'rollup',
  'esbuild',
  'postcss',
  'next',
  'docusaurus',
  'astro',
  'nuxt',
  'fontaine/postcss',
]
const { devDependencies } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'))
const pinned = (...names) => names.map(name => `"${name}@${devDependencies[name]}"`).join(' ')

let bare
beforeAll(async () => {
  bare = createProject(
    { 'brand.ttf': await toTrueType(POPPINS), 'style.css': face('Brand', './brand.ttf') },
    workspace,
  )
  await run(`${NPM_INSTALL} ${tarball} ${pinned('postcss')}`, bare)
})

test('it takes at most 11 MB with its dependencies and PostCSS', () => {
  const folder = join(bare, 'node_modules')
  expect(
    filesIn(folder).reduce((bytes, file) => bytes + statSync(join(folder, file)).size, 0),
  ).toBeLessThan(11e6)
})

test("webpack's disk cache works with a config that imports it, and no optional peer", async () => {
  const entries = ['', '/webpack', '/next'].map(name => `import "steadyfont${name}"`)
  writeFiles(bare, { 'config.mjs': entries.join('\n'), 'src/index.js': '' })
  const logged = []
  const compiler = webpack({
    mode: 'none',
    context: bare,
    output: { path: join(bare, 'cached') },
    cache: {
      type: 'filesystem',
      cacheDirectory: join(bare, 'cache'),
      buildDependencies: { config: [join(bare, 'config.mjs')] },
    },
    infrastructureLogging: { level: 'warn', stream: { write: line => logged.push(line) } },
  })
  await promisify(compiler.run.bind(compiler))()
  await promisify(compiler.close.bind(compiler))()
  expect([logged, filesIn(join(bare, 'cache'), /index\.pack/).length]).toEqual([[], 1])
})

test('publint and attw find nothing', async () => {
  expect(await run(`publint run ${tarball} --strict`, REPOSITORY)).toContain('All good')
  expect(await run(`attw ${tarball} --exclude-entrypoints client`, REPOSITORY)).toContain(
    'No problems found',
  )
})

test.each([
  ['require', 'cjs', name => `require("${name}")`],
  ['import', 'mjs', name => `(await import("${name}"))`],
])('every entry loads by %s', async (_, extension, load) => {
  const host = name => load(`steadyfont/${name}`) + (extension === 'mjs' ? '.default' : '')
  writeFiles(bare, {
    [`load.${extension}`]: `(async () => {
      const { transformCss, FontaineTransform, readMetrics } = ${load('steadyfont')}
      const { css, map } = await transformCss('@font-face{font-family:Brand;src:url(brand.ttf)}@font-face{font-family:Lora;src:url(gone.ttf)}')
      const kinds = [${HOSTS.map(host)}, ${load('steadyfont/gatsby')}.onCreateWebpackConfig, FontaineTransform.vite().transform.handler].map(entry => typeof entry)
      console.log(JSON.stringify({ css, map, kinds, metrics: await readMetrics(${JSON.stringify(pathToFileURL(join(bare, 'brand.ttf')))}) }))
    })()`,
  })
  const { css, map, kinds, metrics } = JSON.parse(await run(`node load.${extension}`, bare))
  expect(kinds).toEqual([...HOSTS, 'gatsby', 'fontaine'].map(() => 'function'))
  expect(
    [faceFor(css).ascent, faceFor(css, 'e', { family: 'Lora' }).ascent].map(ascent =>
      ascent.toFixed(2),
    ),
  ).toEqual(['1.05', '1.01'])
  expect([map.version, metrics.ascent]).toEqual([3, 1050])
})

test('the command runs, and a missing peer is named with its install command', async () => {
  expect(faceFor(await run('steadyfont css style.css', bare)).ascent).toBeCloseTo(1.05, 2)
  expect(await run('steadyfont subset brand.ttf --text abc --out fonts', bare)).toContain('.woff2')
  writeFiles(bare, {
    'site/index.html': '<p>Text',
    'ask.mjs': 'await (await import("steadyfont")).getFamilyMetadata({ family: "Inter" })',
  })
  await expect(run('steadyfont audit site', bare)).rejects.toThrow(
    'npm install --save-dev playwright-core',
  )
  await expect(run('node ask.mjs', bare)).rejects.toThrow('npm install --save-dev unifont')
})

test("an empty Vite project holds still on Fontsource's Inter, and its types resolve both ways", async () => {
  const optionTypes = HOSTS.map(
    (host, index) => `import type { Options as Options${index} } from 'steadyfont/${host}'
    // @ts-expect-error
    export const fit${index}: Options${index}['fit'] = 'loose'`,
  ).join('\n')
  const root = createProject(
    {
      'vite.config.cjs': 'module.exports = { plugins: [require("steadyfont/vite")()] }',
      'index.html': `<!doctype html><link rel="stylesheet" href="/style.css">${ARTICLE}`,
      'style.css':
        '@import "@fontsource/inter/400.css"; @import "@fontsource/inter/700.css"; body { font-family: Inter, sans-serif }',
      'modern.mts': `/// <reference types="steadyfont/client" />
      import steadyfont from 'steadyfont/vite'; import { defineConfig } from 'vite'; import { links } from 'virtual:steadyfont'
      export default [defineConfig({ plugins: [steadyfont({ fit: 'tight' })] }), links[0].href]
      // @ts-expect-error
      steadyfont({ fit: 'loose' })`,
      'common.cts': `import steadyfont = require('steadyfont/webpack'); import { transformCss } from 'steadyfont'
      export = [steadyfont({ strict: true }).apply, transformCss('').then(result => result.warnings[0].line)]
      // @ts-expect-error
      steadyfont({ strict: 1 })`,
      'options.cts': optionTypes,
      'options.mts': optionTypes,
    },
    workspace,
  )
  await run(
    `${NPM_INSTALL} ${tarball} ${pinned('vite', '@fontsource/inter', 'typescript', '@types/node')}`,
    root,
  )
  await run('tsc --noEmit --strict --skipLibCheck --module nodenext *.mts *.cts', root)
  await run('vite build', root)
  const browser = await launchChromium()
  const swap = await swapInFolder(browser, join(root, 'dist')).finally(() => browser.close())
  expect([swap.overrideRendered, swap.moved]).toEqual([true, 0])
})

test("the README's commands work as written, in a project that has only Vite", async () => {
  const readme = readFileSync(join(REPOSITORY, 'README.md'), 'utf8')
  const blocks = language =>
    [...readme.matchAll(new RegExp(`\`\`\`${language}\n([^\`]*)`, 'g'))].map(match => match[1])
  const root = createProject(
    {
      'vite.config.mjs': blocks('js')[0],
      'poppins.woff2': POPPINS,
      'style.css': blocks('css')[0],
      'index.html': `<!doctype html><link rel="stylesheet" href="/style.css">${ARTICLE}`,
    },
    workspace,
  )
  await run(`${NPM_INSTALL} ${pinned('vite')}`, root)
  let output = ''
  for (const command of blocks('sh').join('').trim().split('\n')) {
    if (command.includes(' audit ')) await run('vite build', root)
    output += await run(command.replace(/(?<=install.* )steadyfont$/, tarball), root)
  }
  expect(output).toMatch(/Poppins: fitted fallback[^]*Without steadyfont: 0\.\d*[1-9]/)
})

test('it installs from a git URL', async () => {
  const clone = createProject({}, workspace)
  const root = createProject({ 'brand.woff2': POPPINS }, workspace)
  rmSync(join(clone, 'package.json'))
  await run(
    `git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C ${clone}`,
    REPOSITORY,
  )
  await run(
    'git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm copy',
    clone,
  )
  await run(`npm install --no-audit --no-fund git+${pathToFileURL(clone)}`, root)
  expect(await run('steadyfont css brand.woff2', root)).toContain('Poppins override')
})
