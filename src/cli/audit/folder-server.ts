import type { IncomingMessage, ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { once } from 'node:events'
import { createReadStream, readFileSync, realpathSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { pipeline } from 'node:stream'
import { createGzip } from 'node:zlib'
import { isFile, isWithin } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'

// Only the types that a browser will not guess.
const TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
}

// What hosts compress. WOFF files and pictures are compressed already.
const COMPRESSIBLE = /\.(?:css|[cm]?js|json|svg|wasm|xml|txt|[ot]tf)$/i

const PAGE_START = /^\s*(?:<!--[^]*?-->\s*)*<(?:!doctype\s+html|html|head|body|meta|title)\b/i

/** Some generators write pages with no extension. */
export function isPageFile(file: string): boolean {
  if (extname(file)) return /\.html?$/i.test(file)
  return PAGE_START.test(readFileSync(file).toString('utf8', 0, 2048))
}

function typeOf(file: string): string {
  if (isPageFile(file)) return 'text/html; charset=utf-8'
  return TYPES[extname(file).toLowerCase()] ?? 'application/octet-stream'
}

function send(file: string, request: IncomingMessage, response: ServerResponse): void {
  const acceptsGzip = /\bgzip\b/.test(String(request.headers['accept-encoding']))
  const isCompressed = acceptsGzip && (COMPRESSIBLE.test(file) || isPageFile(file))
  if (isCompressed) response.setHeader('content-encoding', 'gzip')
  response.writeHead(200, { 'content-type': typeOf(file) })
  const steps = isCompressed ? [createGzip()] : []
  pipeline([createReadStream(file), ...steps, response], () => {})
}

/** Serves a folder on loopback. Neither `..` nor a symbolic link leads out of it. */
export async function serveFolder(
  folder: string,
  base: string,
): Promise<{ url: string; close: () => void }> {
  const root = realpathSync(folder)

  function find(url: string): string | undefined {
    const path = pathOfUrl(url)
    if (!`${path}/`.startsWith(base)) return undefined
    const target = join(root, path.slice(base.length))
    return [target, join(target, 'index.html'), `${target}.html`]
      .filter(isFile)
      .map(file => realpathSync(file))
      .find(file => isWithin(file, root))
  }

  const server = createServer((request, response) => {
    // Checking the host keeps out other sites that resolve their names to this address.
    const file = request.headers.host === host ? find(request.url!) : undefined
    if (file) send(file, request, response)
    else response.writeHead(404).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`
  return { url: `http://${host}${base}`, close: () => void server.close().closeAllConnections() }
}
