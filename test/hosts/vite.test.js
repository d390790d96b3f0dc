import { test } from 'vitest'
import { useExample } from './support/site.js'

const site = useExample('vite')

test('a build with styles in HTML, Vue and Svelte', async () => {
  await site.build()
  await site.expectSteady(await site.serve('dist'))
})

test('a build under a base', async () => {
  await site.run('vite build --base /docs/')
  await site.expectSteady(await site.serve('dist', '/docs/'))
})

test('the dev server', async () => {
  await site.expectSteady(
    await site.start(port => `vite --host 127.0.0.1 --port ${port} --base /docs/`),
  )
})
