import { once } from 'node:events'
import { existsSync, readFileSync, statSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'

const TYPES = {
  '.html': 'text/html;charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
}

/** A stand-in for an icon font is ours, and is never held back. */
export const isWebFont = path => /(?<!steadyfont-[\w-]+)\.woff2?$/.test(path)

/** A loopback server that records the URLs it is asked for. */
export async function listen(handler) {
  const requests = []
  const server = createServer((request, response) => {
    requests.push(request.url)
    handler(request, response)
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    close() {
      server.closeAllConnections()
      return new Promise(resolve => server.close(resolve))
    },
  }
}

export async function freePort() {
  const server = await listen(() => {})
  await server.close()
  return Number(new URL(server.url).port)
}

/** Serves the first of the folders that has the file. `fontsAllowed` gives a promise that font responses wait for. */
export function serveFolders(folders, { base = '/', fontsAllowed, policy } = {}) {
  return listen(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://x').pathname).replace(
      /\/$/,
      '/index.html',
    )
    const file =
      path.startsWith(base) &&
      folders
        .map(folder => join(folder, path.slice(base.length)))
        .find(candidate => existsSync(candidate) && statSync(candidate).isFile())
    if (!file) return response.writeHead(404).end()
    if (policy) response.setHeader('content-security-policy', policy)
    if (isWebFont(file)) await fontsAllowed?.()
    response
      .writeHead(200, { 'content-type': TYPES[extname(file)] ?? 'application/octet-stream' })
      .end(readFileSync(file))
  })
}
