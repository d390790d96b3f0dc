// Loaded ahead of a build or the command line, so that its downloads never leave this machine.
import { once } from 'node:events'
import http from 'node:http'
import https from 'node:https'
import { connect } from 'node:net'
import { contentAt, typeAt } from './hosts.js'

globalThis.fetch = async url => {
  const content = contentAt(String(url))
  if (!content) throw new TypeError('fetch failed')
  return new Response(content)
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
  Agent.prototype.createConnection = () => connect(standIn.address().port, '127.0.0.1')
}
