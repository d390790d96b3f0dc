// The audit never passes a page that it did not measure.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { steadyfont } from '../support/cli.js'
import { face } from '../support/css.js'
import { POPPINS } from '../support/fonts.js'
import { platformEnvironment } from '../support/platforms.js'
import { createProject } from '../support/project.js'
import { ARTICLE } from '../support/texts.js'

const { env, remove } = platformEnvironment('linux')
afterAll(remove)

const style = (url = '/brand.woff2', more = '') =>
  `<style>${face('Brand', url, more)} body { font-family: Brand, sans-serif }</style>`
const RENDER = `() => (document.body.innerHTML = '${ARTICLE}')`

async function audit(html, flags = [], name = 'index.html') {
  const root = createProject({
    'site/brand.woff2': POPPINS,
    'site/damaged.woff2': 'not a font',
    [`site/${name}`]: `<!doctype html>${html}`,
  })
  const args = ['audit', 'site', '--shift-only', '--max-cls', '0.001', ...flags]
  const result = await steadyfont(args, root, env)
  return { ...result, root, page: flags.includes('--json') && JSON.parse(result.stdout).pages[0] }
}

test.each([
  [
    'a stylesheet',
    `<link rel="stylesheet" href="/blog/a.css">${ARTICLE}`,
    '/blog/a.css answered 404',
  ],
  ['a script', `<script type="module" src="/app.js"></script>${ARTICLE}`, '/app.js answered 404'],
  ['a font', style('/gone.woff2') + ARTICLE, '/gone.woff2 answered 404'],
  ['a damaged font', style('/damaged.woff2') + ARTICLE, 'refused the font "Brand"'],
  ['no text', style(), 'no text'],
])('%s: not measured, with the cause', async (_, html, cause) => {
  const { code, stdout } = await audit(html)
  expect([code, stdout]).toEqual([2, expect.stringContaining(cause)])
  expect(stdout).not.toContain('within the limit')
})

test.each([
  ['text that comes after 1.5 s', `${style()}<p>Wait<script>setTimeout(${RENDER}, 1500)</script>`],
  ['a page with no extension', style() + ARTICLE, [], 'about'],
  ['a font whose second source loads', style('/gone.woff2), url(/brand.woff2') + ARTICLE],
  [
    'what --wait-for names',
    `${style()}<i>Wait</i><script>document.body.animate({}, 1500).onfinish = ${RENDER}</script>`,
    ['--wait-for', 'h1'],
  ],
])('%s is measured', async (_, html, flags = [], name = undefined) => {
  const { code, page } = await audit(html, ['--json', ...flags], name)
  expect([code, page.status]).toEqual([1, 'measured'])
})

test('an optional font scores 0, with no advice', async () => {
  const { code, page } = await audit(style(undefined, 'font-display: optional') + ARTICLE, [
    '--json',
  ])
  expect([code, page.status]).toEqual([0, 'measured'])
  expect(page.measurements.flatMap(({ cls, findings }) => [cls, ...findings])).toEqual([0, 0])
})

test('a page with no web fonts passes, and says so', async () => {
  const { code, stdout } = await audit(ARTICLE)
  expect([code, stdout]).toEqual([0, expect.stringMatching(/No web fonts[^]*first screen/)])
})

test('the report has the verdict, what to do and the pictures, in that order', async () => {
  const { root } = await audit(style() + ARTICLE, ['--report', 'report.html'])
  expect(readFileSync(join(root, 'report.html'), 'utf8')).toMatch(
    /<h1>This page (?:move|jump)s[^]*<code>steadyfont apply<\/code>[^]*<img[^]*<table id="summary">/,
  )
})
