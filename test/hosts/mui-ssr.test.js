// Only the browser's entry imports the font, and the two builds run in separate processes.
import { expect, test } from 'vitest'
import { useExample } from './support/site.js'

const site = useExample('mui-ssr')
const CLIENT = 'vite build --outDir dist/client'
const SERVER = 'vite build --ssr src/entry-server.jsx --outDir dist/server'

test.each([
  ['the browser first', 'npm run build'],
  ['the server first', `${SERVER} && ${CLIENT}`],
])('server and browser agree on the theme, with %s', async (_, command) => {
  await site.build(command)
  const url = await site.start(port => `NODE_ENV=production PORT=${port} node server.js`)
  const { errors, styleClasses } = await site.expectSteady(url)
  expect(errors).toEqual([])
  // Emotion names a class for its CSS, so a browser that disagreed would add classes of its own.
  const rendered = await (await fetch(url)).text()
  expect(rendered).toContain('Poppins override')
  expect(styleClasses.length).toBeGreaterThan(0)
  expect(styleClasses.filter(name => !rendered.includes(name))).toEqual([])
})

test('the dev server, where React reports any mismatch', async () => {
  const { errors } = await site.expectSteady(
    await site.start(port => `PORT=${port} node server.js`),
  )
  expect(errors.filter(error => /hydrat/i.test(error))).toEqual([])
})
