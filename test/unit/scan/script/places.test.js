// Which strings of a script are edited.
import { describe, expect, test } from 'vitest'
import { scanCode } from '../../../../src/scan/script/scan.ts'
import { CASES } from './cases.js'
import { remark } from './marks.js'

describe.each(Object.entries(CASES))('%s', (_, cases) => {
  test.each(cases)('%s', async marked => {
    expect(await remark(marked)).toBe(marked)
  })
})

test.each([
  ['a.js', `<p style={{ fontFamily: 'Brand^' }} />`],
  ['a.js', `with (a) { h('p', { style: { fontFamily: 'Brand^' } }) }`],
  ['a.mjs', `#!/usr/bin/env node\nawait a; h('p', { style: { fontFamily: 'Brand^' } })`],
  ['a.ts', `const f = <T>(a: T) => a; h('p', { style: <Style>{ fontFamily: 'Brand^' } })`],
  ['a.ts', `enum A { b } @tag class B { @input() c?: A; d() { h(e!, { sx: { font: '0 A^' } }) } }`],
  ['a.tsx?v=1', `const F = <T,>(a: T) => <P<T> sx={{ fontFamily: 'Brand^, serif' }} />`],
  ['a.js', 'a = "😀"\r\ncss`\r\n  content: "\\\\f101 \\u{1F600}";\r\n  font-family: Brand^;\r\n`'],
])('%s: %s', async (file, marked) => {
  expect(await remark(marked, file)).toBe(marked)
})

test.each([
  `node.style.fontFamily =\n'Brand'`,
  `node.style.font =\n'700 1em/1.2 Brand, serif'`,
  `node.style.setProperty('font-family',\n'Brand')`,
  `node.style.setProperty('--body',\n'"Brand", serif')`,
  `Object.assign(node.style,\n{ fontFamily: 'Brand' })`,
  'node.style.cssText = `color: red;\nfont-family: Brand`',
  'style.textContent = `@font-face { font-family: A; src: url(a) }\np { font: 1em Brand }`',
  'node.innerHTML = `<h1>font-family: A</h1>\n<p style="font-family: Brand">${text}</p>`',
])('a stack that is left alone is found on its line: %s', async code => {
  const { data } = scanCode(code, 'a.js')
  const lineOf = at => code.slice(0, at).split('\n').length
  expect(data.map(({ family, at, mayBeWebFont }) => [family, lineOf(at), mayBeWebFont])).toEqual([
    ['Brand', 2, true],
  ])
})

test('the fonts that unedited text loads are found, and those that it shows are not', async () => {
  const rule = family => `@font-face { font-family: ${family}; src: url(a.woff2) }`
  const url = 'https://fonts.googleapis.com/css2?family=Lora'
  const code = `a.innerHTML = '<style>${rule('A')}</style><pre>${rule('B')}</pre><link href="${url}">'
    b.textContent = '@import "more.css"; ${rule('C')}'`
  const { faces, links, css } = scanCode(code, 'a.js')
  expect(faces.map(({ family }) => family)).toEqual(['A', 'C'])
  expect(links.map(link => link.url)).toEqual([url])
  expect(css).toContain('@import "more.css";')
})

test('a name in plain data is no reason to look for a font', async () => {
  const code = `draw({ style: { fontFamily: 'A, serif' } }); sample = 'p { font-family: B }'`
  const { data } = scanCode(code, 'a.js')
  expect(data.map(({ family, mayBeWebFont }) => `${family} ${mayBeWebFont}`)).toEqual([
    'A false',
    'B false',
  ])
})
