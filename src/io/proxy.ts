// Node's `fetch` ignores HTTPS_PROXY and its kin, so a request that they cover goes another way.
import type { IncomingMessage, RequestOptions } from 'node:http'
import type { Transform } from 'node:stream'
import { request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { pipeline, Readable } from 'node:stream'
import { urlToHttpOptions } from 'node:url'
import { createBrotliDecompress, createUnzip } from 'node:zlib'
import { HttpsProxyAgent } from 'https-proxy-agent'
import { getProxyForUrl } from 'proxy-from-env'
import { messageOf } from '../common/problem.ts'
import { NetworkProblem } from './network-problem.ts'

const BODILESS_STATUSES = [204, 205, 304]
const WANTS_PASSWORD = 407
const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
])

/** It never quotes the proxy's URL, which may hold a password. */
function proxyProblem(cause: string): NetworkProblem {
  const remedy = 'Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY, or keep the font in the project.'
  return new NetworkProblem(`the proxy ${cause}`, { remedy })
}

function proxyFor(url: string): URL | undefined {
  const found = getProxyForUrl(url)
  if (!found) return undefined
  // A bare host and port comes back with the request's scheme, but means plain HTTP.
  const isAsWritten = Object.values(process.env).includes(found)
  const proxy = URL.parse(isAsWritten ? found : found.replace(/^https:/, 'http:'))
  if (proxy && /^https?:$/.test(proxy.protocol)) return proxy
  throw proxyProblem('has no http: or https: address')
}

function send(to: URL, options: RequestOptions, body: unknown): Promise<IncomingMessage> {
  const request = to.protocol === 'https:' ? httpsRequest : httpRequest
  return new Promise((resolve, reject) =>
    request({ ...urlToHttpOptions(to), auth: undefined, ...options }, resolve)
      // The agent would pass the proxy's refusal off as the server's.
      .on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
        if (statusCode !== 200) reject(proxyProblem(`answered ${statusCode}`))
      })
      .on('error', reject)
      .end(body),
  )
}

async function ask(url: URL, proxy: URL, init: RequestInit): Promise<IncomingMessage> {
  const { method, body } = init
  const signal = init.signal ?? undefined
  const given = Object.fromEntries(new Headers(init.headers))
  const headers: Record<string, string> = { 'accept-encoding': 'gzip, br', ...given }
  try {
    const agent = new HttpsProxyAgent(proxy, { signal })
    return await send(url, { method, headers, signal, agent }, body)
  } catch (error) {
    if (url.protocol === 'https:') throw error
  }

  // Many proxies open tunnels for HTTPS alone, and want to be given any other URL whole.
  const { auth } = urlToHttpOptions(proxy)
  if (auth) headers['proxy-authorization'] = `Basic ${Buffer.from(auth).toString('base64')}`
  const path = url.origin + url.pathname + url.search
  const servername = proxy.hostname.replace(/^(?:[\d.]+|\[.*)$/, '')
  const settings = { method, signal, path, servername, headers: { ...headers, host: url.host } }
  return send(proxy, settings, body)
}

function decoded(message: IncomingMessage): Readable {
  const encodings = message.headers['content-encoding']?.toLowerCase().match(/[\w-]+/g) ?? []
  // An error destroys the last stream too, and so reaches whoever reads that.
  const decode = (stream: Readable, name: string): Readable =>
    DECODERS.has(name) ? pipeline(stream, DECODERS.get(name)!(), () => {}) : stream
  return encodings.reduceRight(decode, message)
}

/** Gives nothing for a URL that needs no proxy. It follows no redirect. */
export async function fetchThroughProxy(
  url: string,
  init: RequestInit,
): Promise<Response | undefined> {
  const proxy = proxyFor(url)
  if (!proxy) return undefined
  const message = await ask(new URL(url), proxy, init).catch((error: NodeJS.ErrnoException) => {
    const isDown = error.syscall === 'connect' || error.syscall === 'getaddrinfo'
    throw isDown ? proxyProblem(`cannot be reached: ${messageOf(error)}`) : error
  })
  const { statusCode: status = 502 } = message
  if (status === WANTS_PASSWORD) throw proxyProblem(`answered ${status}`)

  const hasBody = !BODILESS_STATUSES.includes(status)
  const body = hasBody ? (Readable.toWeb(decoded(message)) as ReadableStream) : null
  const fields = Object.entries(message.headers)
  return new Response(body, { status, headers: fields.map(([name, all]) => [name, String(all)]) })
}
