// Which strings of a script are taken for font stacks and links.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import {
  markerEdits,
  markerReplacements,
  overrideEdits,
  readOwnScript,
} from '../../../src/build/scripts.ts'
import { applyInsertions } from '../../../src/common/insertions.ts'
import { parseStylesheet } from '../../../src/scan/css/stylesheet.ts'
import { readTokens, splitAtCommas, familyNameOf } from '../../../src/scan/css/tokens.ts'

const FITTED = new Map([
  ['brand', 'Brand'],
  ['source sans 3', 'Source Sans 3'],
])

async function edit(code, options = {}) {
  const { names = [] } = (await readOwnScript(code, 'a.js', options)) ?? {}
  const marked = applyInsertions(code, markerEdits(names))
  const late = applyInsertions(
    marked,
    markerReplacements(marked, new Map(), key => FITTED.get(key), options),
  )
  expect(applyInsertions(code, overrideEdits(names, FITTED, options))).toBe(late)
  return late
}

// ^ marks where an override belongs.
test.each([
  `a = { fontFamily: 'Brand^' }`,
  `a = { "fontFamily": "'Brand'^, serif", 'font-family': \`Brand^\` }`,
  `a = { fontFamily: ['Other', '"Brand"^', 'serif'].join(',') }`,
  `a = { fontFamily: { body: ['Brand^'], code: 'Brand^' }, title: 'Brand' }`,
  `a = { fontFamily: dark ? 'Brand^' : ('Brand^'), headingFontFamily: given ?? 'Brand^' }`,
  `a = { fontFamily: '"Brand"^, ' + 'serif' }`,
  'a = { fontFamily: `Brand^, ${rest}`, b: { fontFamily: `${first}, Brand^` } }',
  `a = { fontFamily: '"Source Sans 3"^' }`,
  `node.style.fontFamily = 'Brand^'\nlabel = 'Brand'`,
  `node.style.setProperty('font-family', 'Brand^')`,
  `const stack = ['Brand^', 'sans-serif'].join(', ')`,
  `const stack = "Other, \\"Brand\\"^, monospace"`,
  `context.font = '700 12px/1 Brand^, serif'`,
  'css`color: ${ink}; font-family: Brand^, ${rest}; h1 { font: 2em Brand^ }`',
  'styled.p(["--text:Brand^,serif;font-family:Brand^;"])',
  '`<p style="color: red; font-family: &quot;Brand&quot;^">`',
  '`<style>a > b { font-family: Brand^ }</style><text font-family="Brand^">`',
  `a = { name: 'Brand', list: ['Brand', 'serif'], text: 'Brand, the serif' }`,
  `a = { fontFamily: 'brand' }`,
  `a = { fontFamily: fonts['Brand'], b: { fontFamily: pick('Brand') } }`,
  `a = { fontFamily: kind === 'Brand' ? x : y, fontFamilyName: 'Brand' }`,
  `a = { fontFamily: ['Brand', 'serif'].map(quote).join() }`,
  `a = { fontFamily: ['Brand', 'Brand override', 'serif'].join() }`,
  `const fontFamily = 'Brand'`,
  `a = { '@font-face': { fontFamily: 'Brand', src: 'url(/a.woff2)' } }; new FontFace('Brand', bytes)`,
  'css`@font-face { font-family: Brand; src: url(${file}) }`',
  `a = '@font-face { font-family: Brand; src: url(' + file + ') } p { font-family: Brand^ }'`,
  `a = '@font-face{src:url('.concat(file, ');font-family:Brand}'); b = 'font-family:Brand^'`,
  `global(['@font-face{font-family:Brand;src:url(', ')}p{font-family:Brand^}'], file)`,
  `a = ['@font-face', '{', 'font-family: Brand;', 'src: url(/a.woff2)', '}'].join('')`,
  `a = css.includes('@font-face'); b = { fontFamily: 'Brand^' }`,
  `a = { fontFamily: 'Brand', src }; b = { fontFamily: 'Brand^', icon: pick(a, src, b) }`,
  `a = { '@font-face': [{ fontFamily: 'Brand', ...files }], p: { fontFamily: 'Brand^' } }`,
  `document.fonts.load('1em Brand, serif')`,
  `jsx('code', { children: 'font-family: Brand, serif' }); \`<pre>font-family: Brand</pre>\``,
  `// fontFamily: 'Brand'\n/* 'Brand, serif' */ a = /'Brand, serif'/`,
  `a = { fontFamily: 'Other, serif' }`,
])('%s', async marked => {
  const edited = await edit(marked.replaceAll('^', ''))
  const added = /, (?:\\?["']|&quot;)?(?:Brand|Source Sans 3) override(?:\\["']|&quot;)?/g
  expect(marked.includes('^') ? edited.replace(added, '^') : edited).toBe(marked)
})

test.each([
  [`a = { rel: 'stylesheet', href: 'https://fonts.bunny.net/css?family=lora' }`, []],
  [`a = 'https://fonts.bunny.net/css?' + 'family=lora'`, []],
  [
    '`<link href="https://fonts.bunny.net/css?family=lora" media="print" onload="this.media=\'all\'">`',
    [],
  ],
  [
    `a = [{ href: 'https://fonts.bunny.net/css?family=lora', media: '(min-width: 9px)' }]`,
    ['@media (min-width: 9px)'],
  ],
  [
    '`<link media="(min-width: 9px)" href="https://fonts.bunny.net/css?family=lora"><link media="tv">`',
    ['@media (min-width: 9px)'],
  ],
])('the link in %s', async (code, conditions) => {
  const { summary } = await readOwnScript(code, 'a.js', {})
  expect(summary.links).toEqual([{ url: 'https://fonts.bunny.net/css?family=lora', conditions }])
})

test.each([
  ['css`@font-face { font-family: A; src: url(${file}) }`', './a%20%281%29.woff2'],
  [`a = "@font-face { font-family: A; src: url('" + file + "') }"`, './a%20%281%29.woff2'],
  ['new FontFace("A", `url(${file})`)', './a%20%281%29.woff2'],
  [`a = '@font-face{font-family:A;src:url(' + require('../b.ttf') + ')}'`, '../b.ttf'],
  ['css`@font-face { font-family: A; src: url(${new URL("./c.otf", base)}) }`', './c.otf'],
  ['css`@font-face { font-family: A; src: url(${other.file}) }`', 'script:'],
  ['css`@font-face { font-family: A; src: url(${aliased}) }`', 'script:'],
])('the file of the face in %s', async (code, url) => {
  const imports = `import file from './a (1).woff2?url'\nimport aliased from '@/d.woff2'\n`
  const { summary } = await readOwnScript(imports + code, 'a.js', {})
  expect(parseStylesheet(summary.css).faces.map(({ face }) => face.urls)).toEqual([[url]])
})

test.each([
  [
    `WebFont.load({ google: { families: ['Open Sans:400,700:latin', "Lora"] } })`,
    'Open+Sans:400,700|Lora',
  ],
  [`WebFontConfig = { google: { families: [/* 'Inter', */ 'Lora::latin'] } }`, 'Lora'],
])("Web Font Loader's link for %s", async (code, families) => {
  const { summary } = await readOwnScript(code, 'a.js', {})
  const urls = summary.links.map(({ url }) => url)
  expect(urls).toEqual([`https://fonts.googleapis.com/css?family=${families}`])
})

test('any override name stays one name, in any kind of string', async () => {
  const awkward = fc.constantFrom('"', "'", '`', '\\', '${', '\n', '</script>', '&', '3', ' a', ',')
  const strings = fc.constantFrom(`'Brand'`, `"'Brand'"`, '`"Brand"`')
  const property = fc.asyncProperty(fc.array(awkward), strings, async (parts, string) => {
    const name = `X${parts.join('')}`
    const code = await edit(`({ fontFamily: ${string} })`, { overrideName: () => name })
    expect(code).not.toContain('</script')
    expect(splitAtCommas(readTokens((0, eval)(code).fontFamily)).map(familyNameOf)).toEqual([
      'Brand',
      name,
    ])
  })
  await fc.assert(property, { seed: 20261221, numRuns: 200 })
})
