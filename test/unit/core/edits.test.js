// An edit that replaces text is carried into maps, hashes, trees and marks like one that inserts.
import fc from 'fast-check'
import postcss from 'postcss'
import { SourceMap } from 'node:module'
import { expect, test } from 'vitest'
import { applyToTree, printTree } from '../../../src/adapters/postcss/tree.ts'
import {
  markedCss,
  markedElements,
  removalOf,
  switchOnHtml,
  withMarks,
} from '../../../src/cli/apply/marks.ts'
import { applyEdits } from '../../../src/common/edits.ts'
import { extendMap, mapEdits } from '../../../src/common/source-maps.ts'
import { hashOfInline, policyEdits } from '../../../src/scan/html/hashes.ts'
import { readPage } from '../../../src/scan/html/page.ts'

const replace = (source, old, text) => {
  const at = source.indexOf(old)
  return { at, end: at + old.length, text }
}

test.each([
  ['a new map', (css, edits) => mapEdits(css, edits, 'a.css')],
  ['an earlier map', async (css, edits) => extendMap(await mapEdits(css, [], 'a.css'), css, edits)],
])('%s leads from the text after a replacement to its source', async (_, mapOf) => {
  const css = '@import "far\\\naway.css";a{color:red}\nb{top:0}'
  const edits = [replace(css, '@import "far\\\naway.css";', 'i{top:1px}')]
  expect(applyEdits(css, edits)).toBe('i{top:1px}a{color:red}\nb{top:0}')
  const map = new SourceMap(await mapOf(css, edits))
  expect(map.findEntry(0, 12)).toMatchObject({ originalLine: 1, originalColumn: 12 })
  expect(map.findEntry(1, 2)).toMatchObject({ originalLine: 2, originalColumn: 2 })
})

test("a page's policy gains the hash of a style in which text is replaced", async () => {
  const policy = `style-src '${hashOfInline('a{color:red}')}'`
  const html = `<meta http-equiv="content-security-policy" content="${policy}"><style>a{color:red}</style>`
  const edits = policyEdits(html, await readPage(html), [replace(html, 'red', 'blue')])
  expect(applyEdits(html, edits)).toContain(hashOfInline('a{color:blue}'))
})

test("a value is replaced in PostCSS's tree", () => {
  const root = postcss.parse('a{src:url(a.ttf)}')
  const printed = printTree(root, postcss)
  applyToTree(root, printed, [replace(printed.css, 'a.ttf', 'a.woff2')], postcss)
  expect(String(root)).toBe('a{src:url(a.woff2)}')
})

test('replaced CSS is switched off by its marks, and comes back without them', () => {
  const pieces = fc.constantFrom('@import "a";', '/*', '*/', '*', '\\', ' ', '\n', 'é', '-', 'Zz')
  const property = fc.property(fc.array(pieces, { minLength: 1 }), parts => {
    const old = parts.join('')
    const css = `a{top:0}${old}b{top:0}`
    const marked = applyEdits(
      css,
      withMarks({ at: 8, end: 8 + old.length, text: '@font-face{font-family:A}' }, css),
    )
    const rules = postcss.parse(marked).nodes.filter(({ type }) => type !== 'comment')
    expect(rules.map(({ selector, name }) => selector ?? name)).toEqual(['a', 'font-face', 'b'])
    expect(applyEdits(marked, markedCss(marked))).toBe(css)
  })
  fc.assert(property, { seed: 25, numRuns: 300 })
})

test('a replaced element is switched off by its marks, and comes back without them', () => {
  const link = href => `<link rel="stylesheet" href="${href}">`
  const html = `<!doctype html>${link('old.css')}<p>`
  const marked = applyEdits(html, withMarks(replace(html, link('old.css'), link('new.css')), html))
  expect(marked).not.toContain('old.css')
  const removals = [...markedElements(marked).map(removalOf), ...switchOnHtml(marked)]
  expect(applyEdits(marked, removals)).toBe(html)
})
