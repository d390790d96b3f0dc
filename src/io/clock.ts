// Measures how long a build has waited for the network. It runs only while something is awaited,
// and not while the bundler keeps the event loop busy, since no answer could be heard then.

export interface Clock {
  waitedMs: () => number
  /** Calls `callback` after this much more waiting. Gives the function that calls it off. */
  after: (ms: number, callback: () => void) => () => void
}

const TICK_MS = 50
const LONGEST_TICK_MS = 100

export function createClock(): Clock {
  const alarms = new Set<{ at: number; callback: () => void }>()
  let waited = 0
  let lastTick = 0
  let timer: NodeJS.Timeout | undefined

  function waitedMs(): number {
    const now = performance.now()
    if (alarms.size > 0) waited += Math.min(now - lastTick, LONGEST_TICK_MS)
    lastTick = now
    return waited
  }

  function tick(): void {
    const now = waitedMs()
    for (const { at, callback } of alarms) if (at <= now) callback()
  }

  function after(ms: number, callback: () => void): () => void {
    const alarm = { at: waitedMs() + ms, callback: () => (cancel(), callback()) }
    function cancel(): void {
      waitedMs()
      if (alarms.delete(alarm) && alarms.size === 0) clearInterval(timer)
    }
    if (alarms.size === 0) timer = setInterval(tick, TICK_MS)
    alarms.add(alarm)
    return cancel
  }
  return { waitedMs, after }
}
