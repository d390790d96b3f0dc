// Rollup, esbuild, PostCSS and the API, each loaded both ways.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import * as esbuild from 'esbuild'
import postcss from 'postcss'
import { rollup } from 'rollup'
import * as sass from 'sass'
import { afterEach, describe, expect, test } from 'vitest'
import { buildWithVite, buildWithWebpack } from '../support/bundlers.js'
import { face, faceFor, facesOf, sourceLineOf, valueOf } from '../support/css.js'
import { LORA, POPPINS } from '../support/fonts.js'
import { createProject, readAll, REPOSITORY } from '../support/project.js'

const STYLE = `${face('Brand', './brand.woff2')}.first { font-family: Brand, serif }\n.last { color: teal }\n`
const BROKEN = face('Lost', './empty.woff2')
const LOADERS = {
  import: async name => (await import(`../../dist/${name}.mjs`)).default,
  require: async name => createRequire(import.meta.url)(`../../dist/${name}.cjs`),
}

afterEach(() => process.chdir(REPOSITORY))

function enter(files) {
  const root = createProject({
    'brand.woff2': POPPINS,
    'empty.woff2': '',
    'main.js': 'import "./style.css"',
    'style.css': STYLE,
    ...files,
  })
  process.chdir(root)
  return root
}

/** As small as a CSS plugin for Rollup can be. */
function collectCss() {
  const sheets = []
  return {
    name: 'css',
    transform: (code, id) =>
      /\.s?css$/.test(id)
        ? sheets.push(id.endsWith('.scss') ? sass.compileString(code).css : code) && ''
        : undefined,
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'bundle.css', source: sheets.join('\n') })
    },
  }
}

const compileSass = {
  name: 'sass',
  setup: build =>
    build.onLoad({ filter: /\.scss$/ }, ({ path }) => ({
      contents: sass.compile(path).css,
      loader: 'css',
    })),
}

const HOSTS = {
  async rollup(plugin) {
    const warnings = []
    const bundle = await rollup({
      input: 'main.js',
      plugins: [plugin, collectCss()],
      onwarn: warning => warning.plugin && warnings.push(warning.message),
    })
    await bundle.write({ dir: 'dist' })
    return { css: readAll('dist', /\.css$/), warnings }
  },
  async esbuild(plugin) {
    const settings = {
      absWorkingDir: process.cwd(),
      entryPoints: ['main.js'],
      bundle: true,
      outdir: 'dist',
      sourcemap: true,
      logLevel: 'silent',
      loader: { '.woff2': 'file' },
    }
    const { warnings } = await esbuild.build({ ...settings, plugins: [plugin, compileSass] })
    return {
      css: readAll('dist', /\.css$/),
      map: readAll('dist', /\.css\.map$/),
      warnings: warnings.map(({ text }) => text),
    }
  },
  async postcss(plugin) {
    const result = await postcss([plugin]).process(readFileSync('style.css', 'utf8'), {
      from: 'style.css',
      map: { inline: false, annotation: false },
    })
    return {
      css: result.css,
      map: result.map.toString(),
      warnings: result.warnings().map(({ text }) => text),
      messages: result.messages,
    }
  },
  vite: plugin => buildWithVite(process.cwd(), undefined, { plugin }),
  webpack: plugin =>
    buildWithWebpack(process.cwd(), undefined, {
      plugin,
      styleLoader: false,
      optimization: { realContentHash: false, minimize: false },
    }),
  rspack: plugin => buildWithWebpack(process.cwd(), undefined, { plugin, rspack: true }),
}

describe.each(Object.keys(HOSTS))('%s', name => {
  test.each(Object.keys(LOADERS))('fits once and warns once when loaded by %s', async how => {
    enter({ 'style.css': STYLE + BROKEN })
    const { css, warnings } = await HOSTS[name]((await LOADERS[how](name))({ fit: 'simple' }))
    expect(valueOf(css, '.first')).toBe('Brand,Brand override,serif')
    expect(facesOf(css, 'Brand override').map(({ ascent }) => ascent.toFixed(2))).toEqual([
      '1.05',
      '1.05',
    ])
    expect(warnings).toEqual([expect.stringMatching(/Cannot fit "Lost"/)])
  })
})

test.each(['esbuild', 'postcss'])('%s maps rules to their own lines', async name => {
  enter()
  const { css, map } = await HOSTS[name]((await LOADERS.import(name))())
  expect([Boolean(faceFor(css)), sourceLineOf('.last', css, map)]).toEqual([true, 'style.css:3'])
})

describe.each(['rollup', 'esbuild', 'postcss'])('%s', name => {
  const build = async options => HOSTS[name]((await LOADERS.import(name))(options))

  test('strict fails the build, and a wrong option is refused', async () => {
    enter({ 'style.css': BROKEN })
    await expect(build({ strict: true })).rejects.toThrow('Cannot fit "Lost"')
    await expect(build({ stirct: true })).rejects.toThrow('Did you mean `strict`?')
  })

  test('Sass that another plugin compiles is fitted', async ({ skip }) => {
    skip(name === 'postcss', 'PostCSS is given CSS that Sass has compiled already')
    enter({
      'main.js': 'import "./style.scss"',
      'style.scss': `$text: Brand, serif;\n${face('Brand', './brand.woff2')}p { font-family: $text }`,
    })
    const { css, warnings } = await build()
    expect([valueOf(css, 'p'), faceFor(css).ascent.toFixed(2), warnings]).toEqual([
      'Brand,Brand override,serif',
      '1.05',
      [],
    ])
  })

  test('a declared font is written where its URL points', async () => {
    enter({ 'style.css': 'p { font-family: var(--text) }' })
    const { css } = await build({
      fonts: [{ family: 'Brand', src: 'brand.woff2', cssVariable: '--text' }],
    })
    const [{ src }, ...more] = facesOf(css, 'Brand')
    expect(
      readFileSync(
        join(name === 'postcss' ? 'public' : 'dist', /url\("?([^")]+)/.exec(src)[1]),
      ).equals(POPPINS),
    ).toBe(true)
    expect([more, valueOf(css, ':root', '--text'), faceFor(css).ascent.toFixed(2)]).toEqual([
      [],
      'Brand,Brand override,sans-serif',
      '1.05',
    ])
  })
})

test('PostCSS keeps comments and spacing, and reports the font as a dependency', async () => {
  const root = enter({
    'style.css': `${face('Brand', './brand.woff2')}a{ font-family : /* ours */ Brand /* theirs */ ,serif!important ; }`,
  })
  const { css, messages } = await HOSTS.postcss((await LOADERS.import('postcss'))())
  expect(css).toContain(
    'a{ font-family : /* ours */ Brand, "Brand override" /* theirs */ ,serif!important ; }',
  )
  expect(messages).toContainEqual(
    expect.objectContaining({ type: 'dependency', file: join(root, 'brand.woff2') }),
  )
})

test('the PostCSS plugin works inside Vite', async () => {
  const plugins = [(await LOADERS.import('postcss'))()]
  const { css } = await buildWithVite(
    enter({
      'style.css': '@import "./parts/fonts.css"; p { font-family: Text }',
      'parts/fonts.css': face('Text', './text.woff2'),
      'parts/text.woff2': LORA,
    }),
    false,
    { css: { postcss: { plugins } } },
  )
  expect([valueOf(css, 'p'), faceFor(css, 'e', { family: 'Text' }).ascent.toFixed(2)]).toEqual([
    'Text,Text override',
    '1.01',
  ])
})

test('the API gives CSS, a map, warnings and the files read', async () => {
  const root = enter()
  const { transformCss } = await import('../../dist/index.mjs')
  const { css, map, warnings, files } = await transformCss(STYLE + BROKEN, { from: 'style.css' })
  expect(sourceLineOf('.last', css, map)).toBe('style.css:3')
  expect(warnings).toMatchObject([
    { family: 'Lost', file: join(root, 'style.css'), line: 4, column: 1 },
  ])
  expect(files).toEqual([join(root, 'brand.woff2'), join(root, 'empty.woff2')])
})

describe('the drop-in for fontaine', () => {
  test.each(['vite', 'webpack', 'rspack', 'rollup', 'esbuild'])(
    'FontaineTransform.%s keeps its names and options',
    async name => {
      const root = enter({
        'style.css': `${STYLE} .own { font-family: Brand, "Brand fallback" }`,
        'elsewhere.woff2': LORA,
      })
      const { FontaineTransform } = await import('../../dist/index.mjs')
      const { css } = await HOSTS[name](
        FontaineTransform[name]({
          fallbacks: ['BlinkMacSystemFont', 'Segoe UI', 'Arial'],
          resolvePath: () => `file://${root}/elsewhere.woff2`,
          sourcemap: false,
        }),
      )
      expect([valueOf(css, '.first'), valueOf(css, '.own')]).toEqual([
        'Brand,Brand fallback,serif',
        'Brand,Brand fallback',
      ])
      const faces = facesOf(css, 'Brand fallback')
      const first = faces.find(each => each.covers(' '))
      expect([faces.at(-1).locals[0], first.locals[0], first.ascent.toFixed(2)]).toEqual([
        'Segoe UI',
        'Arial',
        '1.01',
      ])
    },
  )

  test('its helpers', async () => {
    const root = enter()
    const helpers = await import('../../dist/index.mjs')
    const [poppins, arial] = [
      await helpers.readMetrics(`file://${root}/brand.woff2`),
      await helpers.getMetricsForFamily('Arial'),
    ]
    expect(poppins).toMatchObject({
      ascent: 1050,
      descent: -350,
      lineGap: 100,
      unitsPerEm: 1000,
      xWidthAvg: (await helpers.getMetricsForFamily('"Poppins"')).xWidthAvg,
    })
    expect([
      await helpers.getMetricsForFamily('No Such Font'),
      await helpers.readMetrics('brand.woff2'),
    ]).toEqual([null, null])

    const name = helpers.generateFallbackName('"Poppins", serif')
    const [made] = facesOf(
      helpers.generateFontFace(poppins, {
        name,
        font: 'Arial',
        metrics: arial,
        'font-weight': 700,
      }),
      'Poppins fallback',
    )
    expect([
      made.scale.toFixed(3),
      made.ascent.toFixed(3),
      made.locals,
      made['font-weight'],
    ]).toEqual(['1.122', '1.050', ['Arial'], '700'])

    const resolve = more =>
      helpers.resolveCategoryFallbacks({
        fontFamily: 'Lora',
        fallbacks: {},
        metrics: { category: 'serif' },
        ...more,
      })
    expect([
      resolve(),
      resolve({ fallbacks: ['A'] }),
      resolve({ fallbacks: { Lora: ['B'] } }),
      resolve({ categoryFallbacks: { serif: ['C'] } }),
    ]).toEqual([helpers.DEFAULT_CATEGORY_FALLBACKS.serif, ['A'], ['B'], ['C']])
  })
})
