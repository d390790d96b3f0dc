import { expect, test } from 'vitest'
import { fingerprintOf } from '../../../src/adapters/vite/fingerprint.ts'

const CSS = `@import url(https://fonts.example/css?family=Lora:wght@400;700);
  @font-face { font-family: Brand; src: url(a.woff2); unicode-range: U+0-FF }
  :root { --text: Brand } p { color: red; font-family: var(--text); width: 40em }`
const gistWith = (from, to) => fingerprintOf({ kind: 'css', text: CSS.replace(from, to) })

test.each([
  ['red', 'blue'],
  ['40em }', '40em } a { margin: 0; font-family: var(--text) }'],
])('%s to %s concerns no other document', (from, to) => {
  expect(gistWith(from, to)).toBe(gistWith('', ''))
})

test.each([
  ['a.woff2', 'b.woff2'],
  ['U+0-FF', 'U+0-7F'],
  ['400;700', '400;600'],
  ['--text: Brand', '--text: Other'],
  ['color: red', 'content: var(--text)'],
  ['40em', '40ch'],
])('%s to %s may concern others', (from, to) => {
  expect(gistWith(from, to)).not.toBe(gistWith('', ''))
})
