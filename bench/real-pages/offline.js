// Loaded ahead of a build or the command line, so that its downloads never leave this machine.
import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { connect } from 'node:net'
import { contentAt, typeAt } from './hosts.js'

// A framework's processes talk to each other on loopback.
const LOOPBACK = /^(?:localhost|127\.0\.0\.1|\[?::1]?)$/
const realFetch = globalThis.fetch

globalThis.fetch = async (request, settings) => {
  const url = new URL(request.url ?? request)
  if (LOOPBACK.test(url.hostname) || url.protocol === 'data:') return realFetch(request, settings)
  const content = contentAt(url.href)
  if (!content) throw new TypeError('fetch failed')
  return new Response(content, { headers: { 'content-type': typeAt(url.href) } })
}

// subfont and vite-plugin-webfont-dl use `node:https`, so every agent's socket leads here.
const standIn = http.createServer(({ headers, url: path }, response) => {
  const url = `https://${headers.host}${path}`
  const content = contentAt(url, { isBrowser: /^Mozilla/.test(headers['user-agent']) })
  response.writeHead(content ? 200 : 404, { 'content-type': typeAt(url), connection: 'close' })
  response.end(content)
})
await once(standIn.listen(0, '127.0.0.1').unref(), 'listening')
for (const { Agent } of [http, https]) {
  const { createConnection } = Agent.prototype
  Agent.prototype.createConnection = function (target, ...rest) {
    if (LOOPBACK.test(target.host)) return createConnection.call(this, target, ...rest)
    return connect(standIn.address().port, '127.0.0.1')
  }
}
