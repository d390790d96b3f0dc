// Downloads through the cache.
import type { Cache } from './cache.ts'
import { remember } from '../common/collections.ts'
import { MAX_REMOTE_FONTS, SILENCE_TIMEOUT_MS } from '../common/limits.ts'
import { Problem } from '../common/problem.ts'
import { digest } from './cache.ts'
import { fetchBytes, NetworkProblem } from './request.ts'

export interface DownloadRequest {
  /** Throws for what is not worth keeping, such as an error page. */
  check: (bytes: Buffer) => unknown
  maxBytes?: number
  /** The build can do without it, and so waits less. */
  isOptional?: boolean
}

/** One build's downloads. Each address is asked for once. */
export type Downloader = (url: string, request: DownloadRequest) => Promise<Buffer>

/** The hosts that did not answer, by origin. */
export type Silences = Map<string, { problem: Problem; since: number }>

const FRESH_FOR_MS = 7 * 24 * 60 * 60 * 1000
// Long enough to span a site's several builds.
const SILENT_FOR_MS = 120_000
const AT_ONCE = 8

/** An old copy serves when `get` fails. */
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
    if (kept) return kept.bytes
    throw error
  }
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

export function createDownloader(cache: Cache, silences: Silences): Downloader {
  const downloads = new Map<string, Promise<Buffer>>()
  const inTurn = createQueue()

  async function get(url: string, { maxBytes, isOptional }: DownloadRequest): Promise<Buffer> {
    // A network that swallows requests costs one wait, and not one for each file.
    const host = String(URL.parse(url)?.origin)
    const silence = silences.get(host)
    if (silence && Date.now() - silence.since < SILENT_FOR_MS) throw silence.problem
    try {
      return await fetchBytes(
        url,
        {},
        { maxBytes, silenceMs: isOptional ? SILENCE_TIMEOUT_MS : undefined },
      )
    } catch (error) {
      const isSilent = error instanceof NetworkProblem && error.isTimeout
      if (isSilent) silences.set(host, { problem: error, since: Date.now() })
      throw error
    }
  }

  return async (url, request) => {
    if (!downloads.has(url) && downloads.size >= MAX_REMOTE_FONTS) {
      const cause = `the build has made its ${MAX_REMOTE_FONTS} downloads`
      throw new Problem(cause, 'Link fewer fonts, or serve them from the site.')
    }
    const download = (): Promise<Buffer> => inTurn(() => get(url, request))
    return remember(downloads, url, () => throughCache(url, cache, download, request.check))
  }
}
