import { expect, test } from 'vitest'
import { useExample } from './support/site.js'

const site = useExample('eleventy')

test('apply, after the site is built', async () => {
  const output = await site.run('npm run build')
  expect(output).toContain('wrote css/site.css')
  expect(output.match(/steadyfont: .*/g)).toEqual([expect.stringContaining('Fitted "')])
  await site.expectSteady(await site.serve('_site'))
  expect(await site.run('steadyfont apply _site')).toContain('Nothing to change')
})
