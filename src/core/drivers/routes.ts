// What a framework is to preload on the pages that it renders on demand. Every adapter asks here,
// and has its framework put the links in the head.
import type { Asset, Publish } from '../../io/assets.ts'
import type { Head } from '../../scan/html/head.ts'
import type { Preload } from '../site/optimize/types.ts'
import type { Site } from '../site/site.ts'
import type { Build } from './build.ts'
import { groupBy } from '../../common/collections.ts'
import { preloadLink } from '../../self-host/render.ts'
import { standInsByDocument } from '../site/stand-ins.ts'
import { sitesOf } from './build.ts'

function standInsIn(sites: Site[], isLoaded: (id: string) => boolean): Preload[] {
  const byDocument = sites.flatMap(({ families }) => [...standInsByDocument(families)])
  const assets = byDocument.flatMap(([id, files]) => (isLoaded(id) ? files : []))
  return [...groupBy(assets, ({ name }) => name).values()].map(([file]) => ({
    file,
    type: file.type,
  }))
}

/**
 * `stylesheets` are the IDs of those that the route loads, in order. Without them, the links are
 * for any page of the site. Call it once the build's stylesheets have been edited.
 */
export async function routeLinks(
  build: Build,
  publish: Publish,
  stylesheets?: string[],
): Promise<Head['links']> {
  const own = sitesOf(build).filter(({ scope }) => scope !== 'edited')
  const all = [...new Set([...own, ...build.shared.servers.values()])]
  const inPublic = own
    .flatMap(site => site.documents)
    .filter(({ document }) => document.isCopied && document.kind === 'css')
  const ids = stylesheets && [...inPublic.map(({ document }) => document.id), ...stylesheets]
  let preloads = standInsIn(own, id => ids?.includes(id) ?? true)

  if (build.options.optimize && build.project.optimizes) {
    const { preloadsOfRoute } = await import('../site/optimize/routes.ts')
    const { sightOf } = await import('../site/optimize/index.ts')
    const byId = new Map(own.flatMap(site => site.documents).map(each => [each.document.id, each]))
    const loaded = (ids ?? [...byId.keys()]).flatMap(id => byId.get(id) ?? [])
    const scripts = all
      .flatMap(site => site.documents)
      .filter(({ document }) => document.kind === 'script')
    const optimized = own.flatMap(site => site.optimized ?? [])
    const documents = [...loaded.filter(({ document }) => document.kind === 'css'), ...scripts]
    const sight = sightOf(
      all,
      optimized.map(({ forLater }) => forLater),
    )
    preloads = await preloadsOfRoute(
      { ...sight, documents, optimized, standIns: preloads },
      build.workspace(),
    )
  }
  return preloads.map(({ file, type, media }) => ({
    ...preloadLink(publish(file as Asset), type),
    ...(media ? { media } : {}),
  }))
}
