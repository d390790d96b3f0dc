// Next preloads what its font manifest lists for a route, on pages rendered on demand too. So our
// files are added to that, once the stylesheets are written and before any page is rendered.
import type { Build } from '../../core/drivers/build.ts'
import type { Publish } from '../../io/assets.ts'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { remember } from '../../common/collections.ts'
import { optionLinks } from '../../core/drivers/head.ts'
import { routeLinks } from '../../core/drivers/routes.ts'
import { isFile } from '../../io/files.ts'
import { writeWhole } from '../../io/write.ts'
import { manifestsIn, routesIn } from './manifests.ts'

type FontManifest = Record<'app' | 'pages', Record<string, string[]>>

const NAME = 'server/next-font-manifest'

/**
 * `folder` is where in `distDir` the files that we add are. `ids` has the ID of each stylesheet
 * that was renamed after it was fitted.
 */
export async function addPreloads(
  build: Build,
  distDir: string,
  folder: string,
  ids: Map<string, string> = new Map(),
): Promise<void> {
  const path = join(distDir, `${NAME}.json`)
  if (!isFile(path)) return
  const manifest = JSON.parse(readFileSync(path, 'utf8')) as FontManifest
  const pathOf: Publish = ({ name }) => `${folder}/${name}`
  const ofOption = await optionLinks(build, pathOf)
  const byStylesheets = new Map<string, ReturnType<typeof routeLinks>>()
  const changed = new Set<string>()
  const routes = routesIn(manifestsIn(distDir)).filter(({ key }) => key)
  for (const { router, key, stylesheets } of routes) {
    const links = await remember(byStylesheets, stylesheets.join(), () =>
      routeLinks(
        build,
        pathOf,
        stylesheets.map(name => ids.get(name) ?? name),
      ),
    )
    const files = [...ofOption, ...links].map(({ href }) => href)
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
