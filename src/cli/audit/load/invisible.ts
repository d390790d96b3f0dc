// For how long a browser hides the text whose font is on its way.
import type { LiveFace } from './faces.ts'
import type { Span } from './types.ts'
import { isOnFirstScreen } from './faces.ts'

type Browsers = 'chromium' | 'others'

// By `font-display`.
const BLOCK_MS: Record<string, number> = { auto: 3000, block: 3000, fallback: 100, optional: 100 }
// With `auto`, Chromium shows the fallback this long after the visit began, at the latest.
const CHROMIUM_DEADLINE_MS = 2000

/** Icons do not count: their fonts block on purpose, since no fallback could draw them. */
export function invisibleSpan(face: LiveFace, browsers: Browsers = 'chromium'): Span | undefined {
  const { awaited, display, request } = face
  const isText = request?.font?.kind === 'text'
  if (!awaited || !isText || !BLOCK_MS[display] || !isOnFirstScreen(face)) return undefined
  const { startMs, endMs: loadedMs = Infinity } = awaited
  const deadline = browsers === 'chromium' && display === 'auto' ? CHROMIUM_DEADLINE_MS : Infinity
  const endMs = Math.min(loadedMs, startMs + BLOCK_MS[display], deadline)
  return endMs > startMs ? { startMs, endMs } : undefined
}

/** For how long any of these faces kept text of the first screen invisible. */
export function invisibleTime(faces: LiveFace[], browsers?: Browsers): number {
  const spans = faces.flatMap(face => invisibleSpan(face, browsers) ?? [])
  let total = 0
  let reached = 0
  for (const { startMs, endMs } of spans.sort((a, b) => a.startMs - b.startMs)) {
    total += Math.max(0, endMs - Math.max(startMs, reached))
    reached = Math.max(reached, endMs)
  }
  return Math.round(total)
}
