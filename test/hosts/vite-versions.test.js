// The oldest and the newest of each major version, on all that leans on Vite's internals.
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { face, faceFor } from '../support/css.js'
import { LORA, POPPINS, POPPINS_BOLD } from '../support/fonts.js'
import { launchChromium } from '../support/platforms.js'
import { createProject, filesIn, readAll, writeFiles } from '../support/project.js'
import { swapInFolder } from '../support/swap.js'
import { ARTICLE } from '../support/texts.js'
import { NPM_INSTALL, run, tarball, workspace } from './support/site.js'

const SITE = {
  'package.json': '{ "type": "module" }',
  'vite.config.js': `import steadyfont from 'steadyfont/vite'
    const late = { name: 'late', generateBundle() {
      this.emitFile({ type: 'asset', name: 'late.css', source: 'i { font-family: Brand }' })
    } }
    export default { plugins: [steadyfont({ strict: true }), late] }`,
  'dev.js': `const server = await (await import('vite')).createServer({ server: { middlewareMode: true } })
    for (const url of ['/fonts.css?direct', '/main.js']) console.log((await server.transformRequest(url)).code)
    await server.close()`,
  'index.html': `<!doctype html><meta charset="utf-8">${ARTICLE}<script type="module" src="/main.js"></script>`,
  'main.js': `import './fonts.css'
    import inlined from './inlined.css?inline'
    const css = ([text]) => (document.body.style.cssText = text)
    css\`font-family: Brand, sans-serif\`
    document.head.append(Object.assign(document.createElement('style'), { textContent: inlined }))`,
  'fonts.css': face('Brand', './400.woff2') + face('Brand', '/700.woff2', 'font-weight: 700'),
  'inlined.css': 'h1 { font-family: Brand, serif }',
  '400.woff2': POPPINS,
  'public/700.woff2': POPPINS_BOLD,
}

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

test.each(['5.0.0', '5.4.0', '5.4.21', '6.0.0', '6.4.6', '7.0.0', '7.3.8', '8.0.0', '8.4.4'])(
  'Vite %s',
  async version => {
    const root = createProject(SITE, workspace)
    const out = join(root, 'dist')
    await run(`${NPM_INSTALL} vite@${version} ${tarball}`, root)
    await run('vite build', root)
    expect(await swapInFolder(browser, out)).toMatchObject({ overrideRendered: true, moved: 0 })
    expect(readAll(out, /late.*css$/)).toContain('Brand override')

    const dev = await run('node dev.js', root)
    expect(dev).toContain('@font-face{font-family:"Brand override"')
    expect(dev).toContain('Brand, Brand override, sans-serif')

    const names = filesIn(out, /index.*css$/)
    writeFiles(root, { 'public/700.woff2': LORA })
    await run('vite build', root)
    expect(filesIn(out, /index.*css$/)).not.toEqual(names)
    expect(faceFor(readAll(out, /index.*css$/), 'e', { weight: 700 }).ascent).toBeCloseTo(1.006, 2)
  },
)

test.each(['2.9.18', '3.2.11', '4.5.14'])('Vite %s is told the version it needs', async version => {
  const root = createProject(SITE, workspace)
  await run(`${NPM_INSTALL} vite@${version} ${tarball}`, root)
  for (const command of ['vite build', 'node dev.js']) {
    await expect(run(command, root)).rejects.toThrow('This plugin needs Vite 5 or later.')
  }
})

test('a version that is not supported does not keep the package from other hosts', async () => {
  const root = createProject({ 'brand.woff2': POPPINS }, workspace)
  await run(`${NPM_INSTALL} vite@4.5.14 ${tarball}`, root)
  expect(await run('steadyfont css brand.woff2', root)).toContain('Poppins override')
})
