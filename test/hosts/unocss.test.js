import { test } from 'vitest'
import { useExample } from './support/site.js'

const site = useExample('unocss')

test('a build, whose CSS UnoCSS writes while the chunks are rendered', async () => {
  await site.build()
  await site.expectSteady(await site.serve('dist'))
})

test('the dev server', async () => {
  await site.expectSteady(await site.start(port => `vite --host 127.0.0.1 --port ${port}`))
})
