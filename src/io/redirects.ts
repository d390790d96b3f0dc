// Follows redirects as a browser does. `fetch` would too, but each step may need another proxy.
import { NetworkProblem } from './network-problem.ts'

const MAX_REDIRECTS = 20
const REDIRECTS = [301, 302, 303, 307, 308]
const CREDENTIALS = ['authorization', 'cookie', 'proxy-authorization']

async function send(url: string, init: RequestInit): Promise<Response> {
  const hasProxy = Object.keys(process.env).some(name => /^(?:https?|all)_proxy$/i.test(name))
  const proxied = hasProxy && (await (await import('./proxy.ts')).fetchThroughProxy(url, init))
  return proxied || fetch(url, { ...init, redirect: 'manual' })
}

function onward(init: RequestInit, status: number, isSameOrigin: boolean): RequestInit {
  const headers = new Headers(init.headers)
  for (const name of isSameOrigin ? [] : CREDENTIALS) headers.delete(name)
  if (status >= 307) return { ...init, headers }
  headers.delete('content-type')
  return { ...init, headers, method: 'GET', body: undefined }
}

/** Gives the last answer, and the URL that it came from. */
export async function followRedirects(
  url: string,
  init: RequestInit,
  onAnswer: () => void,
  count: number = 0,
): Promise<{ response: Response; url: string }> {
  const response = await send(url, init)
  onAnswer()
  const location = REDIRECTS.includes(response.status) && response.headers.get('location')
  if (!location) return { response, url }
  await response.body?.cancel()

  // Headers come as Latin-1, and servers write UTF-8 in this one.
  const next = URL.parse(Buffer.from(location, 'latin1').toString(), url)
  if (!next || !/^https?:$/.test(next.protocol)) {
    throw new NetworkProblem('the server redirects to something that is not a web address')
  }
  if (count === MAX_REDIRECTS) {
    throw new NetworkProblem(`the server redirects more than ${MAX_REDIRECTS} times`)
  }
  const settings = onward(init, response.status, next.origin === new URL(url).origin)
  return followRedirects(next.href, settings, onAnswer, count + 1)
}
