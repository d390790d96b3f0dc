// `?steadyfont` on a page of the dev server adds the switch to it. Frameworks write their pages
// without Vite's hook for HTML, so the script is added to the response itself.
import type { ServerResponse } from 'node:http'
import type { Connect } from 'vite'
import type { Setup } from '../setup.ts'
import { posix } from 'node:path'
import { overrideNameFor } from '../../../families/names.ts'
import { escapeHtml } from '../../../scan/html/escape.ts'
import { NAME } from '../../instance.ts'

const SCRIPT = '/@steadyfont/switch.js'
const SAMPLE = 'Quoin Sans'

type Headers = Record<string, unknown> | unknown[]

function setHeaders(response: ServerResponse, headers: Headers): void {
  const flat: unknown[] = (Array.isArray(headers) ? headers : Object.entries(headers)).flat()
  const pairs = flat.flatMap((name, at) => (at % 2 ? [] : [[String(name), flat[at + 1]] as const]))
  for (const [name] of pairs) response.removeHeader(name)
  for (const [name, value] of pairs) response.appendHeader(name, value as string)
}

function appendToPage(response: ServerResponse, markup: string): void {
  const { writeHead, end } = response
  const isPage = (): boolean =>
    String(response.getHeader('content-type')).includes('text/html') &&
    !response.hasHeader('content-encoding')

  response.writeHead = function (status: number, ...rest: unknown[]) {
    const headers = rest.find(each => typeof each === 'object')
    if (headers) setHeaders(response, headers as Headers)
    if (isPage()) response.removeHeader('content-length')
    return writeHead.call(response, status)
  }
  response.end = function (...args: unknown[]) {
    if (!isPage() || response.writableEnded) return Reflect.apply(end, response, args)
    const done = typeof args.at(-1) === 'function' ? args.pop() : undefined
    Reflect.apply(response.write, response, args[0] ? args : [''])
    return Reflect.apply(end, response, [markup, done])
  }
}

export function switchMiddleware({ config, options }: Setup): Connect.NextHandleFunction {
  const source = escapeHtml(posix.join(config.base, SCRIPT))
  const nonce = config.html?.cspNonce ? ` nonce="${escapeHtml(config.html.cspNonce)}"` : ''

  async function scriptText(): Promise<string> {
    const { createViews } = await import('./views.ts')
    const { showPanel } = await import('./panel.ts')
    const naming = JSON.stringify([SAMPLE, overrideNameFor(SAMPLE, options) ?? SAMPLE])
    return `(${showPanel})((${createViews})(...${naming}))`
  }

  return (request, response, next) => {
    const [path, query] = (request.originalUrl ?? request.url ?? '').split('?')
    if (path.endsWith(SCRIPT)) {
      const headers = { 'content-type': 'text/javascript', 'cache-control': 'no-store' }
      return void scriptText().then(text => response.writeHead(200, headers).end(text), next)
    }
    if (request.method === 'GET' && new URLSearchParams(query).has(NAME)) {
      delete request.headers['accept-encoding']
      appendToPage(response, `<script defer src="${source}"${nonce}></script>`)
    }
    next()
  }
}
