// Fonts and stacks are found wherever a site has them, and only in what it ships.
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { basename, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { face, faceFor, facesOf, valueOf } from '../support/css.js'
import { LORA, POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn, readAll, writeFiles } from '../support/project.js'
import { expectStill } from '../support/still.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

const GOOGLE = 'https://fonts.googleapis.com/css2?family=Poppins:wght@400;700&display=swap'
const facesIn = folder =>
  face('Brand', `${folder}400.woff2`) + face('Brand', `${folder}700.woff2`, 'font-weight: 700')
const BRAND = facesIn('./')
const ADD_LINK = `const add = link => document.head.append(Object.assign(document.createElement('link'), link))`
const ADD_STYLE = `const css = ([text]) => document.head.append(Object.assign(document.createElement('style'), { textContent: text }))`

function site(files) {
  return createProject({
    '400.woff2': POPPINS,
    '700.woff2': POPPINS_BOLD,
    'index.html': page(ARTICLE),
    'main.js': 'import "./style.css"',
    'style.css': '',
    ...files,
  })
}

/** webpack leaves the public folder to a server, as Next does. */
const withWebpack = settings => async (root, options, more) => {
  const result = await buildWithWebpack(root, options, { ...settings, ...more })
  if (existsSync(join(root, 'public'))) {
    cpSync(join(root, 'public'), result.out, { recursive: true })
  }
  return result
}

const BUNDLERS = {
  Vite: buildWithVite,
  webpack: withWebpack(),
  'webpack with style-loader': withWebpack({ styleLoader: true }),
  'Rspack with style-loader': withWebpack({ rspack: true, styleLoader: true }),
}

describe.each(Object.entries(BUNDLERS))('%s', (name, build) => {
  const still = (root, settings) => expectStill(browser, options => build(root, options), settings)
  const everything = ({ out }) => readAll(out, /\.(?:css|js|html)$/)

  test('a Google Fonts URL in a script', async () => {
    await still(
      site({
        'main.js': `import "./style.css"\n${ADD_LINK}\n// add({ href: 'https://fonts.bunny.net/css?family=lora' })
        add({ rel: 'stylesheet', href: '${GOOGLE}' })`,
        'style.css': 'body { font-family: Poppins, Lora, sans-serif }',
      }),
    )
  })

  test('a Google Fonts link in the page has its faces in the stylesheet', async () => {
    const link = `<link rel="stylesheet" href="${GOOGLE}">`
    const { html } = await still(
      site({ 'index.html': page(ARTICLE, link), 'style.css': 'body { font-family: Poppins }' }),
    )
    expect(html).not.toContain('<style')
  })

  test('faces in a stylesheet of the public folder', async () => {
    await still(
      site({
        'index.html': page(ARTICLE, '<link rel="stylesheet" href="/fonts/fonts.css">'),
        'public/fonts/fonts.css': BRAND,
        'public/fonts/400.woff2': POPPINS,
        'public/fonts/700.woff2': POPPINS_BOLD,
        'style.css': 'body { font-family: Brand, sans-serif }',
      }),
    )
  })

  test('a stack in a CSS template', async () => {
    const script = `${ADD_STYLE}\ncss\`body { font-family: Brand, sans-serif }\``
    await still(site({ 'style.css': BRAND, 'main.js': `import "./style.css"\n${script}` }))
  })

  test('a site whose only styles are in scripts', async () => {
    const styles = `@import url('${GOOGLE}'); body { font-family: Poppins, sans-serif }`
    await still(site({ 'main.js': `${ADD_STYLE}\ncss\`${styles}\`` }))
  })

  test('a face in a script, whose file is an asset of the bundler', async () => {
    const rule = weight =>
      `'@font-face { font-family: Brand; font-weight: ${weight}; src: url(' +
        new URL('./${weight}.woff2', import.meta.url) + '); font-display: swap }'`
    const script = `const style = document.head.appendChild(document.createElement('style'))
      style.textContent = ${rule(400)} + ${rule(700)} +
        'body { font-family: Brand, Brand override, serif }'`
    await still(site({ 'main.js': script }))
  })

  test("Web Font Loader in a page's own script", async () => {
    const loader = `<script>
      ${ADD_LINK}
      const load = ({ google }) => add({
        rel: 'stylesheet',
        href: ['https:', '', 'fonts.googleapis.com', 'css?family=' + google.families].join('/'),
      })
      // load({ google: { families: ['Lora'] } })
      load({ google: { families: ['Poppins:400,700'] } })
    </script>`
    const built = await still(
      site({ 'index.html': page(ARTICLE, loader), 'style.css': 'body { font-family: Poppins }' }),
    )
    expect(everything(built)).not.toContain('Lora override')
  })

  test('a face, a variable and its use in three files of a workspace package', async () => {
    const ui = writeFiles(createProject(), {
      '400.woff2': POPPINS,
      '700.woff2': POPPINS_BOLD,
      'index.js': 'import "./use.css"\nimport "./tokens.css"\nimport "./faces.css"',
      'faces.css': BRAND,
      'tokens.css': ':root { --x: "Brand" }',
      'use.css': 'body { font-family: var(--x) }',
    })
    const root = site({ 'main.js': 'import "ui"' })
    mkdirSync(join(root, 'node_modules'))
    symlinkSync(ui, join(root, 'node_modules/ui'))
    await still(root)
  })

  test('a value of a CSS module', async () => {
    await still(
      site({
        'main.js': 'import * as all from "./page.module.css"\ndocument.body.className = all.page',
        'page.module.css': `@value bodyFont: "Brand", sans-serif;\n${BRAND}.page { font-family: bodyFont }`,
      }),
    )
  })

  test('files that nothing imports change nothing', async () => {
    const root = site({
      'style.css': `${BRAND}:root { --x: "Brand" } p { font-family: var(--x), Roboto }`,
    })
    const before = everything(await build(root))
    writeFiles(root, {
      'vendor/old.css': `.x { color: var(--x) } ${face('Roboto', '../400.woff2')}`,
      'src/dead.js': `export default 'https://fonts.googleapis.com/css?family=Roboto'`,
      'old.html': '<link rel="stylesheet" href="https://fonts.googleapis.com/css?family=Roboto">',
    })
    expect(everything(await build(root))).toBe(before)
    expect(before).toContain('Brand override')
  })

  test('a stylesheet gets no override for a font that the site does not load', async () => {
    const style = 'p { font-family: system-ui, ".SFNSText-Regular", "Some Installed Font" }'
    const built = await build(site({ 'style.css': style }))
    expect([built.warnings, built.advice]).toEqual([[], []])
    expect(everything(built)).toContain('Some Installed Font')
    // A stylesheet in a script is edited before the site is known. It gets a name, and no faces.
    expect(everything(built)).not.toMatch(name.includes('style-loader') ? /@font-face/ : /override/)
  })

  test('a file, and a project, with a name beyond ASCII', async () => {
    const root = writeFiles(join(createProject(), 'Größe'), {
      'package.json': '{}',
      'public/Größe.woff2': POPPINS,
      'Maß.woff2': LORA,
      'main.js': 'import "./style.css"',
      'style.css': `${face('Brand', '/Größe.woff2')}${face('Text', './Maß.woff2')}p { font-family: Brand, Text }`,
    })
    const built = await build(root)
    expect(built.warnings).toEqual([])
    expect(everything(built)).toMatch(/Brand override.*Text override/)
  })

  // The rest does not depend on where the CSS ends up.
  if (name.includes('style-loader')) return

  test("a link that a page's own script adds", async () => {
    const script = `<script>${ADD_LINK}\nadd({ rel: 'stylesheet', href: '${GOOGLE}' })</script>`
    await still(
      site({ 'index.html': page(ARTICLE, script), 'style.css': 'body { font-family: Poppins }' }),
    )
  })

  test('a link that is preloaded, for a script to apply', async () => {
    const link = `<link rel="preload" as="style" href="${GOOGLE}" id="late">`
    await still(
      site({
        'index.html': page(ARTICLE, link),
        'main.js': 'import "./style.css"\nwindow.late.rel = "stylesheet"',
        'style.css': 'body { font-family: Poppins }',
      }),
    )
  })

  test("Google's icons, when they cannot be read, cast no doubt on other names", async () => {
    const link =
      '<link rel="stylesheet" href="https://fonts.googleapis.com/icon?family=Material+Icons">'
    const { css, warnings } = await build(
      site({
        'index.html': page('', link),
        'style.css': 'i { font-family: "Material Icons" } pre { font-family: "Fira Code" }',
      }),
    )
    expect([warnings, css.includes('override')]).toEqual([[], false])
  })

  test('a link for wide screens leaves a phone as it is', async () => {
    const link = `<link rel="stylesheet" href="${GOOGLE}" media="(min-width: 800px)">`
    const root = site({
      'index.html': page(ARTICLE, link),
      'style.css': 'body { font-family: Poppins, serif }',
    })
    await still(root, { viewport: { width: 820, height: 800 } })
    const pictures = []
    for (const options of [false, {}]) {
      const { out } = await build(root, options)
      const phone = { viewport: { width: 390, height: 800 }, screenshot: true, withoutFonts: true }
      pictures.push((await swapInFolder(browser, out, phone)).picture)
    }
    expect(pictures[0].equals(pictures[1])).toBe(true)
  })

  test("a server's template counts only for a family that is used and not declared", async () => {
    const link = family =>
      `<link href="https://fonts.bunny.net/css?family=${family}" rel="stylesheet">`
    const root = site({
      'resources/views/app.blade.php': `${link('poppins:400,700|oswald')} {{-- ${link('lora')} --}} @vite('main.js')`,
      'style.css': 'p { font-family: Poppins } q { font-family: Lora }',
    })
    const noPage =
      name === 'Vite'
        ? { build: { rollupOptions: { input: join(root, 'main.js') } } }
        : { html: false }
    const { css, warnings } = await build(root, {}, noPage)
    expect([...new Set(facesOf(css).map(({ family }) => family))]).toEqual(['Poppins override'])
    expect([valueOf(css, 'p'), valueOf(css, 'q'), warnings]).toEqual([
      'Poppins,Poppins override',
      'Lora',
      [],
    ])
  })

  test('editScripts and ignoreFamilies', async () => {
    const root = site({
      'style.css': BRAND,
      'main.js': 'import "./style.css"\nwindow.rules = css`body { font-family: Brand }`',
    })
    const unedited = await build(root, { editScripts: false })
    expect(readAll(unedited.out, /\.js$/)).not.toContain('override')
    expect(unedited.advice).toEqual([
      expect.stringMatching(/main\.js:2:\d+ .*"Brand", "Brand override".*\[stack-not-edited]/),
    ])
    const ignored = await build(root, { ignoreFamilies: ['brand'] })
    expect([everything(ignored).includes('override'), ignored.warnings]).toEqual([false, []])
  })

  test("a package's script is left alone", async () => {
    const built = await build(
      site({
        'node_modules/kit/index.js': 'window.kit = { fontFamily: "Brand, sans-serif" }',
        'style.css': `${BRAND}p { font-family: Brand }`,
        'main.js': 'import "./style.css"\nimport "kit"',
      }),
    )
    expect(readAll(built.out, /\.js$/)).not.toContain('override')
  })

  test.each([
    [
      'a stylesheet that cannot be read',
      {
        'index.html': page(
          '',
          '<link rel="stylesheet" href="https://use.typekit.net/abc1def.css">',
        ),
        'style.css': 'p { font-family: proxima-nova, Other, serif } b { font-family: Arial }',
      },
      /"proxima-nova".*use\.typekit\.net.*`external`/,
    ],
    [
      "Adobe's script",
      {
        'index.html': page('', '<script src="https://use.typekit.net/abc1def.js"></script>'),
        'style.css': 'p { font-family: proxima-nova }',
      },
      /"proxima-nova".*use\.typekit\.net.*`external`/,
    ],
    [
      'a near name',
      { 'style.css': '@import "@fontsource-variable/inter"; p { font-family: Inter }' },
      /names "Inter".*Write "Inter Variable"/,
    ],
    [
      'a family that only a library names',
      { 'main.js': 'import "@fontsource/poppins/400.css"' },
      /write "Poppins", "Poppins override"/,
    ],
    [
      "a library's missing file, whose family only an old build names",
      {
        'node_modules/kit/package.json': '{}',
        'node_modules/kit/kit.css': face('Kit Lost', '/lost.woff2'),
        'main.js': 'import "kit/kit.css"',
        'last-week/kit.css': face('Kit Lost', '/lost.woff2'),
      },
      /Cannot fit "Kit Lost".*\[font-not-found]/,
    ],
  ])('%s gets advice, and passes under strict', async (_, files, message) => {
    const { warnings, advice } = await build(site(files), { strict: true })
    expect([warnings, advice]).toEqual([[], [expect.stringMatching(message)]])
  })

  test.each([
    ['an imported stylesheet', { 'style.css': '@import "./part.css";' }, 'part.css'],
    ['a Sass partial', { 'main.js': 'import "./a.scss"', 'a.scss': '@use "part";' }, '_part.scss'],
  ])('a missing file in %s is a warning, though no stack names it', async (_, files, part) => {
    const { warnings } = await build(site({ ...files, [part]: face('Own Lost', '/lost.woff2') }))
    expect(warnings).toEqual([expect.stringMatching(/part\.s?css:1:1 Cannot fit "Own Lost"/)])
  })

  test.each([
    [
      'a link whose families a script works out',
      {
        'main.js':
          'import "./style.css"\nwindow.url = `//fonts.bunny.net/css?family=${window.font}`',
        'style.css': 'p { font-family: Poppins }',
      },
      /main\.js:2:\d+ Cannot fit "Poppins".*`external`.*\[computed-font]/,
    ],
    [
      'a missing file that the database stands in for',
      { 'style.css': `${face('Lora', '/gone.woff2')}p { font-family: Lora }` },
      /"Lora" was fitted from the database.*gone\.woff2/,
    ],
    [
      'a face whose URL a script works out',
      {
        'main.js': `${ADD_STYLE}\ncss\`@font-face { font-family: Own; src: url(\${location.hash}) } p { font-family: Own }\``,
      },
      /"Own".*main\.js.*`external`/,
    ],
  ])('%s gets one warning, and fails under strict', async (_, files, message) => {
    const root = site(files)
    expect((await build(root)).warnings).toEqual([expect.stringMatching(message)])
    await expect(build(root, { strict: true })).rejects.toThrow(message)
  })

  test('mathematics, icons and what a library never uses get no warning', async () => {
    const { css, warnings } = await build(
      site({
        'node_modules/kit/kit.css':
          face('Kit Serif', './serif.woff2') + face('Kit Lost', '/lost.woff2'),
        'node_modules/kit/serif.woff2': LORA,
        'node_modules/kit/package.json': '{}',
        'main.js':
          'import "katex/dist/katex.css"\nimport "kit/kit.css"\nimport "@fontsource/material-icons/400.css"',
      }),
    )
    expect(warnings).toEqual([])
    expect(css).toContain('Kit Lost')
    expect(css).not.toMatch(/(?:KaTeX_\w+|Icons) override/)
  })

  test('the report lists what was warned of, and says when there is no font', async () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {})
    await build(site({ 'style.css': BRAND }), { report: true })
    await build(site({ 'style.css': 'p { color: teal }' }), { report: true })
    const printed = log.mock.calls.map(([text]) => text)
    log.mockRestore()
    expect(printed).toEqual([
      expect.stringMatching(/Brand +file .* no stack names/),
      expect.stringContaining('No web font was found'),
    ])
  })
})

describe('under Vite, a public font whose URL lacks its slash', () => {
  const css = url => `${face('Own', url)}p { font-family: Own }`
  async function adviceOn(files, config) {
    const root = site({ 'public/fonts/own.woff2': LORA, ...files })
    return (await buildWithVite(root, { strict: true }, config)).advice
  }

  test.each(['fonts/own.woff2', './fonts/own.woff2'])('gets advice for %s', async url => {
    expect(await adviceOn({ 'style.css': css(url) })).toEqual([
      expect.stringMatching(
        /style\.css:1:1 "Own" .* Write \/fonts\/own\.woff2\. \[url-lacks-slash]/,
      ),
    ])
  })

  test('gets none where the browser will find it', async () => {
    const relative = css('fonts/own.woff2')
    const pageWith = head => ({ 'index.html': `<!doctype html><head>${head}</head><p>Text</p>` })
    const link = pageWith('<link rel="stylesheet" href="/own.css">')
    expect([
      await adviceOn({ 'style.css': css('/fonts/own.woff2') }),
      await adviceOn({ 'style.css': relative }, { build: { assetsDir: '' } }),
      await adviceOn(pageWith(`<style>${relative}</style>`)),
      await adviceOn({ ...link, 'public/own.css': relative }),
    ]).toEqual([[], [], [], []])
  })
})

describe('the names of files', () => {
  const addLink = {
    name: 'link',
    transformIndexHtml: html =>
      html.replace('</head>', `<link rel="stylesheet" href="${GOOGLE}"></head>`),
  }
  const LAZY = {
    'main.js': 'import("./lazy.js")',
    'lazy.js': 'import "./style.css"\nwindow.lazy = 1',
  }

  /** Files of the same name must hold the same bytes, or a cache would serve the wrong one. */
  async function expectHonestNames(builds) {
    const contents = new Map()
    for (const build of builds) {
      const { out } = await build()
      for (const file of filesIn(out, /\.(?:css|js)$/)) {
        const text = readFileSync(join(out, file), 'utf8')
        expect(contents.get(file) ?? text, file).toBe(text)
        contents.set(file, text)
      }
    }
  }

  test('Vite, with a link that another plugin adds to the page', async () => {
    const root = site({ ...LAZY, 'style.css': 'body { font-family: Poppins }' })
    const build = options =>
      buildWithVite(root, options, { plugins: [addLink], build: { manifest: true } })
    const { out } = await expectStill(browser, build)
    const manifest = Object.values(
      JSON.parse(readFileSync(join(out, '.vite/manifest.json'), 'utf8')),
    )
    const listed = manifest.flatMap(({ file, css = [] }) => [file, ...css])
    expect(listed.filter(file => !existsSync(join(out, file)))).toEqual([])
  })

  test('Vite, with a stylesheet that another plugin has emitted and named', async () => {
    const root = site({ 'style.css': BRAND })
    let reference
    const emitter = {
      name: 'emitter',
      buildStart() {
        reference = this.emitFile({
          type: 'asset',
          name: 'extra.css',
          source: 'body { font-family: Brand }',
        })
      },
      transformIndexHtml: (_, { bundle }) => {
        const href = `/${Object.keys(bundle).find(file => basename(file).startsWith('extra'))}`
        return reference && [{ tag: 'link', attrs: { rel: 'stylesheet', href } }]
      },
    }
    const build = options => buildWithVite(root, options, { plugins: [emitter] })
    const named = filesIn((await build(false)).out, /extra/)
    expect(filesIn((await expectStill(browser, build)).out, /extra/)).toEqual(named)
  })

  test.each([true, false])('webpack, with realContentHash %s', async realContentHash => {
    const root = site({
      ...LAZY,
      'main.js': `${LAZY['main.js']}\n${ADD_STYLE};css\`h1 { font-family: Brand }\``,
      'style.css': `${BRAND}body { font-family: Brand }`,
    })
    const settings = {
      output: { filename: '[name].[contenthash].js' },
      optimization: { minimize: true, realContentHash },
    }
    const build = options => buildWithWebpack(root, options, settings)
    await expectStill(browser, build)
    const named = { overrideName: family => `${family} 2` }
    await expectHonestNames(
      [false, {}, { fit: 'simple' }, named].map(options => () => build(options)),
    )
  })
})

test('Vite gives each page the faces of its own links, and edits the public folder', async () => {
  const root = site({
    'index.html': page(ARTICLE, `<link rel="stylesheet" href="${GOOGLE}">`),
    'other.html': page(ARTICLE),
    'style.css': 'body { font-family: Poppins, serif }',
    'public/about.html': `<link rel="stylesheet" href="about.css">`,
    'public/about.css': `${face('Text', 'text.woff2')}p { font-family: Text }`,
    'public/unused.css': face('Lost', 'lost.woff2'),
    'public/text.woff2': LORA,
  })
  const input = ['index.html', 'other.html'].map(file => join(root, file))
  const build = options => buildWithVite(root, options, { build: { rollupOptions: { input } } })
  const { out } = await expectStill(browser, build)
  expect(readAll(out, /^other\.html$|assets.(?!steadyfont).*css$/)).not.toMatch(
    /@font-face|steadyfont-/,
  )
  const about = readAll(out, /^about\.css$/)
  expect([valueOf(about, 'p'), Boolean(faceFor(about, 'e', { family: 'Text' }))]).toEqual([
    'Text,Text override',
    true,
  ])
})

test('a stack in a script that webpack wraps in eval', async () => {
  const root = site({
    'style.css': BRAND,
    'main.js': `import "./style.css"\n${ADD_STYLE};css\`body { font-family: 'Brand', serif }\``,
  })
  await expectStill(browser, options =>
    buildWithWebpack(root, options, { devtool: 'eval', styleLoader: true }),
  )
})

test('Vite fits each public stylesheet that a script may pick, and no other', async () => {
  const theme = `${face('Text', '/text.woff2')}p { font-family: Text }`
  const picked = ['themes/dark/theme.css', 'themes/light/theme.css', 'skins/a.min.css']
  const others = ['themes/dark/print.css', 'other/dark/theme.css', 'skins/a.css', 'loose.css']
  const root = site({
    'index.html': '<link rel="stylesheet"><script type="module" src="/main.js"></script>',
    'main.js': `const [link, name] = [document.querySelector('link'), location.hash]
      link.href = \`/themes/\${name}/theme.css\`
      link.href = window.base + '/skins/' + name + '.min.css'
      link.title = \`\${name}.css\``,
    'public/text.woff2': LORA,
    ...Object.fromEntries([...picked, ...others].map(name => [`public/${name}`, theme])),
  })
  const { out } = await buildWithVite(root)
  const isFitted = name => readFileSync(join(out, name), 'utf8').includes('Text override')
  expect([...picked, ...others].filter(isFitted)).toEqual(picked)
})
