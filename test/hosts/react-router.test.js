import { describe, expect, test } from 'vitest'
import { STAND_IN } from '../support/cold-load.js'
import { messagesIn, useExample } from './support/site.js'
import { GOOGLE, ICON_FONT, JSX_CONTENT, STYLES, testWholeProduct } from './support/whole.js'

const site = useExample('react-router', { laterNode: true })
const start = (on = site) =>
  on.start(port => `HOST=127.0.0.1 PORT=${port} react-router-serve build/server/index.js`)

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
      export default [index('routes/home.jsx'), route('fresh', 'routes/fresh.jsx'), route('still', 'routes/still.jsx')]`,
    'app/routes/home.jsx': `export default () => ${JSX_CONTENT}`,
    'app/routes/fresh.jsx': `export default () => ${JSX_CONTENT}`,
    'app/routes/still.jsx': `export default () => ${JSX_CONTENT}`,
  }),
  async open() {
    const url = await start()
    return [`${url}fresh`, `${url}still/`]
  },
})

describe('with React 18, which hydrates only a head that it wrote', () => {
  const routerPackages = ['dev', 'node', 'serve'].map(name => `@react-router/${name}`)
  const versions = {
    ...Object.fromEntries(['react-router', ...routerPackages].map(name => [name, '7.16.0'])),
    ...{ react: '18.3.1', 'react-dom': '18.3.1' },
  }
  const older = useExample('react-router', { laterNode: true, versions })

  test('the build gives the links to paste, once, and they keep the icons still', async () => {
    const root = older.read('app/root.jsx').replace(/https:[^']*/, GOOGLE)
    older.write({
      'app/root.jsx': root,
      'app/icons.woff2': ICON_FONT,
      'app/app.css': STYLES,
      'app/routes/home.jsx': `export default () => ${JSX_CONTENT}`,
    })
    const [summary, advice, ...more] = messagesIn(await older.run('npm run build'))
    expect([summary, more]).toEqual([expect.not.stringContaining('stand-in'), []])
    expect(advice).toContain('[rendered-on-demand]')

    older.write({ 'app/root.jsx': root.replace('<Links />', `$&${/<link.*\/>/.exec(advice)}`) })
    expect(await older.build()).toContain('a stand-in')
    const { shift, errors, failed, preloaded } = await older.loadCold(await start(older))
    expect([errors, failed, preloaded]).toEqual([[], [], [expect.stringMatching(STAND_IN)]])
    expect(shift).toBeLessThan(0.005)
  })
})
