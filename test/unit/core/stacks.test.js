import fc from 'fast-check'
import postcss from 'postcss'
import { describe, expect, test } from 'vitest'
import { transformCss } from '../../../src/entries/index.ts'
import { createBuild } from '../../../src/core/drivers/build.ts'
import { fitFile } from '../../../src/core/drivers/one-file.ts'
import { fitSite } from '../../../src/core/drivers/whole-site.ts'
import { applyEdits } from '../../../src/common/edits.ts'
import { quote, readTokens } from '../../../src/scan/css/tokens.ts'
import { face, facesOf } from '../../support/css.js'
import { POPPINS } from '../../support/fonts.js'
import { createProject } from '../../support/project.js'

const root = createProject({ 'brand.woff2': POPPINS })
const BRAND = face('Brand', './brand.woff2')
const ADDED = ', "Brand override"'
const withoutFaces = css =>
  css
    .replace(/\r?\n@font-face\{font-family:"[^\n]*?line-gap-override:[\d.]+%\}/g, '')
    .replace(/\r?\n@media \(min-width:calc\(\(1ch[^{]*\{\}/g, '')
const rewrite = async css =>
  withoutFaces((await transformCss(BRAND + css, { root })).css).slice(BRAND.length)

/** As a host that shows one file at a time does it, or `alone` as one that has no other. */
async function editOne(text, project, { kind = 'css', alone } = {}) {
  const file = `${project}/a.${kind}`
  const document = { id: file, kind, text, origin: { file } }
  const build = createBuild({}, { root: project, isAlone: alone })
  if (alone) return applyEdits(text, (await fitSite(build, [document]))(document))
  return applyEdits(text, (await fitFile(build, document, {})).edits)
}

// ^ marks where the override belongs.
test.each([
  'a{FONT-FAMILY:brand^}',
  'a{font-family/**/:/*,*/Brand^/*;*/,serif}',
  "a{font-family:'Br\\61nd'^!important}",
  'a{font-family:Brand^,Brand}',
  'a{font:12px"Brand"^}',
  'a{font:700 medium Brand^}',
  'a{font:oblique 10deg 1em/normal Brand^,serif}',
  'a{font:0/0 Brand^}',
  'a{font:clamp(1rem,2vw,2rem)/calc(1em + 2px) Brand^}',
  'a{font:var(--weight) var(--size)/var(--leading, normal) Brand^}',
  'a{font:1em var(--text,Brand^)}',
  'a{font:var(--body,1em Brand^,serif)}',
  'a{font-family:var(--a,var(--b,Brand^)),serif}',
  'a{font-family:var(--first),Brand^}',
  'a{--heading:700 2rem/1.2 Brand^,serif}',
  'a{--a:Brand^;--b:var(--a);font-family:var(--b)}',
  'a{--a:var(--b);--b:var(--a,"Brand"^);font:1em var(--a)}',
  '@property --text{syntax:"*";inherits:true;initial-value:"Brand"^,serif}',
  '@page{@top-left{font-family:Brand^}}',
  '@keyframes k{to{font-family:Brand^}}',
  '@scope(.a){:scope{font-family:Brand^}}',
  'a{b:hover{color:red}font-family:Brand^}',
  'a[title="}"]{background:url(x;{\'y);font-family:Brand^}',
  'a{content:"\\"";font-family:Brand^}',
  '}a{font-family:Brand^',
  'a{color:"broken\n;font-family:Brand^}',
  'a{content:"Brand";grid-area:Brand;animation:1s Brand}',
  'a{font:Brand;font:caption;font:1em/Brand}',
  'a{font-family:Brand Two,"Brand "}',
  'a{font-family:Brand,,serif}',
  'a{font-family:"Brand',
  'a{/* font-family:Brand */}',
  'a{--accent:brand;--border:1px solid}',
  'a{--name:"Brand";content:var(--name);font-family:var(--name)}',
  'a{--stem:Brand;font-family:var(--stem) Display}',
  'a{--theme:"Brand"}@container style(--theme:"Brand"){b{color:red}}',
  '@property --s{syntax:"<string>";inherits:true;initial-value:"Brand"}',
  'a{--mixin:{font-family:Brand}}',
  '@supports(font-family:Brand){a{color:red}}',
  '@font-palette-values --p{font-family:Brand}',
  '@font-feature-values Brand{@styleset{nice:1}}',
  'a{font-family:Brand,serif,"brand OVERRIDE"}',
  'a{font-family:Undeclared,serif}',
])('%j', async marked => {
  expect(await rewrite(marked.replaceAll('^', ''))).toBe(marked.replaceAll('^', ADDED))
})

describe('with other stylesheets out of sight', () => {
  function partial(css, files = {}) {
    const used = Object.keys(files).filter(file => !/^dist|json$/.test(file))
    const main = used.map(
      file =>
        `import '${file.replace(/^(?:node_modules\/|(?=.))/, match => (match ? '' : './'))}'\n`,
    )
    return editOne(css, createProject({ ...files, 'main.js': main.join('') }))
  }
  const SYSTEM =
    'a{font-family:system-ui,-apple-system,"Segoe UI",Roboto,"Helvetica Neue","Noto Sans",Arial,sans-serif,"Apple Color Emoji"}'

  test('an unknown name gets an override, and a system stack does not', async () => {
    expect(await partial('a{font-family:Brand,serif}')).toBe(`a{font-family:Brand${ADDED},serif}`)
    expect(await partial(SYSTEM)).toBe(SYSTEM)
  })

  test('a system name counts once the project declares or installs it', async () => {
    expect(await partial(SYSTEM, { 'src/fonts.scss': face('Roboto', 'r.woff2') })).toContain(
      'Roboto, "Roboto override"',
    )
    const installed = {
      'package.json': '{"dependencies":{"@fontsource/roboto":"5"}}',
      'node_modules/@fontsource/roboto/index.css': face('Roboto', 'r.woff2'),
    }
    expect(await partial(SYSTEM, installed)).toContain('Roboto, "Roboto override"')
  })

  test('earlier build output is not taken for source', async () => {
    expect(await partial(SYSTEM, { 'dist/old.css': face('Roboto', 'r.woff2') })).toBe(SYSTEM)
  })

  test("a property's uses are looked for in components", async () => {
    expect(
      await partial('a{--x:"Brand"}', { 'A.vue': '<style>p{font-family:var(--x)}</style>' }),
    ).toContain(ADDED)
    expect(
      await partial('a{--x:"Brand"}', {
        'fonts.css': BRAND,
        'A.svelte': '<style>p::after{content:var(--x)}</style>',
      }),
    ).toBe('a{--x:"Brand"}')
  })

  test("the override goes ahead of next/font's fallback, which stays", async () => {
    const css = `${face('Inter', '/_next/static/media/a-s.p.woff2')}@font-face{font-family:"Inter Fallback";src:local("Arial");size-adjust:107%}a{font-family:Inter,"Inter Fallback"}`
    expect(withoutFaces(await partial(css))).toBe(
      css.replace('{font-family:Inter,', '$& "Inter override",'),
    )
  })
})

describe('where the faces go', () => {
  const GOOGLE = '"https://fonts.googleapis.com/css?family=Lora"'
  const parents = async css => {
    const found = new Set()
    postcss.parse((await transformCss(css, { root })).css).walkAtRules('font-face', rule => {
      const { name, params } = /1ch/.test(rule.parent.params) ? rule.parent.parent : rule.parent
      if (/override/.test(rule)) found.add(`${name} ${params}`)
    })
    return [...found]
  }

  test('under the same condition as the font', async () => {
    expect(await parents(`@media print{${BRAND}}`)).toEqual(['media print'])
    expect(await parents(`@import ${GOOGLE} layer(x) (min-width: 40em);`)).toEqual([
      'media (min-width: 40em)',
    ])
    expect(await parents(`@import ${GOOGLE} supports(display: grid);`)).toEqual([
      'supports (display: grid)',
    ])
  })

  test.each([
    `@charset "utf-8";@import ${GOOGLE};@layer a;@import "b.css";@namespace svg url(x);a{}`,
    `@import ${GOOGLE}`,
  ])('after the preamble of %j', async css => {
    const names = postcss
      .parse((await transformCss(css, { root })).css)
      .nodes.map(node => node.name)
    expect(names.indexOf('font-face')).toBe(
      Math.max(names.lastIndexOf('import'), names.lastIndexOf('namespace')) + 1,
    )
  })

  test('nowhere, for a weight that the author has an override for', async () => {
    const own = '@font-face{font-family:"Brand override";src:local(Arial);font-weight:400}'
    const { css } = await transformCss(
      BRAND + face('Brand', './brand.woff2', 'font-weight:700') + own,
      { root },
    )
    expect(facesOf(css, 'Brand override').filter(found => found.hasWeight(400))).toHaveLength(1)
    expect(
      facesOf(css, 'Brand override').filter(found => found.hasWeight(700)).length,
    ).toBeGreaterThan(0)
  })

  test("with the file's own line ends, after its byte order mark", async () => {
    const { css } = await transformCss('\uFEFFa{font-family:Lora}\r\n', {
      root,
      external: ['Lora'],
    })
    expect(css).toMatch(/^\uFEFF\r\n@font-face/)
    expect(css).not.toMatch(/[^\r]\n/)
  })
})

test('CSS that nests too deeply passes through with one warning', async () => {
  for (const opener of ['a{', 'a{font-family:var(--x,', '(']) {
    const input = BRAND + opener.repeat(100_000)
    const { css, warnings } = await transformCss(input, { root, from: 'deep.css' })
    expect(css === input).toBe(true)
    expect(warnings).toMatchObject([
      { file: expect.stringMatching(/deep\.css$/), message: expect.stringContaining('256 levels') },
    ])
  }
})

describe('HTML', () => {
  const LINK = '<link rel=stylesheet href="https://fonts.bunny.net/css?family=work-sans:400,700i">'
  const edit = html => editOne(html, root, { kind: 'html', alone: true })

  test('links get their faces once', async () => {
    const once = await edit(LINK.replace('<link', '<LINK nonce="n0"'))
    expect(once).toMatch(/700i"><style nonce="n0">\n@font-face\{font-family:"Work Sans override"/)
    expect(await edit(once)).toBe(once)
  })

  test.each([
    `<!-- ${LINK} -->`,
    `<script>'${LINK}'</script>`,
    `<textarea>${LINK}</textarea>`,
    LINK.replace('stylesheet', 'preconnect'),
    '<p title="font-family:Brand">',
  ])('%s is left alone', async html => {
    expect(await edit(html)).toBe(html)
  })

  test('style elements and attributes', async () => {
    expect(
      withoutFaces(
        await edit(
          `<style>${BRAND}a{font-family:Brand}</style><p style="font-family:&quot;Brand&quot;,serif">`,
        ),
      ),
    ).toBe(
      `<style>${BRAND}a{font-family:Brand${ADDED}}</style><p style="font-family:&quot;Brand&quot;, &quot;Brand override&quot;,serif">`,
    )
  })
})

describe('properties', () => {
  const SEEDED = { seed: 20261221, numRuns: 400 }
  const fragments = fc.constantFrom(
    BRAND,
    'a{',
    '}',
    ';',
    'font-family:',
    'font:1em ',
    '--x:',
    'Brand',
    '"Brand"',
    'Other',
    'serif',
    ',',
    ' ',
    '\n',
    'var(--x',
    'var(--y,',
    ')',
    '(',
    '"',
    "'",
    '\\',
    '/*',
    '*/',
    'url(',
    '@media x{',
    '!important',
    '@font-face{',
    'é',
    'a{font-family:Brand}',
    'a{--x:"Brand",serif}',
  )
  const stylesheets = fc
    .array(fragments, { maxLength: 24, size: 'max' })
    .map(parts => parts.join(''))
  const run = (css, alone) => editOne(css, root, { alone })

  test('a second run changes nothing', () =>
    fc.assert(
      fc.asyncProperty(stylesheets, fc.boolean(), async (css, alone) => {
        const once = await run(css, alone)
        expect(await run(once, alone)).toBe(once)
      }),
      SEEDED,
    ))

  test('taking our edits out gives back the input', async () => {
    let changed = 0
    await fc.assert(
      fc.asyncProperty(stylesheets, fc.boolean(), async (css, alone) => {
        const output = await run(css, alone)
        changed += Number(output !== css)
        expect(withoutFaces(output).replace(/, "(?:[^"\\]|\\.)* override"/g, '')).toBe(css)
      }),
      SEEDED,
    )
    expect(changed).toBeGreaterThan(50)
  })

  test('any family name comes out as one CSS string', () => {
    const awkward = fc.constantFrom(
      '"',
      '\\',
      '\n',
      '\r',
      '\f',
      '</style>',
      '}',
      ';',
      '*/',
      'a',
      ' ',
      '\\3c',
      '\u2028',
    )
    fc.assert(
      fc.property(
        fc
          .array(fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 2 })))
          .map(parts => parts.join('').replaceAll('\0', '')),
        name => {
          const css = `a{font-family:${quote(name)}}`
          expect(css).not.toMatch(/[<\n\r\f]/)
          expect(readTokens(quote(name)).map(({ type, text }) => [type, text])).toEqual([
            ['string', name],
          ])
          expect(postcss.parse(css).first.nodes.map(node => node.value)).toEqual([quote(name)])
        },
      ),
      SEEDED,
    )
  })
})
