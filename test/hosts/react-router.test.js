import { expect, test } from 'vitest'
import { useExample } from './support/site.js'
import { GOOGLE, ICON_FONT, JSX_CONTENT, STYLES, testWholeProduct } from './support/whole.js'

const site = useExample('react-router', { laterNode: true })
const start = () =>
  site.start(port => `HOST=127.0.0.1 PORT=${port} react-router-serve build/server/index.js`)

test('a Google Fonts link in the root route', async () => {
  await site.build()
  expect((await site.expectSteady(await start())).errors).toEqual([])
})

test('a stylesheet that is linked by its URL has one name in both builds', async () => {
  const root = site
    .read('app/root.jsx')
    .replace("import './app.css'", "import app from './app.css?url'")
  site.write({
    'app/root.jsx': root.replace('() => [', "() => [{ rel: 'stylesheet', href: app },"),
  })
  await site.run('npm run build')
  expect((await site.expectSteady(await start())).errors).toEqual([])
})

test('the dev server, and its switch', async () => {
  site.write({ 'app/app.css': `${site.read('app/app.css')} p { line-height: normal }` })
  const url = await site.start(port => `npm run dev -- --host 127.0.0.1 --port ${port}`)
  await site.expectSteady(url)
  await site.expectSwitch(url)
})

testWholeProduct(site, 'prerendered and on demand', {
  filesWith: options => ({
    'vite.config.js': site
      .read('vite.config.js')
      .replace(/steadyfont\(.*\)/, `steadyfont(${options})`),
    'react-router.config.js': 'export default { ssr: true, prerender: ["/still"] }',
    'app/root.jsx': site.read('app/root.jsx').replace(/https:[^']*/, GOOGLE),
    'app/icons.woff2': ICON_FONT,
    'app/app.css': STYLES,
    'app/routes.js': `import { index, route } from '@react-router/dev/routes'
      export default [index('routes/home.jsx'), route('still', 'routes/still.jsx')]`,
    'app/routes/home.jsx': `export default () => ${JSX_CONTENT}`,
    'app/routes/still.jsx': `export default () => ${JSX_CONTENT}`,
  }),
  async open() {
    const url = await start()
    return [url, `${url}still/`]
  },
})
