import type { Cache } from './cache.ts'
import { DOWNLOAD_TIMEOUT_MS, MAX_FONT_BYTES } from '../common/limits.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { digest } from './cache.ts'
import { tooLarge } from './files.ts'

const FRESH_FOR_MS = 7 * 24 * 60 * 60 * 1000
// Font services choose the format by the browser's name.
const HEADERS = {
  'user-agent':
    'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/130.0.0.0 Safari/537.36',
}
const REMEDY = 'Check the address and the network, or keep a copy of the font in the project.'

export class HttpProblem extends Problem {
  readonly status: number

  constructor(status: number) {
    super(`the server answered ${status}`, REMEDY)
    this.status = status
  }
}

/** The time-out covers the body too, so a server that trickles cannot hold a build. */
export async function fetchBytes(
  url: string,
  init: RequestInit = {},
  timeoutMs: number = DOWNLOAD_TIMEOUT_MS,
): Promise<Buffer> {
  const done = new AbortController()
  const timer = setTimeout(() => done.abort(), timeoutMs)
  try {
    const response = await fetch(url, { headers: HEADERS, ...init, signal: done.signal })
    if (!response.ok) throw new HttpProblem(response.status)
    if (Number(response.headers.get('content-length')) > MAX_FONT_BYTES) throw tooLarge()
    const chunks: Uint8Array[] = []
    let size = 0
    for await (const chunk of response.body ?? []) {
      size += chunk.length
      if (size > MAX_FONT_BYTES) throw tooLarge()
      chunks.push(chunk)
    }
    return Buffer.concat(chunks)
  } catch (error) {
    if (error instanceof Problem) throw error
    const cause = done.signal.aborted
      ? `it took more than ${timeoutMs / 1000} s`
      : messageOf((error as Error).cause ?? error)
    throw new Problem(`the download failed: ${cause}`, REMEDY)
  } finally {
    clearTimeout(timer)
    done.abort()
  }
}

/**
 * Downloads through the cache. Only what `read` accepts is kept, so an error page is never taken for a font.
 * An old copy serves when the network does not.
 */
export async function download<Result>(
  url: string,
  cache: Cache,
  read: (bytes: Buffer) => Result,
  get: (url: string) => Promise<Buffer> = fetchBytes,
): Promise<Result> {
  const key = digest(`download ${url}`)
  const kept = cache.read(key)
  if (kept && kept.ageMs < FRESH_FOR_MS) return read(kept.bytes)
  try {
    const bytes = await get(url)
    const result = read(bytes)
    cache.write(key, bytes)
    return result
  } catch (error) {
    if (kept) return read(kept.bytes)
    throw error
  }
}
