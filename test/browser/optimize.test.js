// `optimize` in each kind of build that has pages, judged by what Chromium loads and draws.
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { face } from '../support/css.js'
import {
  fontsource,
  LORA,
  OPENTYPE,
  packageFile,
  packSfnt,
  POPPINS,
  POPPINS_BOLD,
  tablesOf,
  toTrueType,
} from '../support/fonts.js'
import { fetchWithFontServices } from '../support/google.js'
import { BUILDERS, expectSame, visit } from '../support/optimized.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn } from '../support/project.js'
import { ARTICLE, PARAGRAPHS } from '../support/texts.js'

let browser
beforeAll(async () => {
  browser = await launchChromium()
  vi.stubGlobal('fetch', fetchWithFontServices(fetch))
})
afterAll(() => browser.close())

const GOOGLE = 'https://fonts.googleapis.com/css2?family=Lora:wght@400;700'
const ICONS = 'https://cdn.jsdelivr.net/npm/bootstrap-icons@1.13.2/font/bootstrap-icons.css'
const MATERIAL = 'https://fonts.googleapis.com/icon?family=Material+Icons'
const PRECONNECTS = `<link rel="preconnect" href="https://fonts.googleapis.com">
  <link rel="preconnect" href="https://fonts.gstatic.com" crossorigin>`
const BODY = 'body { font-family: Lora, serif }'
const LOCAL = face('Lora', './lora.woff2') + BODY
const CONDITIONAL = `@import url("${GOOGLE.split(':wght')[0]}") screen;\n${BODY}`
const link = (href, more = '') => `<link rel="stylesheet" href="${href}" ${more}>`
const rule = (family, src, more = '') =>
  `@font-face { font-family: ${family}; src: ${src}; ${more} }`
const site = (css, head = '', body = ARTICLE, more = {}) => ({
  'index.html': page(body, head),
  'main.js': 'import "./style.css"',
  'style.css': css,
  'lora.woff2': LORA,
  ...more,
})
const append = html => [text => document.body.insertAdjacentHTML('beforeend', text), html]

describe.each(Object.entries(BUILDERS))('%s', (_, build) => {
  test.each([
    ['a link', site(BODY, PRECONNECTS + link(GOOGLE))],
    ['an import', site(`@import url("${GOOGLE}");\n${BODY}`, PRECONNECTS)],
    // Rspack and style-loader break such an import by themselves.
    ...([BUILDERS.Rspack, BUILDERS['style-loader']].includes(build)
      ? []
      : [['an import with a condition', site(CONDITIONAL)]]),
    ["an import in the page's own style", site(BODY, `<style>@import "${GOOGLE}";</style>`)],
  ])('%s to Google is self-hosted, cut and preloaded', async (_, files) => {
    const policy =
      files['index.html'].includes('<style') || build === BUILDERS['style-loader']
        ? undefined
        : "default-src 'self' fonts.googleapis.com fonts.gstatic.com"
    const { plain, fast, text, warnings, said } = await expectSame(browser, build, files, {
      policy,
    })
    expect(text).not.toMatch(/googleapis|gstatic/)
    expect([warnings, fast.otherHosts]).toEqual([[], []])
    expect(fast.preloaded.length).toBeGreaterThan(0)
    expect(fast.bytes).toBeLessThan(0.75 * plain.bytes)
    expect(said.join()).toMatch(/Optimized: self-hosted 1 stylesheet, shrank \d font files from/)
  })

  test('letters that the build never saw draw in the web font', async () => {
    const files = site(LOCAL)
    const { fast } = await expectSame(browser, build, files)
    expect(fast.bytes).toBeLessThan(0.75 * LORA.length)
    expect(fast.preloaded).toEqual(fast.fonts)
    const later = await expectSame(browser, build, files, { then: append('<p>çñßÆØ</p>') })
    expect(later.fast.fonts).toHaveLength(2)
  })

  test("two icons cost under 6 kB, and a script's icons draw", async () => {
    const body = `<i class="bi bi-alarm"></i><i class="bi bi-star"></i>${ARTICLE}`
    const script = 'import "./style.css"\ndocument.querySelector("p").className = "bi-heart"'
    const files = site('body { margin: 2em }', link(ICONS), body, { 'main.js': script })
    const { fast, text } = await expectSame(browser, build, files)
    expect(fast.bytes).toBeLessThan(6000)
    expect(fast.otherHosts).toEqual([])
    expect(text).not.toMatch(/font-display:\s*swap[^}]*-(?:cut|whole)-/)
    await expectSame(browser, build, files, { then: append('<i class="bi bi-bicycle"></i>') })
  })
})

describe.each(['Vite', 'apply'])('%s', name => {
  const build = BUILDERS[name]

  test.each([
    ['TrueType', 'a.ttf', () => toTrueType(LORA)],
    ['OpenType', 'a.otf', () => OPENTYPE],
    ['WOFF', 'a.woff', () => fontsource('lora', 'latin-400-normal', 'woff')],
  ])('%s is converted, and gets swap', async (_, file, bytes) => {
    const files = site(rule('Lora', `url(${file})`) + BODY, '', ARTICLE, { [file]: await bytes() })
    const { fast, text } = await expectSame(browser, build, files, { then: append('<p>çñß</p>') })
    expect(fast.fonts.map(path => path.split('.').pop())).toEqual(['woff2', 'woff2'])
    expect(text.match(/font-display:swap/g)).toHaveLength(2)
  })

  test('a character that the font lacks does not fetch the whole of it', async () => {
    const { fast } = await expectSame(
      browser,
      build,
      site(LOCAL, '', `${ARTICLE}<p>→ ❤ 中<br><br>a\u200Bb`),
    )
    expect(fast.fonts).toHaveLength(1)
  })

  test('nor do the dots of a password', async () => {
    const field = '<input type="password" value="secret" style="font: inherit">'
    const { fast } = await expectSame(browser, build, site(LOCAL, '', field + ARTICLE))
    expect(fast.fonts).toHaveLength(1)
  })

  test('a font that spells its icons is cut, and a name that the build missed draws', async () => {
    const icon = name => `<span class="material-icons">${name}</span>`
    const files = site('', link(MATERIAL), icon('home') + icon('arrow_back') + ARTICLE)
    const { fast } = await expectSame(browser, build, files)
    expect(fast.bytes).toBeLessThan(6000)
    expect(fast.preloaded).toEqual(fast.fonts)
    const missed = ['add_home', 'home_work', 'pets', 'arrow_back_ios', 'homehome', 'no_such_name']
    await expectSame(browser, build, files, { then: append(missed.map(icon).join('')) })
  })

  test("an author's preload follows its font, and is not doubled", async () => {
    const preload = '<link rel="preload" as="font" href="/lora.woff2" crossorigin>'
    const { fast } = await expectSame(browser, build, site(LOCAL, preload))
    expect(fast.fonts).toEqual(fast.preloaded)
    expect(fast.bytes).toBeLessThan(0.75 * LORA.length)
  })

  test('a link that loads late keeps its way of doing so', async () => {
    const head = `<link rel="preload" as="style" href="${GOOGLE}">
      ${link(GOOGLE, `media="print" onload="this.media='all'"`)}<noscript>${link(GOOGLE)}</noscript>`
    const { text } = await expectSame(browser, build, site(BODY, head))
    expect(text).not.toMatch(/googleapis/)
    expect(text).toMatch(/<noscript>.*<link[^>]*steadyfont-/)
  })

  test('an imported class keeps its place in the cascade, and a link its media', async () => {
    const css = `@import url(${MATERIAL});\n.material-icons { font-size: 60px }${BODY}`
    const body = `<span class="material-icons">home</span>${ARTICLE}`
    const { fast } = await expectSame(
      browser,
      build,
      site(css, link(GOOGLE, 'media="(min-width: 1000px)"'), body),
    )
    expect([fast.otherHosts, fast.fonts.length]).toEqual([[], 1])
  })

  test('an Adobe kit stays linked, with its preconnect', async () => {
    const head = `<link rel="preconnect" href="https://use.typekit.net">${link('https://use.typekit.net/abc1def.css')}`
    const { text } = await expectSame(browser, build, site(LOCAL, head))
    expect(text.match(/use\.typekit\.net/g)).toHaveLength(2)
  })

  test.each([
    ['font-src', 'font-src https://fonts.gstatic.com'],
    ['style-src', "style-src 'unsafe-inline' https://fonts.googleapis.com"],
  ])('a policy that would refuse our files in %s is not broken', async (directive, policy) => {
    const meta = `<meta http-equiv="Content-Security-Policy" content="${policy}">`
    const files = site('', `${meta + link(GOOGLE)}<style>${BODY}</style>`)
    const built = await build(createProject(files), { optimize: true })
    expect((await visit(browser, built.out)).otherHosts).toContain(GOOGLE)
    expect(built.said.join()).toMatch(new RegExp(`${directive}.*\\[not-optimized]`))
  })

  test("a policy in a host's own file counts too", async () => {
    const headers = "/*\n  Content-Security-Policy: default-src 'self'; font-src fonts.gstatic.com"
    const built = await build(
      createProject(site(BODY, link(GOOGLE), ARTICLE, { _headers: headers })),
      { optimize: true },
    )
    expect(filesIn(built.out, /-(?:cut|whole)-/)).toEqual([])
    expect(built.said.join()).toMatch(/_headers:2:3 .*\[not-optimized]/)
  })
})

describe('preloads', () => {
  const FACES =
    face('Lora', './lora.woff2') +
    face('Poppins', './poppins.woff2') +
    face('Poppins', './bold.woff2', 'font-weight: 700')
  const FONTS = { 'poppins.woff2': POPPINS, 'bold.woff2': POPPINS_BOLD }
  const families = ({ preloaded }) => preloaded.map(path => /(\w+)-cut-/.exec(path)?.[1] ?? path)
  const preloadsOf = async (css, body, settings) =>
    families(
      (await expectSame(browser, buildWithVite, site(FACES + css, '', body, FONTS), settings)).fast,
    )

  test('two pages in different fonts each preload their own', async () => {
    const files = site(
      `${FACES}.a { font-family: Lora } .b { font-family: Poppins }`,
      '',
      `<p class="a">${PARAGRAPHS[0]}`,
      {
        ...FONTS,
        'docs/b.html': page(`<p class="b">${PARAGRAPHS[0]}`),
      },
    )
    const build = (root, options) => {
      const input = ['index.html', 'docs/b.html'].map(name => join(root, name))
      return buildWithVite(root, options, { base: './', build: { rollupOptions: { input } } })
    }
    for (const [path, family] of [
      ['', 'lora'],
      ['docs/b.html', 'poppins'],
    ]) {
      const { fast } = await expectSame(browser, build, files, { path, base: '/site/' })
      expect(families(fast)).toEqual([family])
    }
  })

  test('a face that is hidden, far down, or for wide windows only gets none', async () => {
    const css = `${BODY} .other { font-family: Poppins } .menu { display: none }
      @media (width >= 60em) { .wide { font: bold 2em Poppins } }`
    const long = PARAGRAPHS.map(text => `<p>${text}`)
      .join('')
      .repeat(6)
    const body = `<p class="menu other">Menu<p class="wide">Wide${long}<p class="other">The end`
    expect(await preloadsOf(css, body)).toEqual(['lora'])
  })

  test('the largest text goes first, within the budget', async () => {
    const css = `${BODY} h1 { font-family: Poppins }`
    expect(await preloadsOf(css, ARTICLE)).toEqual(['poppins', 'lora'])
    expect(await preloadsOf(css, ARTICLE, { optimize: { budget: 15_000 } })).toEqual(['poppins'])
  })

  test.each([
    ['its stylesheet', `${FACES + BODY}`, ''],
    ['a script', face('Lora', './lora.woff2'), 'document.body.style.fontFamily = "Lora"'],
  ])("an app preloads the running text's face that %s sets", async (_, css, code) => {
    const script = `import "./style.css"\n${code}\ndocument.body.append("Größe à Noël")`
    const { fast } = await expectSame(
      browser,
      buildWithVite,
      site(css, '', '', { ...FONTS, 'main.js': script }),
    )
    expect(families(fast)).toEqual(['lora'])
    expect(fast.fonts).toHaveLength(1)
  })

  test("a stylesheet in Vite's public folder is optimized, and its page preloads", async () => {
    const files = site('', link('/css/theme.css'), ARTICLE, {
      'public/css/theme.css': face('Lora', '../fonts/lora.woff2') + BODY,
      'public/fonts/lora.woff2': LORA,
    })
    const { fast } = await expectSame(browser, buildWithVite, files)
    expect([families(fast), fast.fonts.length]).toEqual([['lora'], 1])
  })

  test('a font that `fonts` preloads is not preloaded again', async () => {
    const files = site(BODY)
    const fonts = [{ family: 'Lora', src: 'lora.woff2', preload: true }]
    const { out } = await buildWithVite(createProject(files), { optimize: true, fonts })
    expect((await visit(browser, out)).preloaded).toHaveLength(1)
  })
})

test('an import that style-loader makes void is not brought to life', async () => {
  const root = createProject(site(CONDITIONAL))
  const { out, said } = await BUILDERS['style-loader'](root, { optimize: true })
  expect((await visit(browser, out)).fonts).toEqual([])
  expect(said.join()).toMatch(/browsers ignore an import.*\[not-optimized\]/)
})

test('a Japanese page loads a small part of its font', async () => {
  const font = fontsource('m-plus-1p', 'japanese-400-normal')
  const text = '吾輩は猫である。名前はまだ無い。どこで生れたかとんと見当がつかぬ。'.repeat(3)
  const files = site(`${face('JP', './jp.woff2')} body { font-family: JP }`, '', `<p>${text}`, {
    'jp.woff2': font,
  })
  const { fast } = await expectSame(browser, buildWithVite, files)
  expect(fast.bytes).toBeLessThan(font.length / 20)
  await expectSame(browser, buildWithVite, files, { then: append('<p>薄暗い所で泣いていた') })
})

test("an icon that only a package's script names is in the cut", async () => {
  const files = site('@import "bootstrap-icons/font/bootstrap-icons.css";', '', ARTICLE, {
    'main.js': 'import "./style.css"\nimport "widget"',
    'node_modules/widget/index.js': 'document.querySelector("p").className = "bi bi-bicycle"',
  })
  for (const build of [buildWithVite, buildWithWebpack]) {
    const { fast } = await expectSame(browser, build, files)
    expect(fast.bytes).toBeLessThan(6000)
  }
})

test('an app with icons in several weights preloads the regular, with its prefixed names', async () => {
  const weights = [300, 400, 500]
  const faces = weights.map(weight => face('Symbols', `./${weight}.ttf`, `font-weight: ${weight}`))
  const tables = tablesOf(Buffer.from(await toTrueType(fontsource('material-icons'))))
  function fontOf(weight) {
    tables['OS/2'].writeUInt16BE(weight, 4)
    return packSfnt(tables)
  }
  const script = `import "./style.css"
    window.iconNames = ["mso-visibility", "sym_o_home"]
    for (const name of window.iconNames) document.body.append(name.replace(/^(?:mso-|sym_o_)/, ""), " ")`
  const files = site(`${faces.join('')} html .icons { font: 24px Symbols }`, '', '', {
    ...Object.fromEntries(weights.map(weight => [`${weight}.ttf`, fontOf(weight)])),
    'main.js': `${script}\ndocument.body.className = "icons"`,
  })
  const { fast } = await expectSame(browser, buildWithVite, files)
  expect(fast.bytes).toBeLessThan(10_000)
  expect(fast.preloaded.filter(path => path.includes('-cut-'))).toHaveLength(1)
})

test('listed characters and icons are in the cut', async () => {
  const files = site(LOCAL, link(ICONS) + link(MATERIAL))
  const optimize = { characters: 'çñ', icons: ['bi-bicycle', 'pets'] }
  const then = append('<p>façon señor <i class="bi-bicycle"></i><i class="material-icons">pets</i>')
  const { fast } = await expectSame(browser, buildWithVite, files, { optimize, then })
  expect(fast.fonts.filter(path => !path.includes('-cut-'))).toEqual([])
})

test('each step can be turned off', async () => {
  const files = site(rule('Lora', 'url(a.ttf)') + BODY, link(ICONS), ARTICLE, {
    'a.ttf': await toTrueType(LORA),
  })
  const signs = {
    selfHost: /^(?![^]*jsdelivr)/,
    convert: /lora-whole-/,
    cut: /lora-cut-/,
    swap: /Lora;[^}]*font-display:swap/,
    preload: /rel="preload"[^>]*lora/,
  }
  for (const step of Object.keys(signs)) {
    const { css, html } = await buildWithVite(createProject(files), { optimize: { [step]: false } })
    const taken = Object.keys(signs).filter(each => signs[each].test(css + html))
    expect(taken).toEqual(Object.keys(signs).filter(each => each !== step))
  }
})

test.each(['esbuild', 'lightningcss'])('the cuts pass through %s', async cssMinify => {
  const body = `<span class="material-icons">home</span>${ARTICLE}<p>→`
  const css = `${LOCAL}${face('"Material Icons"', './icons.woff2')} .material-icons { font-family: "Material Icons" }`
  const files = site(css, '', body, {
    'icons.woff2': packageFile(
      '@fontsource/material-icons/files/material-icons-latin-400-normal.woff2',
    ),
  })
  const build = (root, options) => buildWithVite(root, options, { build: { cssMinify } })
  const { fast } = await expectSame(browser, build, files)
  expect(fast.fonts.filter(path => !path.includes('-cut-'))).toEqual([])
})
