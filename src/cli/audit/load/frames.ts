// The strip of frames: what a visitor saw, from the first paint until the fonts were in.
import type { CDPSession } from 'playwright-core'
import type { Frame, Span } from './types.ts'

/** By the clock of `Date.now()`. */
export interface Shot {
  at: number
  data: string
}

const FRAMES = 6
const LEAST_STEP_MS = 100
// A change reaches the screen a few frames after its cause.
const DRAWING_MS = 200

/** The list grows whenever the screen changes. */
export async function film(devtools: CDPSession): Promise<Shot[]> {
  const shots: Shot[] = []
  devtools.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
    shots.push({ data, at: metadata.timestamp ? 1000 * metadata.timestamp : Date.now() })
    devtools.send('Page.screencastFrameAck', { sessionId }).catch(() => {})
  })
  await devtools.send('Page.startScreencast', { format: 'jpeg', quality: 70, maxHeight: 640 })
  return shots
}

export function stripOf(shots: Shot[], timeOrigin: number, { startMs, endMs }: Span): Frame[] {
  const steps = Math.min(FRAMES - 1, Math.floor((endMs - startMs) / LEAST_STEP_MS))
  const moments = Array.from(
    { length: steps },
    (_, at) => startMs + (at * (endMs - startMs)) / steps,
  )
  return [...moments, endMs].flatMap((atMs, index) => {
    const slack = index === steps ? DRAWING_MS : LEAST_STEP_MS / 2
    const shot = shots.findLast(({ at }) => at <= timeOrigin + atMs + slack) ?? shots[0]
    return shot ? { atMs: Math.round(atMs), picture: `data:image/jpeg;base64,${shot.data}` } : []
  })
}
