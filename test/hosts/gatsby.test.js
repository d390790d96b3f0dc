import { test } from 'vitest'
import { useExample } from './support/site.js'
import { GOOGLE, ICON_FONT, JSX_CONTENT, STYLES, testWholeProduct } from './support/whole.js'

// It inlines files as small as those of Poppins, which leaves nothing to hold back.
const site = useExample('gatsby', { family: 'Montserrat' })

test('an entry in plugins', async () => {
  await site.build()
  await site.expectSteady(await site.serve('public'))
})

test('the bare webpack plugin', async () => {
  site.write({
    'gatsby-config.js': 'module.exports = {}',
    'gatsby-node.js':
      'exports.onCreateWebpackConfig = ({ actions }) => actions.setWebpackConfig({ plugins: [require("steadyfont/webpack")()] })',
  })
  await site.build()
  await site.expectSteady(await site.serve('public'))
})

test('declared fonts', async () => {
  site.write({
    'gatsby-config.js': `module.exports = { plugins: [{ resolve: "steadyfont/gatsby", options: { fonts: ${site.fonts} } }] }`,
    'src/style.css': 'body { font-family: var(--font-text) }',
  })
  await site.run('npm run build')
  await site.expectDelivered(await site.serve('public'))
})

testWholeProduct(site, "with a link in a page's Head", {
  filesWith: options => ({
    'gatsby-config.js': `module.exports = { plugins: [{ resolve: "steadyfont/gatsby", options: ${options} }] }`,
    'src/icons.woff2': ICON_FONT,
    'src/style.css': STYLES,
    'src/pages/index.jsx': `import React from 'react'
      import '../style.css'
      export const Head = () => <link rel="stylesheet" href="${GOOGLE}" />
      export default function Page() { return ${JSX_CONTENT} }`,
  }),
  open: () => site.serve('public'),
})
