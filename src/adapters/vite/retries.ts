// A build asks for each address once, but a dev server outlives a host's bad minute.
import type { Build } from '../../core/drivers/build.ts'
import { createContext } from '../../families/context.ts'

const FIRST_PAUSE_MS = 2000
const LONGEST_PAUSE_MS = 30_000

/**
 * Gives a function to call when downloads may have failed. It says nothing of further failures,
 * and what has arrived is in the cache by the time of `onArrival`.
 */
export function createRetrier(build: Build, watcher: object, onArrival: () => void): () => void {
  let timer: NodeJS.Timeout | undefined
  let pauseMs = FIRST_PAUSE_MS

  async function retry(): Promise<void> {
    // A server in middleware mode has no event for its end, but closes its watcher.
    if ('closed' in watcher && watcher.closed) return
    // A new context has not used up its patience, and takes no host for silent.
    const { download } = createContext(build.options, build.project)
    const tries = [...build.workspace().missed].map(([url, wanted]) => download(url, wanted))
    const results = await Promise.allSettled(tries)
    timer = undefined
    pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS)
    if (results.some(({ status }) => status === 'fulfilled')) onArrival()
    else retrySoon()
  }

  function retrySoon(): void {
    if (build.workspace().missed.size === 0) pauseMs = FIRST_PAUSE_MS
    else timer ??= setTimeout(retry, pauseMs).unref()
  }
  return retrySoon
}
