// Every request that we make goes through here, and so has the same limits, retries and proxy.
import { setTimeout as sleep } from 'node:timers/promises'
import { DOWNLOAD_TIMEOUT_MS, MAX_FONT_BYTES } from '../common/limits.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { tooLarge } from './files.ts'

export interface RequestLimits {
  /** It covers the body too, so a server that trickles cannot hold a build. */
  timeoutMs?: number
  /** For the start of the answer. */
  silenceMs?: number
  maxBytes?: number
}

const ATTEMPTS = 3
const FIRST_PAUSE_MS = 400
const LONGEST_PAUSE_MS = 10_000
const REMEDY = 'Check the address and the network, or keep a copy of the font in the project.'
// Font services choose the format by the browser's name.
const USER_AGENT =
  'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) ' +
  'Chrome/130.0.0.0 Safari/537.36'
const DROPPED_CONNECTION = ['ECONNRESET', 'EPIPE', 'UND_ERR_SOCKET']

export class NetworkProblem extends Problem {
  /** Absent when no answer came. */
  status?: number
  isTimeout = false
  /** Present when another try may help. */
  retryInMs?: number

  constructor(cause: string, facts: Partial<NetworkProblem> = {}) {
    super(cause, REMEDY)
    Object.assign(this, facts)
  }
}

function refusal({ status, headers }: Response): NetworkProblem {
  const after = headers.get('retry-after') ?? '0'
  const askedMs = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()
  const retryInMs = status === 429 || status >= 500 ? askedMs || 0 : undefined
  return new NetworkProblem(`the server answered ${status}`, { status, retryInMs })
}

async function send(url: string, init: RequestInit): Promise<Response> {
  const hasProxy = Object.keys(process.env).some(name => /^(?:https?|all)_proxy$/i.test(name))
  if (!hasProxy) return fetch(url, init)
  return (await import('./proxy.ts')).fetchThroughProxy(url, init)
}

async function readBody(response: Response, maxBytes: number): Promise<Buffer> {
  if (Number(response.headers.get('content-length')) > maxBytes) throw tooLarge(maxBytes)
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of response.body ?? []) {
    size += chunk.length
    if (size > maxBytes) throw tooLarge(maxBytes)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

async function attempt(url: string, init: RequestInit, limits: RequestLimits): Promise<Buffer> {
  const {
    timeoutMs = DOWNLOAD_TIMEOUT_MS,
    silenceMs = timeoutMs,
    maxBytes = MAX_FONT_BYTES,
  } = limits
  const done = new AbortController()
  const timers: NodeJS.Timeout[] = []
  const expiry = new Promise<never>((_, reject) => {
    for (const ms of [silenceMs, timeoutMs]) {
      const cause = `the download failed: it took more than ${ms / 1000} s`
      timers.push(setTimeout(() => reject(new NetworkProblem(cause, { isTimeout: true })), ms))
    }
  })

  async function exchange(): Promise<Buffer> {
    const headers = { 'user-agent': USER_AGENT, ...Object.fromEntries(new Headers(init.headers)) }
    const response = await send(url, { ...init, headers, signal: done.signal })
    clearTimeout(timers[0])
    if (!response.ok) throw refusal(response)
    return readBody(response, maxBytes)
  }

  try {
    return await Promise.race([exchange(), expiry])
  } catch (error) {
    if (error instanceof Problem) throw error
    const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException
    const retryInMs = DROPPED_CONNECTION.includes(cause.code ?? '') ? 0 : undefined
    throw new NetworkProblem(`the download failed: ${messageOf(cause) || cause.code}`, {
      retryInMs,
    })
  } finally {
    timers.forEach(clearTimeout)
    done.abort()
  }
}

/** A busy server, a dropped connection and an empty answer are tried again. No network is not. */
export async function fetchBytes(
  url: string,
  init: RequestInit = {},
  limits: RequestLimits = {},
): Promise<Buffer> {
  for (let count = 1; ; count++) {
    let askedMs = 0
    try {
      const bytes = await attempt(url, init, limits)
      if (bytes.length > 0 || count === ATTEMPTS) return bytes
    } catch (error) {
      askedMs = (error instanceof NetworkProblem ? error.retryInMs : undefined) ?? Infinity
      if (askedMs > LONGEST_PAUSE_MS || count === ATTEMPTS) throw error
    }
    await sleep(Math.max(askedMs, FIRST_PAUSE_MS * count))
  }
}
