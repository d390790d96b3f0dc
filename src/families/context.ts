import type { IconWords, Line, Passage } from '../common/faces.ts'
import type { Cache } from '../io/cache.ts'
import type { Clock } from '../io/clock.ts'
import type { Downloader, Missed, Silences } from '../io/download.ts'
import type { Project } from '../io/locate.ts'
import type { Lock } from '../io/lock.ts'
import type { Options } from '../options/types.ts'
import type { FamilyResult } from './family-result.ts'
import { resolve } from 'node:path'
import { once } from '../common/collections.ts'
import { cacheFolder, openCache } from '../io/cache.ts'
import { createClock } from '../io/clock.ts'

/** What one instance of the plugin keeps from each build to the next. */
export interface Memory {
  fits: Map<string, { result: FamilyResult & { files: string[] }; stamps: string }>
  silences: Silences
  /** What has been added to the `lock` folder. */
  locked: Lock['added']
  /** The lines cut from a site's text, which `apply` needs again for each batch of pages. */
  lines: WeakMap<Passage[], Map<string, Line[]>>
}

/** What every step of one build works with. */
export interface Context {
  options: Options
  project: Project
  cache: Cache
  lock?: Lock
  clock: Clock
  download: Downloader
  missed: Missed
  memory: Memory
  /** By the content of the fonts, so that equal files are measured once. */
  fitsByContent: Map<string, Promise<FamilyResult>>
  standInsByContent: Map<string, Promise<Uint8Array>>
  iconWords: () => IconWords
}

export function createMemory(): Memory {
  return { fits: new Map(), silences: new Map(), locked: new Set(), lines: new WeakMap() }
}

function lockOf({ lock }: Options, project: Project, memory: Memory): Lock | undefined {
  if (!lock) return undefined
  return { folder: resolve(project.root, lock), added: memory.locked, isReadOnly: project.isDryRun }
}

export function createContext(
  options: Options,
  project: Project,
  memory: Memory = createMemory(),
): Context {
  const cache = openCache(project.cacheFolder ?? cacheFolder(project.root))
  const clock = createClock()
  const missed: Missed = new Map()
  const lock = lockOf(options, project, memory)
  const downloader = once(async () => {
    const { createDownloader } = await import('../io/download.ts')
    const servesFiles = Boolean(options.optimize && project.optimizes)
    return createDownloader({ cache, lock, clock, silences: memory.silences, missed, servesFiles })
  })
  const download: Downloader = async (url, request) => (await downloader())(url, request)
  const iconWords = (): IconWords => ({ inIcons: [], others: [] })
  const byContent = { fitsByContent: new Map(), standInsByContent: new Map() }
  return { options, project, cache, lock, clock, download, missed, memory, ...byContent, iconWords }
}
