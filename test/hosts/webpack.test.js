import { test } from 'vitest'
import { useExample } from './support/site.js'

const site = useExample('webpack')

test('a build', async () => {
  await site.build()
  await site.expectSteady(await site.serve('dist'))
})

test('the dev server', async () => {
  await site.expectSteady(
    await site.start(port => `npm run dev -- --host 127.0.0.1 --port ${port}`),
  )
})
