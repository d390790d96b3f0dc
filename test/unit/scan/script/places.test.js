// Which strings of a script are edited.
import { describe, expect, test } from 'vitest'
import { CASES } from './cases.js'
import { remark } from './marks.js'

describe.each(Object.entries(CASES))('%s', (_, cases) => {
  test.each(cases)('%s', async marked => {
    expect(await remark(marked)).toBe(marked)
  })
})

test.each([
  ['a.js', `<p style={{ fontFamily: 'Brand^' }} />`],
  ['a.js', `with (a) { node.style.fontFamily = 'Brand^' }`],
  ['a.mjs', `#!/usr/bin/env node\nawait a; node.style.fontFamily = 'Brand^'`],
  ['a.ts', `const f = <T>(a: T) => a; (<HTMLElement>node).style.fontFamily = 'Brand^'`],
  ['a.ts', `enum A { b } @tag class B { @input() c?: A; d() { e!.style.fontFamily = 'Brand^' } }`],
  ['a.tsx?v=1', `const F = <T,>(a: T) => <P<T> sx={{ fontFamily: 'Brand^, serif' }} />`],
  ['a.js', 'a = "😀"\r\ncss`\r\n  content: "\\\\f101 \\u{1F600}";\r\n  font-family: Brand^;\r\n`'],
])('%s: %s', async (file, marked) => {
  expect(await remark(marked, file)).toBe(marked)
})
