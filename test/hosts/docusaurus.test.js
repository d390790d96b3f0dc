import { expect, test } from 'vitest'
import { readAll } from '../support/project.js'
import { useExample } from './support/site.js'
import { GOOGLE, ICON_FONT, JSX_CONTENT, STYLES, testWholeProduct } from './support/whole.js'

// It inlines files as small as those of Poppins, which leaves nothing to hold back.
const site = useExample('docusaurus', { family: 'Montserrat' })

test('a build, in which faces survive the minifier even when only a custom property names them', async () => {
  site.write({
    'src/css/custom.css': `${site.read('src/css/custom.css')}
      @font-face { font-family: Aside; src: url(~@fontsource/montserrat/files/montserrat-latin-300-normal.woff2) }
      :root { --aside: Aside, serif } aside { font-family: var(--aside) } h6 { font-family: Aside }`,
  })
  await site.build()
  expect(readAll(`${site.root}/build`, /\.css$/)).toMatch(
    /@font-face\{[^}]*font-family:"?Aside override/,
  )
  await site.expectSteady(await site.serve('build'))
})

test('declared fonts, under a base URL', async () => {
  site.write({
    'docusaurus.config.js': site
      .read('docusaurus.config.js')
      .replace("'steadyfont/docusaurus'", `['steadyfont/docusaurus', { fonts: ${site.fonts} }]`)
      .replace("baseUrl: '/'", "baseUrl: '/docs/'"),
    'src/css/custom.css': ':root { --ifm-font-family-base: var(--font-text) }',
  })
  await site.run('npm run build')
  await site.expectDelivered(await site.serve('build', '/docs/'))
})

test('the dev server', async () => {
  await site.expectSteady(
    await site.start(port => `docusaurus start --no-open --host 127.0.0.1 --port ${port}`),
  )
})

testWholeProduct(site, 'with a link in the config', {
  filesWith: options => ({
    'docusaurus.config.js': site
      .read('docusaurus.config.js')
      .replace(
        /plugins: .*/,
        `plugins: [['steadyfont/docusaurus', ${options}]], stylesheets: ['${GOOGLE}'],`,
      ),
    'src/css/icons.woff2': ICON_FONT,
    'src/css/custom.css': STYLES,
    'src/pages/icons.jsx': `export default function Page() { return ${JSX_CONTENT} }`,
  }),
  open: async () => `${await site.serve('build')}icons/`,
})
