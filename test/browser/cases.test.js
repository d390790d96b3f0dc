// The inputs that break font-fallback tools, through each bundler.
import { pathToFileURL } from 'node:url'
import tailwind from '@tailwindcss/vite'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { buildWithVite, buildWithWebpack, page } from '../support/bundlers.js'
import { face, faceFor, facesOf, using, valueOf } from '../support/css.js'
import {
  anonymous,
  fontsource,
  LORA,
  packageFile,
  POPPINS,
  POPPINS_BOLD,
  POPPINS_ITALIC,
  variable,
} from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject } from '../support/project.js'

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

async function buildWithStyleLoader(root, options, settings) {
  const result = await buildWithWebpack(root, options, { ...settings, styleLoader: true })
  const tab = await browser.newPage()
  await tab.goto(pathToFileURL(`${result.out}/index.html`).href)
  const css = (await tab.locator('head > style').allTextContents()).join('\n')
  await tab.close()
  return { ...result, css }
}

const BUNDLERS = {
  Vite: buildWithVite,
  'Vite with Lightning CSS': (root, options, config) =>
    buildWithVite(root, options, { ...config, css: { transformer: 'lightningcss' } }),
  webpack: buildWithWebpack,
  'webpack with style-loader': buildWithStyleLoader,
  Rspack: (root, options) => buildWithWebpack(root, options, { rspack: true }),
  'Rspack with style-loader': (root, options) =>
    buildWithStyleLoader(root, options, { rspack: true }),
}

const BRAND = face('Brand', './brand.woff2')
const GOOGLE =
  'https://fonts.googleapis.com/css2?family=Work+Sans:ital,wght@0,400;0,700;1,400&family=Lora'

describe.each(Object.keys(BUNDLERS))('%s', name => {
  /** Imports the stylesheets at the top of `files` in their order, leaving out partials. */
  function build(files, options, config) {
    const imports = Object.keys(files)
      .filter(file => /^[^_/]+\.(?:s?css|less)$/.test(file))
      .map(file => `import './${file}'\n`)
      .join('')
    return BUNDLERS[name](
      createProject({ 'brand.woff2': POPPINS, 'main.js': imports, ...files }),
      options,
      config,
    )
  }

  test('stacks in every form', async () => {
    const { css, warnings } = await build({
      'fonts.css': BRAND + face('Brand Sans', './brand.woff2'),
      'style.css': `
        .double { font-family: "Brand Sans" } .bare { font-family: Brand Sans } .escaped { font-family: Brand\\ Sans } .upper { font-family: BRAND SANS }
        .shorthand { font: italic bold 1em/1.4 Brand, serif }
        .property { --anything: "Brand", sans-serif }
        .default { font-family: var(--unset, "Brand", serif) }
        @layer base { @media (min-width: 1px) { .outer { .nested { font-family: Brand, serif !important } } } }
        .second { font-family: "Hiragino Sans", "Brand", "Brand Sans", serif }
        .done { font-family: "Brand", "Brand override", serif }
        .others { --font-weight: bold; --font-features: "cv02", "cv03"; font-family: inherit }
        .system { font-family: Arial, serif }`,
    })
    for (const selector of ['.double', '.bare', '.escaped']) {
      expect(valueOf(css, selector)).toBe('Brand Sans,Brand Sans override')
    }
    expect(valueOf(css, '.upper')).toBe('BRAND SANS,Brand Sans override')
    expect(valueOf(css, '.shorthand', 'font').replace(' / ', '/')).toBe(
      'italic bold 1em/1.4 Brand,Brand override,serif',
    )
    expect(valueOf(css, '.property', '--anything')).toBe('Brand,Brand override,sans-serif')
    expect(valueOf(css, '.default')).toBe('var(--unset,Brand,Brand override,serif)')
    expect(valueOf(css, '.nested')).toBe('Brand,Brand override,serif')
    expect(valueOf(css, '.second')).toBe(
      'Hiragino Sans,Brand,Brand override,Brand Sans,Brand Sans override,serif',
    )
    expect(valueOf(css, '.done')).toBe('Brand,Brand override,serif')
    expect(
      ['--font-weight', '--font-features', 'font-family'].map(property =>
        valueOf(css, '.others', property),
      ),
    ).toEqual(['bold', 'cv02,cv03', 'inherit'])
    expect(valueOf(css, '.system')).toBe('Arial,serif')
    expect(faceFor(css, 'e', { family: 'Brand Sans' }).ascent).toBeCloseTo(1.05, 2)
    expect(warnings).toEqual([])
  })

  test.each(['before', 'after'])(
    'a lone name in a custom property, with the face imported %s it',
    async order => {
      const files = [
        ['fonts.css', BRAND],
        [
          'tokens.css',
          '.tokens { --text: "Brand"; --label: "Brand" } .badge::after { content: var(--label) }',
        ],
      ]
      const { css } = await build(Object.fromEntries(order === 'before' ? files : files.reverse()))
      expect(valueOf(css, '.tokens', '--text')).toBe('Brand,Brand override')
      expect(valueOf(css, '.tokens', '--label')).toBe('Brand')
    },
  )

  test('Sass and Less', async () => {
    const { css, warnings } = await build({
      '_fonts.scss': `// it's a partial\n$brand: "Brand";\n@mixin face($name) { @font-face { font-family: $name; src: url(./brand.woff2) } }`,
      'a.scss':
        '@use "fonts";\n@include fonts.face(fonts.$brand);\n.sass { font-family: fonts.$brand, serif; --text: "#{fonts.$brand}"; } .use { font-family: var(--text) }',
      'b.less':
        '// a comment\n@name: "Other";\n@font-face { font-family: @name; src: url(./brand.woff2) }\n.mixin() { font: 1em @name, serif }\n.less { .mixin() }',
    })
    expect(valueOf(css, '.sass')).toBe('Brand,Brand override,serif')
    expect(valueOf(css, '.sass', '--text')).toBe('Brand,Brand override')
    expect(valueOf(css, '.less', 'font')).toBe('1em Other,Other override,serif')
    expect(
      [faceFor(css), faceFor(css, 'e', { family: 'Other' })].map(found => found.ascent.toFixed(2)),
    ).toEqual(['1.05', '1.05'])
    expect(warnings).toEqual([])
  })

  test('a Tailwind 3 config, and PostCSS still runs on imports', async ({ skip }) => {
    skip(name.includes('Lightning'), 'with Lightning CSS, Vite runs no PostCSS plugins')
    const { css } = await build({
      'postcss.config.cjs':
        'module.exports = { plugins: [require("tailwindcss3")({ content: [{ raw: "font-sans" }], theme: { fontFamily: { sans: ["Brand", "sans-serif"] } } })] }',
      'parts/utilities.css': '@tailwind utilities;',
      'style.css': `@import "./parts/utilities.css";\n${BRAND}`,
    })
    expect(valueOf(css, '.font-sans')).toBe('Brand,Brand override,sans-serif')
    expect(faceFor(css)).toBeDefined()
  })

  test('a Tailwind 4 theme', async () => {
    const { css } = await build(
      {
        ...(!name.startsWith('Vite') && {
          'postcss.config.cjs': 'module.exports = { plugins: { "@tailwindcss/postcss": {} } }',
        }),
        'style.css': `@import "tailwindcss" source(none);\n@source inline("font-display");\n${BRAND}@theme { --font-display: "Brand"; }`,
      },
      undefined,
      name.startsWith('Vite') ? { plugins: [tailwind()] } : {},
    )
    expect(valueOf(css, ':root', '--font-display')).toBe('Brand,Brand override')
    expect(faceFor(css)).toBeDefined()
  })

  test('files are found wherever they are', async () => {
    const { css, warnings } = await build({
      'public/fonts/a b.woff2': POPPINS,
      'src/fonts/aliased.woff2': POPPINS,
      'one/same.woff2': POPPINS,
      'two/same.woff2': LORA,
      'old.eot': packageFile('font-awesome/fonts/fontawesome-webfont.eot'),
      'misnamed.ttf': POPPINS,
      'style.css': [
        face('Public', '/fonts/a%20b.woff2'),
        face('Queried', '"/fonts/a b.woff2?v=3#x"'),
        face('Aliased', '@/fonts/aliased.woff2'),
        face('Packaged', '@fontsource/poppins/files/poppins-latin-400-normal.woff2'),
        face('Embedded', `data:font/woff2;base64,${POPPINS.toString('base64')}`),
        face('One', './one/same.woff2'),
        face('Two', './two/same.woff2'),
        face('Misnamed', './misnamed.ttf'),
        using('Public', 'Queried', 'Aliased', 'Packaged', 'Embedded'),
        using('One', 'Two', 'Misnamed', 'Bulletproof'),
        '@font-face { font-family: Bulletproof; src: url(./old.eot); src: local("Nope"), url("./old.eot?#iefix") format("embedded-opentype"), url("./brand.woff2?v=3#x") format("woff2") }',
      ].join(''),
    })
    expect(warnings).toEqual([])
    for (const family of [
      'Public',
      'Queried',
      'Aliased',
      'Packaged',
      'Embedded',
      'One',
      'Misnamed',
      'Bulletproof',
    ]) {
      expect(faceFor(css, 'e', { family })?.ascent, family).toBeCloseTo(1.05, 2)
    }
    expect(faceFor(css, 'e', { family: 'Two' }).ascent).toBeCloseTo(1.006, 2)
  })

  test('a Fontsource stylesheet has each script measured, and no face twice', async () => {
    const { css, warnings } = await build({
      'style.css': '@import "@fontsource/inter/400.css";\n.text { font-family: Inter }',
    })
    const faces = facesOf(css, 'Inter override')
    expect(new Set(faces.map(found => found.text)).size).toBe(faces.length)
    for (const character of 'eEж0λłạ') {
      expect(faceFor(css, character, { family: 'Inter' }).locals[0], character).toBe('Arial')
    }
    expect(
      new Set([...'eжλ'].map(character => faceFor(css, character, { family: 'Inter' }).scale)).size,
    ).toBeGreaterThan(1)
    expect(warnings).toEqual([])
  })

  test('weights, styles, platforms and kinds of font', async () => {
    const { css, warnings } = await build({
      'bold.woff2': POPPINS_BOLD,
      'italic.woff2': POPPINS_ITALIC,
      'thin-default.woff2': variable('raleway'),
      'static.woff2': fontsource('raleway'),
      'serif.ttf': await anonymous(LORA),
      'mono.ttf': await anonymous(fontsource('jetbrains-mono')),
      'pictures.woff2': fontsource('material-icons'),
      'faces.woff2': fontsource('noto-emoji', '2-400-normal'),
      'style.css':
        BRAND +
        face('Brand', './bold.woff2', 'font-weight: 700') +
        face('Brand', './italic.woff2', 'font-style: italic') +
        face('Varied', './thin-default.woff2', 'font-weight: 100 900') +
        face('Static', './static.woff2') +
        face('Book', './serif.ttf') +
        face('Code', './mono.ttf') +
        face('Pictures', './pictures.woff2') +
        face('Faces', './faces.woff2') +
        face('Adjusted', './brand.woff2', 'size-adjust: 120%; ascent-override: 80%') +
        using('Brand', 'Varied', 'Static', 'Book', 'Code', 'Adjusted'),
    })
    expect(faceFor(css, 'e', { weight: 700 }).locals).toEqual(
      expect.arrayContaining(['Arial Bold', 'Arial-BoldMT', 'Liberation Sans Bold']),
    )
    expect(faceFor(css, 'e', { style: 'italic' }).locals).toEqual(
      expect.arrayContaining(['Arial Italic', 'Arial-ItalicMT']),
    )
    expect(facesOf(css, 'Brand override').flatMap(found => found.locals)).toEqual(
      expect.arrayContaining(['Roboto', 'Roboto-Bold', 'Liberation Sans']),
    )
    expect(faceFor(css, 'e', { family: 'Varied' }).scale).toBeCloseTo(
      faceFor(css, 'e', { family: 'Static' }).scale,
      2,
    )
    expect(faceFor(css, 'e', { family: 'Varied', weight: 700 }).locals).toContain('Arial Bold')
    expect(faceFor(css, 'e', { family: 'Book' }).locals).toContain('Times New Roman')
    expect(faceFor(css, 'e', { family: 'Code' }).locals).toContain('Courier New')
    expect([...facesOf(css, 'Pictures override'), ...facesOf(css, 'Faces override')]).toEqual([])
    const adjusted = faceFor(css, 'e', { family: 'Adjusted' })
    expect(
      [adjusted.scale / faceFor(css).scale, adjusted.ascent, adjusted.descent].map(value =>
        value.toFixed(2),
      ),
    ).toEqual(['1.20', '0.96', '0.42'])
    expect(warnings).toEqual([])
  })

  test('a Google Fonts import is fitted from the database, and stays first', async () => {
    const { css, warnings } = await build({
      'style.css': `@import url("${GOOGLE}");\n.text { font-family: "Work Sans", Lora, serif }`,
    })
    expect(css.trimStart()).toMatch(/^@import/)
    expect(valueOf(css, '.text')).toBe('Work Sans,Work Sans override,Lora,Lora override,serif')
    expect(faceFor(css, 'e', { family: 'Work Sans', weight: 700 }).locals).toContain('Arial Bold')
    expect(faceFor(css, 'e', { family: 'Work Sans', style: 'italic' }).locals).toContain(
      'Arial Italic',
    )
    expect(faceFor(css, 'e', { family: 'Lora' }).locals).toContain('Times New Roman')
    expect(warnings).toEqual([])
  })

  test('with inlineRules, a Google Fonts link is fitted in its own page', async () => {
    const { css, html } = await build(
      {
        'index.html': page(
          '<p style="font-family: Lora, serif">',
          `<link rel="stylesheet" href="${GOOGLE.replace('&', '&amp;')}">`,
        ),
        'style.css': '.text { --body: "Lora"; font-family: "Work Sans", serif }',
      },
      { inlineRules: true },
    )
    const inline = /<style>([^]*?)<\/style>/.exec(html)[1]
    expect(new Set(facesOf(inline).map(found => found.family))).toEqual(
      new Set(['Work Sans override', 'Lora override']),
    )
    expect(html).toContain('style="font-family: Lora, &quot;Lora override&quot;, serif"')
    expect([valueOf(css, '.text'), valueOf(css, '.text', '--body')]).toEqual([
      'Work Sans,Work Sans override,serif',
      'Lora,Lora override',
    ])
  })

  const DAMAGED = {
    'cut.woff2': POPPINS.subarray(0, 5000),
    'public/empty.woff2': '',
    'style.css':
      '@font-face { font-family: Second; src: url(./cut.woff2), url(./brand.woff2) }' +
      face('Lora', './cut.woff2') +
      face('Cut', './cut.woff2') +
      face('Empty', '/empty.woff2') +
      face('Lost', '/fonts/missing.woff2'),
    'again.css': face('Lost', '/fonts/missing.woff2') + using('Second'),
  }

  test('a bad file gives way to the next source, then the database, then one warning', async () => {
    const { css, warnings } = await build(DAMAGED)
    expect(faceFor(css, 'e', { family: 'Second' }).ascent).toBeCloseTo(1.05, 2)
    expect(faceFor(css, 'e', { family: 'Lora' }).ascent).toBeCloseTo(1.006, 2)
    expect(
      warnings.toSorted((a, b) => /"\w+"/.exec(a)[0].localeCompare(/"\w+"/.exec(b)[0])),
    ).toEqual([
      expect.stringMatching(/"Cut".*cut\.woff2: the file is damaged.*Replace it/),
      expect.stringMatching(/"Empty".*empty\.woff2: the file is empty.*Replace it/),
      expect.stringMatching(/"Lora" was fitted from the database.*cut\.woff2.*Replace it/),
      expect.stringMatching(/"Lost".*missing\.woff2: the file was not found.*resolvePath/),
    ])
  })

  test('strict makes a warning fail the build', async () => {
    await expect(build(DAMAGED, { strict: true })).rejects.toThrow('Cannot fit')
  })

  test('an external font is fitted once, however many stylesheets use it', async () => {
    const { css } = await build(
      { 'a.css': '.a { font-family: Roboto, Inter }', 'b.css': '.b { font-family: Inter, Brand }' },
      { external: ['Inter', { family: 'Brand', src: './brand.woff2' }] },
    )
    expect(valueOf(css, '.b')).toBe('Inter,Inter override,Brand,Brand override')
    expect(faceFor(css).ascent).toBeCloseTo(1.05, 2)
    const faces = facesOf(css, 'Inter override').map(found => found.text)
    // style-loader makes an element of each stylesheet, and each must stand alone.
    expect(faces.length).toBe(new Set(faces).size * (name.includes('style-loader') ? 2 : 1))
    expect(faces.length).toBeGreaterThan(0)
  })
})
