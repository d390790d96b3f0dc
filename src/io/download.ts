// Downloads through the cache.
import type { Cache } from './cache.ts'
import type { Clock } from './clock.ts'
import type { Lock } from './lock.ts'
import type { Fetched } from './request.ts'
import { remember } from '../common/collections.ts'
import { MAX_DOWNLOADS } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { digest } from './cache.ts'
import { throughLock } from './lock.ts'
import { isGone, NetworkProblem } from './network-problem.ts'
import { request } from './request.ts'

export interface DownloadRequest {
  /** Throws for what is not worth keeping, such as an error page. */
  check: (bytes: Buffer) => unknown
  maxBytes?: number
}

/** Downloads files that the build can do without. Each URL is requested once. */
export type Downloader = (url: string, wanted: DownloadRequest) => Promise<Fetched>

/** The downloads that failed for a temporary cause, such as a timeout, by URL. */
export type Missed = Map<string, DownloadRequest>

/** The hosts that did not answer, by origin. */
export type Silences = Map<string, { problem: Problem; since: number }>

interface DownloaderSettings {
  cache: Cache
  lock?: Lock
  clock: Clock
  silences: Silences
  missed: Missed
  /** The site is to serve what it links to, which takes every file and is worth more waiting. */
  servesFiles: boolean
}

const FRESH_FOR_MS = 7 * 24 * 60 * 60 * 1000
// Long enough to span a site's several builds.
const SILENT_FOR_MS = 120_000
const AT_ONCE = 8

/** An old copy serves when `get` fails, unless the server says that the thing is gone. */
export async function throughCache(
  name: string,
  cache: Cache,
  get: () => Promise<Buffer>,
  check: DownloadRequest['check'] = () => {},
): Promise<Buffer> {
  const key = digest(`download ${name}`)
  const kept = cache.read(key)
  if (kept && kept.ageMs < FRESH_FOR_MS) return kept.bytes
  try {
    const bytes = await get()
    await check(bytes)
    cache.write(key, bytes)
    return bytes
  } catch (error) {
    if (kept && !isGone(error)) return kept.bytes
    throw error
  }
}

function isTemporary(error: unknown): boolean {
  return error instanceof NetworkProblem && (!error.status || error.retryInMs !== undefined)
}

/** Runs tasks in the order given, a few at a time. */
export function createQueue(): <Result>(task: () => Promise<Result>) => Promise<Result> {
  const lanes: Promise<unknown>[] = []
  let next = 0
  return task => {
    const lane = next++ % AT_ONCE
    const result = Promise.resolve(lanes[lane]).then(task)
    lanes[lane] = result.catch(() => {})
    return result
  }
}

export function createDownloader(settings: DownloaderSettings): Downloader {
  const { cache, lock, clock, silences, missed, servesFiles } = settings
  const most = MAX_DOWNLOADS[servesFiles ? 'served' : 'measured']
  const downloads = new Map<string, Promise<Fetched>>()
  const inTurn = createQueue()

  async function get(url: string, maxBytes?: number): Promise<Fetched> {
    // A network that swallows requests costs one wait, and not one for each file.
    const host = String(URL.parse(url)?.origin)
    const silence = silences.get(host)
    if (silence && Date.now() - silence.since < SILENT_FOR_MS) throw silence.problem
    try {
      return await request(url, {}, { clock, maxBytes, isOptional: !servesFiles })
    } catch (error) {
      const isSilent = error instanceof NetworkProblem && error.isTimeout
      if (isSilent) silences.set(host, { problem: error, since: Date.now() })
      throw error
    }
  }

  async function download(url: string, { check, maxBytes }: DownloadRequest): Promise<Fetched> {
    const endKey = digest(`end of the redirects from ${url}`)
    let end: string | undefined
    const bytes = await throughCache(url, cache, async () => {
      const fetched = await inTurn(() => get(url, maxBytes))
      await check(fetched.bytes)
      end = fetched.url
      if (end !== url || cache.read(endKey)) cache.write(endKey, Buffer.from(end))
      return fetched.bytes
    })
    return { bytes, url: end ?? String(cache.read(endKey)?.bytes ?? url) }
  }

  return async (url, wanted) => {
    if (!downloads.has(url) && downloads.size >= most) {
      const cause = `the build has made its ${most} downloads`
      throw new Problem(cause, 'Link fewer fonts, or serve them from the site.')
    }
    const start = (): Promise<Fetched> => throughLock(url, lock, () => download(url, wanted))
    return remember(downloads, url, start).catch((error: unknown) => {
      if (isTemporary(error)) missed.set(url, wanted)
      throw error
    })
  }
}
