// The shape of the source, and the surface that released programs rely on.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { MAY_IMPORT } from '../../eslint.config.js'
import { CODES } from '../../src/common/diagnostic.ts'
import { steadyfont } from '../support/cli.js'
import { POPPINS } from '../support/fonts.js'
import { createProject, filesIn, REPOSITORY } from '../support/project.js'

const read = file => readFileSync(join(REPOSITORY, file), 'utf8')
const words = text => text.trim().split(/\s+/)
const parse = file => ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true)
const SOURCES = filesIn(join(REPOSITORY, 'src'), /\.ts$/).map(file => `src/${file}`)

/** Inside core/, types count too. */
function importsOf(file) {
  return parse(file)
    .statements.filter(node => node.moduleSpecifier?.text.match(/^\..*\.ts$/))
    .filter(
      node => file.startsWith('src/core/') || !(node.isTypeOnly || node.importClause?.isTypeOnly),
    )
    .map(node => relative('.', join(dirname(file), node.moduleSpecifier.text)))
}

function membersOf(file, name) {
  return parse(file).statements.find(node => node.name?.text === name).members
}

test('no file imports itself, by any route', () => {
  const cleared = new Set()
  function visit(file, route) {
    expect(route, [...route, file].join(' → ')).not.toContain(file)
    if (cleared.has(file)) return
    for (const next of importsOf(file)) visit(next, [...route, file])
    cleared.add(file)
  }
  for (const file of SOURCES) visit(file, [])
  expect(cleared.size).toBe(SOURCES.length)
})

test('each folder of the core imports only those before it', () => {
  const layerOf = file =>
    words('documents site plan diagnostics drivers').indexOf(file.split('/')[2])
  const inCore = file => file.startsWith('src/core/')
  const upwards = SOURCES.filter(inCore).flatMap(file =>
    importsOf(file)
      .filter(next => inCore(next) && layerOf(next) > layerOf(file))
      .map(next => `${file} → ${next}`),
  )
  expect(upwards).toEqual([])
})

test('an adapter reaches a site and its plan only through the drivers', () => {
  const adapters = SOURCES.filter(file => file.startsWith('src/adapters/'))
  expect(adapters.filter(file => /\/core\/(?:site|plan)\//.test(read(file)))).toEqual([])
})

test('the architecture page has every folder, and names only files that exist', () => {
  const page = read('docs/architecture.md')
  const folders = new Set(SOURCES.map(file => file.split('/')[1]).filter(name => !/\./.test(name)))
  expect([...folders].sort()).toEqual(Object.keys(MAY_IMPORT).sort())
  for (const folder of folders) expect(page).toContain(`\`${folder}/\``)
  for (const [, file] of page.matchAll(/`([\w-]+\/[\w/.-]+\.[jt]s)`/g)) {
    expect(
      ['', 'src'].some(from => existsSync(join(REPOSITORY, from, file))),
      file,
    ).toBe(true)
  }
})

test('the troubleshooting page ships, and has a heading for each code and for no other', () => {
  const headings = read('docs/troubleshooting.md').match(/(?<=^#+ )[a-z-]+$/gm)
  expect(headings.sort()).toEqual(CODES.toSorted())
  expect(JSON.parse(read('package.json')).files).toContain('docs')
})

test('every link between the pages of the manual leads to a page and a heading', () => {
  const pages = ['README.md', 'CONTRIBUTING.md']
  pages.push(...filesIn(join(REPOSITORY, 'docs'), /\.md$/).map(name => `docs/${name}`))
  const slug = heading =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-')
  const anchorsIn = text => [
    ...(text.match(/(?<=^#+ ).*/gm) ?? []).map(slug),
    ...(text.match(/(?<=<a id=")[^"]+/g) ?? []),
  ]
  const broken = pages.flatMap(page =>
    (read(page).match(/(?<=]\()(?!https?:)[^)\s]+(?=\))/g) ?? []).filter(link => {
      const [path, anchor] = link.split('#')
      const target = path ? join(dirname(page), path) : page
      if (!existsSync(join(REPOSITORY, target))) return true
      return anchor && !anchorsIn(read(target)).includes(anchor)
    }),
  )
  expect(broken).toEqual([])
})

test.each([
  ['src/options/types.ts', 'Options', 'docs/options.md'],
  ['src/options/optimize.ts', 'OptimizeOptions', 'docs/optimize.md'],
  ['src/options/font-types.ts', 'FontDeclaration', 'docs/fonts.md'],
])('every option in %s has a comment, and is in the manual', (file, name, page) => {
  for (const {
    name: { text },
    jsDoc,
  } of membersOf(file, name)) {
    expect(jsDoc, text).toBeDefined()
    expect(read(page)).toContain(`\`${text}\``)
  }
})

test('released entry points and exports are still there', async () => {
  const { exports } = JSON.parse(read('package.json'))
  const load = entry => import(join(REPOSITORY, exports[entry].import))
  for (const host of words(
    'vite webpack rspack rollup esbuild postcss next docusaurus astro nuxt',
  )) {
    expect((await load(`./${host}`)).default, host).toBeTypeOf('function')
    expect(read(`dist/${host}.d.mts`), host).toMatch(/export \{.*\bOptions\b/)
  }
  expect((await load('./fontaine/postcss')).default).toBeTypeOf('function')
  expect((await load('./gatsby')).onCreateWebpackConfig).toBeTypeOf('function')
  expect(Object.keys(await load('.')).sort()).toEqual(
    words(`DEFAULT_CATEGORY_FALLBACKS FontaineTransform generateFallbackName generateFontFace
      getFamilyMetadata getMetricsForFamily googleFontsUrl readMetrics resolveCategoryFallbacks
      transformCss`),
  )
})

test('released options are still accepted', async () => {
  const { default: plugin } = await import('../../dist/vite.mjs')
  const options = words(`fit fallbacks categoryFallbacks external remote strict overrideName
    fallbackName resolvePath skipFontFaceGeneration sourcemap report safariLineHeight fonts autoFonts
    exact headScript editScripts ignoreFamilies inlineRules quiet optimize lock`)
  for (const option of options) {
    expect(() => plugin({ [option]: Symbol.iterator })).toThrow(
      new RegExp(`^(?!.*no option).*${option}`),
    )
  }
})

test.each([
  [
    'apply',
    `out dry-run external strict report fit fallbacks ignore-families safari-line-height
    head-script no-remote budget characters undo optimize no-self-host no-convert no-cut no-swap
    no-preload preload-budget keep-characters keep-icons lock`,
  ],
  [
    'audit',
    `max-cls json report base max-pages browser wait-for shift-only before max-wait max-bytes`,
  ],
  ['css', 'family fit fallbacks safari-line-height root no-remote minify budget characters'],
  ['inspect', 'json'],
  ['subset', 'out subsets range text axis formats family inline'],
])('`%s` still has its released flags', async (command, flags) => {
  const { stdout } = await steadyfont([command, '--help'], REPOSITORY)
  for (const flag of words(flags)) expect(stdout).toContain(`--${flag} `)
})

test('`inspect --json` still has its released keys', async () => {
  const root = createProject({ 'a.woff2': POPPINS })
  const facts = JSON.parse((await steadyfont(['inspect', 'a.woff2', '--json'], root)).stdout)
  const keys = `family source unitsPerEm characters axes vertical differsBetweenWindowsAndMacos
    category weight style systemFonts`
  expect(Object.keys(facts)).toEqual(expect.arrayContaining(words(keys)))
  expect(Object.keys(facts.systemFonts[0].widthError)).toEqual(words('none simple balanced tight'))
})
