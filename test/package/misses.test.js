// Inputs that a build used to misread, or to say the wrong thing about.
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { transformCss } from '../../dist/index.mjs'
import { createSite, CSS, FACES, hash, link } from '../support/built-site.js'
import { buildWithVite, page } from '../support/bundlers.js'
import { steadyfont } from '../support/cli.js'
import { face, faceFor, facesOf, using } from '../support/css.js'
import { POPPINS } from '../support/fonts.js'
import { createProject } from '../support/project.js'

const BRAND = face('Brand', './brand.woff2')
const LORA_LINK = '<link rel="stylesheet" href="https://fonts.googleapis.com/css2?family=Lora">'
const project = (css, files) =>
  createProject({ 'brand.woff2': POPPINS, 'main.js': 'import "./a.css"', 'a.css': css, ...files })

test.each(['src/pages/build', 'src/out', 'src/coverage', 'publications'])(
  'a template in %s is read',
  async folder => {
    const root = project(using('Lora'), { [`${folder}/page.html`]: LORA_LINK })
    const build = { rollupOptions: { input: join(root, 'main.js') } }
    const { css } = await buildWithVite(root, { remote: false }, { build })
    expect(facesOf(css, 'Lora override')).not.toEqual([])
  },
)

test.each([
  ['in an HTML comment', `<!-- ${BRAND} p { font-family: Brand } -->`],
  ['that is never closed', `p { font-family: Brand } ${BRAND.replace('}', '')}`],
  ['that ends in an open comment', `p { font-family: Brand } ${BRAND.replace('}', '/* to do')}`],
])('a face %s is read as a browser reads it', async (_, given) => {
  const { css, warnings } = await transformCss(given, { root: project('') })
  expect([warnings, /font-family: Brand, "Brand override"/.test(css)]).toEqual([[], true])
  const ours = css.match(/@font-face\{[^}]*\}/g).join('')
  expect(faceFor(ours).ascent).toBeCloseTo(1.05, 2)
  // No rule of ours is inside one of the author's.
  expect(css).not.toMatch(/@font-face \{[^}]*@font-face/)
})

test.each([
  ['a NUL', html => html.replace('Text', 'Te\0xt')],
  ['text before its doctype', html => `Notice: undefined index ${html}`],
])('`apply` edits a page with %s, and its hashes', async (_, damaged) => {
  const head = link('/css/site.css', ` integrity="${hash('sha384', CSS)}"`)
  const html = `<!doctype html><html>${head}<p style="font-family: Brand">Text</p></html>`
  const site = createSite({ 'index.html': damaged(html) })
  expect((await steadyfont(['apply', site.folder, '--strict'], site.root)).code).toBe(0)
  expect(site.read('index.html')).toContain('Brand override')
  expect(site.read('index.html')).toContain(hash('sha384', site.read('css/site.css')))
})

test("a script outside Vite's root that nothing ships is not pointed at, and silences nothing", async () => {
  const top = createProject({
    'tools/check.js': `const sample = '${FACES.replaceAll('\n', '')} a { font: "Brand override" }'`,
    'site/brand.woff2': POPPINS,
    'site/index.html': page(),
    'site/main.js': 'import "./a.scss"',
    'site/a.scss': '$name: Brand; @font-face { font-family: $name; src: url(./brand.woff2) }',
  })
  const { advice } = await buildWithVite(join(top, 'site'), {})
  expect(advice).toEqual([expect.stringMatching(/\] a\.scss.*family-not-named/)])
})

test('a source map that cannot be read gets advice', async () => {
  const emit = {
    name: 'emit',
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'late.css', source: using('Brand') })
      this.emitFile({ type: 'asset', fileName: 'late.css.map', source: '{"mappings' })
    },
  }
  const { advice, warnings } = await buildWithVite(project(BRAND), {}, { plugins: [emit] })
  expect([advice, warnings]).toEqual([
    [expect.stringMatching(/late\.css.*source-map-unreadable/)],
    [],
  ])
})

test('`steadyfont css` indents the rules in a block like the rest', async () => {
  const { stdout } = await steadyfont(['css', 'Lora'], project(''))
  expect(stdout).toMatch(/^@media .*\{\n {2}@font-face \{\n {4}font-family/m)
  expect(stdout).not.toMatch(/ +$/m)
})

test('a family that Astro has given a hash goes by the name that the user wrote', async () => {
  const name = 'Poppins-32ea4a8a280aec00'
  const root = project(face(name, './brand.woff2') + using(name))
  const options = { fit: 'exact', exact: { faces: ['Poppins 400'] } }
  const { css, said, warnings } = await buildWithVite(root, options)
  expect([said, warnings]).toEqual([[expect.stringContaining('Fitted "Poppins",')], []])
  expect(facesOf(css, `${name} override`).some(({ src }) => src.includes('data:'))).toBe(true)
})
