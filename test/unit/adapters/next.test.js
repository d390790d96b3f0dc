// What is read from Next's output, in forms that the versions in test/hosts do not write.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { manifestsIn, routesIn } from '../../../src/adapters/next/manifests.ts'
import { exportProject, pageFolders } from '../../../src/adapters/next/output.ts'
import { preloadInPages } from '../../../src/adapters/next/pages.ts'
import { createProject } from '../../support/project.js'

test('Next 13.4 has one manifest for every route', () => {
  const entryCSSFiles = {
    '/site/app/layout': ['static/css/root.css'],
    '/site/app/(shop)/layout': ['static/css/shop.css'],
    '/site/app/(shop)/cart/page': ['static/css/cart.css'],
    '/site/app/about/page': [],
  }
  const distDir = createProject({
    'server/client-reference-manifest.json': JSON.stringify({ entryCSSFiles }),
  })
  const routes = routesIn(manifestsIn(distDir)).map(({ key, stylesheets }) => [key, stylesheets])
  expect(Object.fromEntries(routes)).toEqual({
    '/site/app/about/page': ['static/css/root.css'],
    '/site/app/(shop)/cart/page': ['root', 'shop', 'cart'].map(name => `static/css/${name}.css`),
  })
})

test("a standalone server's pages are found in a workspace too", () => {
  const folders = pageFolders({ output: 'standalone' }, '/repo/apps/web', '/repo/apps/web/.next')
  expect(folders).toContain('/repo/apps/web/.next/server')
  expect(folders).toContain('/repo/apps/web/.next/standalone/.next/server')
  expect(folders).toContain('/repo/apps/web/.next/standalone/apps/web/.next/server')
})

test('a page gains only the preloads that it lacks, after the elements that Next counts', () => {
  const counted = '<head><link rel="stylesheet" href="/own.css"/><meta name="next-head-count"/>'
  const styles = '<link href="/a.woff2"/><link rel="stylesheet" href="/_next/static/css/x.css"/>'
  const rest = '<script src="/_next/static/main.js"></script></head>/_next/static/css/later.css'
  const folder = createProject({ 'index.html': counted + styles + rest, 'own.html': '<p>Text' })
  const asked = []
  preloadInPages(folder, names => asked.push(names) && [{ href: '/a.woff2' }, { href: '/b.woff2' }])

  expect(asked[0]).toEqual(['static/css/x.css'])
  const added = '<link href="/b.woff2">'
  expect(readFileSync(join(folder, 'index.html'), 'utf8')).toBe(counted + styles + added + rest)
  expect(readFileSync(join(folder, 'own.html'), 'utf8')).toBe('<p>Text')
})

test.for([
  '<link rel="preload" href="/a.woff2?dpl=1" as="font"/>',
  '<link rel="preload" as="font" href="/a.woff2?dpl=1"/>',
])("a page loses its route's preload of a font that it does not draw: %s", link => {
  const hint = String.raw`:HL[\"/a.woff2?dpl=1\",\"font\",{}]\n`
  const pageWith = (inHead, inData) =>
    `<head>${inHead}<script src="/_next/static/main.js"></script></head>` +
    String.raw`<script>push("1:I[]\n${inData}0:{}\n")</script>`
  const folder = createProject({ 'index.html': pageWith(link, hint) })
  preloadInPages(folder, (_, html) => (html ? [] : [{ href: '/a.woff2?dpl=1' }]))
  expect(readFileSync(join(folder, 'index.html'), 'utf8')).toBe(pageWith('', ''))
})

test('an earlier export is not taken for source that holds a hash', () => {
  const built = 'script.integrity = hash'
  const root = createProject({ 'site/own.js': built, 'before/_next/static/main.js': built })
  const config = { output: 'export', distDir: 'site' }
  expect(exportProject(config, root).editableFolders).toEqual([join(root, 'public')])
  expect(exportProject({ output: 'export' }, root)).toEqual({})
})

test('a font that only scripts draw is preloaded after them, and not by the route as well', () => {
  const ofRoute = '<link rel="preload" href="/text.woff2" as="font"/>'
  const script = '<script src="/_next/static/main.js"></script>'
  const pageWith = (inHead, atEnd) =>
    `<head>${inHead}${script}</head><body><script>"</body>"</script>${atEnd}</body>`
  const folder = createProject({ 'index.html': pageWith(ofRoute, '') })
  const text = { href: '/text.woff2' }
  const ofPage = [{ ...text, fetchpriority: 'low' }, { href: '/icons.woff2' }]
  preloadInPages(folder, (_, html) => (html ? ofPage : [text]))

  expect(readFileSync(join(folder, 'index.html'), 'utf8')).toBe(
    pageWith('<link href="/icons.woff2">', '<link href="/text.woff2" fetchpriority="low">'),
  )
})
