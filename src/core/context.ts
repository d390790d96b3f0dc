import type { Options } from '../options/types.ts'
import type { Cache } from '../io/cache.ts'
import type { Downloader } from '../io/download.ts'
import type { Project } from '../io/locate.ts'
import { once } from '../common/collections.ts'
import { cacheFolder, openCache } from '../io/cache.ts'

/** What every step of one build works with. */
export interface Context {
  options: Options
  project: Project
  cache: Cache
  download: Downloader
  /** The size of each copy that the exact fit has spent its budget on, by its face. */
  copies: Map<string, number>
}

export function createContext(options: Options, project: Project): Context {
  const cache = openCache(project.cacheFolder ?? cacheFolder(project.root))
  const downloader = once(async () =>
    (await import('../io/download.ts')).createDownloader(cache, project.root),
  )
  const download: Downloader = async (url, request) => (await downloader())(url, request)
  return { options, project, cache, download, copies: new Map() }
}
