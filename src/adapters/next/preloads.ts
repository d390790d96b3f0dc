// Next preloads what its font manifest lists for a route, on pages rendered on demand too. So our
// files are added to that, once the stylesheets are written and before any page is rendered.
import type { Build } from '../../core/drivers/build.ts'
import type { Publish } from '../../io/assets.ts'
import type { NextOutput } from './output.ts'
import type { LinksByNames } from './pages.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { remember } from '../../common/collections.ts'
import { optionLinks } from '../../core/drivers/head.ts'
import { routeLinks } from '../../core/drivers/routes.ts'
import { isFile } from '../../io/files.ts'
import { writeWhole } from '../../io/write.ts'
import { manifestsIn, routesIn } from './manifests.ts'
import { afterBuild, pageFolders } from './output.ts'
import { preloadInPages } from './pages.ts'

type FontManifest = Record<'app' | 'pages', Record<string, string[]>>

const NAME = 'server/next-font-manifest'

/** Where in the build's folder the files that we add are, and what that folder is served as. */
interface Places {
  distDir: string
  distUrl: string
  folder: string
  /** The ID of each stylesheet that was renamed after it was fitted. */
  ids?: Map<string, string>
}

async function linksByNames(build: Build, places: Places, publish: Publish): Promise<LinksByNames> {
  const { ids, distUrl } = places
  const linksFor = await routeLinks(build, publish)
  const idOf = (name: string): string => ids?.get(name) ?? name
  const ofRoutes = new Map<string | undefined, ReturnType<LinksByNames>>()
  return (names, html) => {
    const loaded = names?.map(idOf)
    if (html === undefined) return remember(ofRoutes, names?.join(), () => linksFor(loaded))
    // The manifest takes only names in the build's folder, but a page can preload any URL.
    const hrefOf = (id: string): string | undefined =>
      loaded?.includes(id) ? distUrl + id : undefined
    return linksFor(loaded, { html, hrefOf })
  }
}

async function addToManifest(build: Build, places: Places): Promise<void> {
  const { distDir, folder } = places
  const path = join(distDir, `${NAME}.json`)
  if (!isFile(path)) return
  const manifest = JSON.parse(readFileSync(path, 'utf8')) as FontManifest
  const pathOf: Publish = ({ name }) => `${folder}/${name}`
  const ofOption = await optionLinks(build, pathOf)
  const linksFor = await linksByNames(build, places, pathOf)
  const changed = new Set<string>()
  const routes = routesIn(manifestsIn(distDir)).filter(({ key }) => key)
  for (const { router, key, stylesheets } of routes) {
    const files = [...ofOption, ...linksFor(stylesheets)].map(({ href }) => href)
    if (files.length === 0) continue
    manifest[router][key] = [...new Set([...(manifest[router][key] ?? []), ...files])]
    changed.add(key)
  }
  if (changed.size === 0) return
  build.workspace().ledger.routes = changed.size
  const json = JSON.stringify(manifest)
  writeWhole(path, json)
  // The edge runtime reads this one.
  writeWhole(join(distDir, `${NAME}.js`), `self.__NEXT_FONT_MANIFEST=${JSON.stringify(json)}`)
}

export async function addPreloads(build: Build, places: Places, config: NextOutput): Promise<void> {
  await addToManifest(build, places)
  if (!build.options.optimize) return
  const { root, assetQuery = '' } = build.project
  const urlOf: Publish = ({ name }) => `${places.distUrl}${places.folder}/${name}${assetQuery}`
  const linksFor = await linksByNames(build, places, urlOf)
  afterBuild(() => {
    for (const folder of pageFolders(config, root, places.distDir)) preloadInPages(folder, linksFor)
  })
}
