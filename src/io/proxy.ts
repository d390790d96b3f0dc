// Node's `fetch` ignores HTTPS_PROXY and its kin, so a request that they cover goes another way.
import type { IncomingMessage } from 'node:http'
import { request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { Readable } from 'node:stream'
import { HttpsProxyAgent } from 'https-proxy-agent'
import { getProxyForUrl } from 'proxy-from-env'

const MAX_REDIRECTS = 5
const BODILESS_STATUSES = [204, 205, 304]

function send(
  url: string,
  proxy: string,
  { method, headers, body, signal }: RequestInit,
): Promise<IncomingMessage> {
  const request = url.startsWith('https:') ? httpsRequest : httpRequest
  const settings = {
    method,
    headers: Object.fromEntries(new Headers(headers)),
    signal: signal ?? undefined,
    agent: new HttpsProxyAgent(proxy, { signal: signal ?? undefined }),
  }
  return new Promise((resolve, reject) =>
    request(url, settings, resolve).on('error', reject).end(body),
  )
}

export async function fetchThroughProxy(
  url: string,
  init: RequestInit,
  redirects: number = 0,
): Promise<Response> {
  const proxy = getProxyForUrl(url)
  if (!proxy) return fetch(url, init)
  const message = await send(url, proxy, init)
  const { statusCode: status = 502, headers } = message
  if (status >= 300 && status < 400 && headers.location && redirects < MAX_REDIRECTS) {
    message.destroy()
    return fetchThroughProxy(new URL(headers.location, url).href, init, redirects + 1)
  }
  const body = BODILESS_STATUSES.includes(status)
    ? null
    : (Readable.toWeb(message) as ReadableStream)
  const fields = Object.entries(headers).map(([name, value]): [string, string] => [
    name,
    String(value),
  ])
  return new Response(body, { status, headers: fields })
}
