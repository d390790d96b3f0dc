import { test } from 'vitest'
import { config, layout, start, testWholeProductInNext, testWrapper } from './support/next.js'
import { useExample } from './support/site.js'

// Another version than Turbopack's tests have, so that each file has a folder of its own.
const site = useExample('next', { versions: { next: '16.5.3' } })

testWrapper(site, '--webpack')
testWholeProductInNext(site, '--webpack')

test('the bare webpack plugin', async () => {
  site.write({
    'next.config.js': `module.exports = {
      webpack: config => ({ ...config, plugins: [...config.plugins, require("steadyfont/webpack")()] }),
    }`,
  })
  await site.run('next build --webpack')
  await site.expectSteady(await start(site))
})

test('declared fonts, preloaded through the virtual module', async () => {
  site.write({
    ...config(`{ fonts: ${site.fonts} }`),
    'app/style.css': 'body { font-family: var(--font-text) }',
    ...layout({
      imports: 'import "./style.css"\nimport { links } from "virtual:steadyfont"',
      head: `{links.map(({ crossorigin, ...link }) =>
        <link key={link.href} {...link} crossOrigin={crossorigin} />)}`,
    }),
  })
  await site.build('next build --webpack')
  await site.expectDelivered(await start(site))
})
