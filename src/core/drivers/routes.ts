// What a framework is to preload on the pages that it renders on demand. Every adapter asks here,
// and has its framework put the links in the head.
import type { Publish } from '../../io/assets.ts'
import type { Head } from '../../scan/html/head.ts'
import type { Route } from '../site/optimize/routes.ts'
import type { Preload } from '../site/optimize/types.ts'
import type { Site } from '../site/site.ts'
import type { Build } from './build.ts'
import { groupBy } from '../../common/collections.ts'
import { linkFor } from '../plan/preload-link.ts'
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
 * for any page of the site. With one of its pages, they are for that page.
 */
export type RouteLinks = (
  stylesheets?: string[],
  page?: Pick<Route, 'html' | 'hrefOf'>,
) => Head['links']

async function chooserFor(build: Build, own: Site[]): Promise<(route: Route) => Preload[]> {
  if (!build.options.optimize || !build.project.optimizes) return ({ standIns }) => standIns
  const { preloadChooser } = await import('../site/optimize/routes.ts')
  const { sightOf } = await import('../site/optimize/index.ts')
  const all = [...new Set([...own, ...build.shared.servers.values()])]
  const documents = all.flatMap(site => site.documents)
  const optimized = own.flatMap(site => site.optimized ?? [])
  const earlier = optimized.map(({ forLater }) => forLater)
  return preloadChooser({ ...sightOf(all, earlier), documents, optimized }, build.workspace())
}

/** Call it once the build's stylesheets have been edited. */
export async function routeLinks(build: Build, publish: Publish): Promise<RouteLinks> {
  const own = sitesOf(build).filter(({ scope }) => scope !== 'edited')
  const documents = own.flatMap(site => site.documents).map(({ document }) => document)
  const all = documents.filter(({ kind, isAlternative }) => kind === 'css' && !isAlternative)
  const inPublic = all.filter(({ isCopied }) => isCopied).map(({ id }) => id)
  const choose = await chooserFor(build, own)

  return (ofRoute, page) => {
    const ids = ofRoute && [...inPublic, ...ofRoute]
    const standIns = standInsIn(own, id => ids?.includes(id) ?? true)
    const stylesheets = ids ?? [...new Set(all.map(({ id }) => id))]
    return choose({ stylesheets, standIns, ...page }).map(preload => {
      const link = linkFor(preload, publish)
      return preload.isAfterScripts ? { ...link, fetchpriority: 'low' } : link
    })
  }
}
