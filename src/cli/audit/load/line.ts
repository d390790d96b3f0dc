// Lighthouse's slow 4G, as a queue. DevTools' own throttling gives every request the same delay
// and an equal share, which hides what a second host costs and puts a font behind every picture.
import { groupBy, minBy, remember } from '../../../common/collections.ts'

export const ROUND_TRIP_MS = 150
/** 1.6 megabits a second. */
export const BYTES_PER_MS = 200
// DNS, TCP and TLS.
const HANDSHAKE_MS = 3 * ROUND_TRIP_MS
const TICK_MS = 4

export interface Parcel {
  connection: string
  bytes: number
  /** When it was asked for. */
  askedAt: number
  /** The highest goes first. A browser may raise it on the way. */
  priority: () => number
}

export interface Line {
  /** Gives the time from which that connection is open. */
  connect: (connection: string, at: number) => number
  /** Resolves when the last byte has arrived. */
  carry: (parcel: Parcel) => Promise<void>
  isBusy: () => boolean
  /** From now on everything arrives at once. */
  lift: () => void
}

interface Job extends Parcel {
  firstByteAt: number
  deliver: () => void
}

export function openLine(): Line {
  const openFrom = new Map<string, number>()
  const jobs = new Set<Job>()
  let timer: NodeJS.Timeout | undefined
  let clock = 0
  let isLifted = false

  /** Connections share the line evenly. Each sends its most urgent answer, as HTTP/2 does. */
  function runOneMillisecond(): void {
    const started = [...jobs].filter(job => job.firstByteAt <= clock)
    const queues = [...groupBy(started, job => job.connection).values()]
    for (const queue of queues) {
      const earliestFirst = queue.sort((a, b) => a.askedAt - b.askedAt)
      const job = minBy(earliestFirst, each => -each.priority())!
      job.bytes -= BYTES_PER_MS / queues.length
      if (job.bytes > 0) continue
      jobs.delete(job)
      job.deliver()
    }
  }

  function catchUp(): void {
    for (const now = Date.now(); clock < now && jobs.size > 0; clock++) runOneMillisecond()
    clearTimeout(timer)
    if (jobs.size > 0) timer = setTimeout(catchUp, TICK_MS)
  }

  const connect: Line['connect'] = (connection, at) =>
    remember(openFrom, connection, () => at + HANDSHAKE_MS)

  return {
    connect,
    isBusy: () => jobs.size > 0,
    async carry(parcel) {
      if (isLifted) return
      const { connection, askedAt } = parcel
      const sentAt = Math.max(askedAt, connect(connection, askedAt))
      // A server that is really slower than that stays so.
      const firstByteAt = Math.max(sentAt + ROUND_TRIP_MS, Date.now())
      if (jobs.size === 0) clock = Date.now()
      await new Promise<void>(deliver => {
        jobs.add({ ...parcel, firstByteAt, deliver })
        catchUp()
      })
    },
    lift() {
      isLifted = true
      for (const job of jobs) job.deliver()
      jobs.clear()
    },
  }
}
