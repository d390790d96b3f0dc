// However a site's text is garbled, a second run changes nothing, and --undo gives its bytes back.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { CSS, GOOGLE, hash, link, page } from '../../support/built-site.js'
import { site } from '../cli/run.js'
import { garbled, runs, TIMEOUT } from './mutations.js'

const STYLE = 'h1 { font: 2em Poppins, serif }'
const POLICY = `<meta http-equiv=content-security-policy content="default-src '${hash('sha256', STYLE)}'">`
const BODY = `<p style="font-family: 'Brand'">a</p><svg><text font-family=Brand /></svg>`
const PAGES = [
  page(`${link(GOOGLE)}<style>${STYLE}</style>`, BODY),
  page(`${POLICY}<style>@import url(${GOOGLE});${STYLE}</style>`),
]
const SHEETS = [CSS, `@import "${GOOGLE}" print;:root{--a:Poppins,serif}@media print{${CSS}}`]
const PIECES = [...'<>{}();"\'\\/&\n é', '\r\n', '/*', '*/', '<!--', '-->', '</style>', '<script>']

test('a garbled site is fitted the same way twice, and undone', { timeout: TIMEOUT }, async () => {
  const built = site()
  let edited = 0
  async function check(html, css, headScript) {
    built.write({ 'a.html': html, 'css/site.css': css })
    const original = built.snapshot()
    try {
      if ((await built.apply({ headScript })).stdout.includes('wrote a.html')) edited++
      expect((await built.apply({ headScript })).stdout).toMatch(/^Nothing to change/)
    } finally {
      await built.undo()
    }
    expect(built.snapshot()).toEqual(original)
  }
  const inputs = [garbled(PAGES, PIECES), garbled(SHEETS, PIECES), fc.boolean()]
  await fc.assert(fc.asyncProperty(...inputs, check), runs(30))
  expect(edited).toBeGreaterThan(0)
})
