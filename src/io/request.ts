// Every request that we make goes through here, and so has the same limits, retries and proxy.
import type { Clock } from './clock.ts'
import { DOWNLOAD_TIMEOUT_MS, MAX_FONT_BYTES, PATIENCE } from '../common/limits.ts'
import { messageOf, Problem } from '../common/problem.ts'
import { createClock } from './clock.ts'
import { tooLarge } from './files.ts'
import { NetworkProblem } from './network-problem.ts'
import { followRedirects } from './redirects.ts'

export interface RequestLimits {
  /** The build's, so that one deadline covers all of its requests. */
  clock?: Clock
  /** The build can do without the answer, and so waits less. */
  isOptional?: boolean
  /** It covers the body too, so that one slow server leaves time for the others. */
  timeoutMs?: number
  maxBytes?: number
}

export interface Fetched {
  bytes: Buffer
  /** Where the redirects ended. */
  url: string
}

const ATTEMPTS = 3
const FIRST_PAUSE_MS = 400
const LONGEST_PAUSE_MS = 10_000
// Font services choose the format by the browser's name, and give Windows the hinted files.
const USER_AGENT =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) ' +
  'Chrome/130.0.0.0 Safari/537.36'
// Node gives up a connection with ETIMEDOUT if the event loop was busy while it was being made.
const WORTH_ANOTHER_TRY = /^(?:ECONNRESET|EPIPE|ETIMEDOUT|UND_ERR_SOCKET)$/
// Something answered: with a bad certificate, bad HTTP or a body that cannot be unpacked.
const BAD_ANSWER = /CERT|SIGNATURE|^(?:ERR_(?:SSL|TLS)|HPE|Z)_/

function refusal({ status, headers }: Response): NetworkProblem {
  const after = headers.get('retry-after') ?? '0'
  const askedMs = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()
  const retryInMs = status === 429 || status >= 500 ? askedMs || 0 : undefined
  return new NetworkProblem(`the server answered ${status}`, { status, retryInMs })
}

function failure(error: unknown, hasAnswered: boolean): Problem {
  if (error instanceof Problem) return error
  const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException
  const { code = '' } = cause
  return new NetworkProblem(`the download failed: ${messageOf(cause).trim() || code}`, {
    isOffline: !hasAnswered && !BAD_ANSWER.test(code),
    retryInMs: WORTH_ANOTHER_TRY.test(code) ? 0 : undefined,
  })
}

function pastDeadline(deadlineMs: number): NetworkProblem {
  const cause = `the build has waited its ${deadlineMs / 1000} s for downloads`
  const remedy = 'Build again, since what has arrived is kept, or keep the font in the project.'
  return new NetworkProblem(cause, { remedy })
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

async function attempt(
  start: string,
  init: RequestInit,
  { clock, isOptional, timeoutMs, maxBytes }: Required<RequestLimits>,
): Promise<Fetched> {
  const { silenceMs, deadlineMs } = PATIENCE[isOptional ? 'optional' : 'needed']
  const leftMs = deadlineMs - clock.waitedMs()
  if (leftMs <= 0) throw pastDeadline(deadlineMs)

  let hasAnswered = false
  const alarms: (() => void)[] = []
  const expiry = new Promise<never>((_, reject) => {
    for (const ms of [silenceMs, timeoutMs]) {
      const cause = `the download failed: it took more than ${ms / 1000} s`
      const giveUp = (): void =>
        reject(new NetworkProblem(cause, { isTimeout: true, isOffline: !hasAnswered }))
      alarms.push(clock.after(ms, giveUp))
    }
    alarms.push(clock.after(leftMs, () => reject(pastDeadline(deadlineMs))))
  })

  const done = new AbortController()
  async function exchange(): Promise<Fetched> {
    const headers = { 'user-agent': USER_AGENT, ...Object.fromEntries(new Headers(init.headers)) }
    const onAnswer = (): void => {
      hasAnswered = true
      alarms[0]()
    }
    const settings = { ...init, headers, signal: done.signal }
    const { response, url } = await followRedirects(start, settings, onAnswer)
    if (!response.ok) throw refusal(response)
    return { bytes: await readBody(response, maxBytes), url }
  }

  try {
    return await Promise.race([exchange(), expiry])
  } catch (error) {
    throw failure(error, hasAnswered)
  } finally {
    for (const cancel of alarms) cancel()
    done.abort()
  }
}

/** A busy server, a dropped connection and an empty answer are tried again. No network is not. */
export async function request(
  url: string,
  init: RequestInit = {},
  given: RequestLimits = {},
): Promise<Fetched> {
  const { clock = createClock(), isOptional = false } = given
  const { timeoutMs = DOWNLOAD_TIMEOUT_MS, maxBytes = MAX_FONT_BYTES } = given
  const { deadlineMs } = PATIENCE[isOptional ? 'optional' : 'needed']
  for (let count = 1; ; count++) {
    let pauseMs = FIRST_PAUSE_MS * count
    try {
      const fetched = await attempt(url, init, { clock, isOptional, timeoutMs, maxBytes })
      if (fetched.bytes.length > 0 || count === ATTEMPTS) return fetched
    } catch (error) {
      const askedMs = error instanceof NetworkProblem ? error.retryInMs : undefined
      pauseMs = Math.max(pauseMs, askedMs ?? Infinity)
      const longestMs = Math.min(LONGEST_PAUSE_MS, deadlineMs - clock.waitedMs())
      if (pauseMs > longestMs || count === ATTEMPTS) throw error
    }
    await new Promise<void>(resolve => clock.after(pauseMs, resolve))
  }
}

export async function fetchBytes(...args: Parameters<typeof request>): Promise<Buffer> {
  return (await request(...args)).bytes
}
