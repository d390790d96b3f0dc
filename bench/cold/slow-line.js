// A phone's slow line on loopback: one HTTP/2 server that answers for every host.
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { createSecureServer } from 'node:http2'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { fromOtherHosts, sourceFor } from './sources.js'

export const SITE_ORIGIN = 'https://site.test'
export const SLOW_4G = { roundTripMs: 150, bytesPerMs: 200 }

// DNS, TCP and TLS.
const TRIPS_TO_CONNECT = 3
const PACKET_BYTES = 1400
const TICK_MS = 4
const DEFAULT_URGENCY = 3
const COMPRESSIBLE = /^text\/|javascript|json|xml|^font\/[ot]tf/

/** Milliseconds since 1970, as a page's `performance.timeOrigin` has them. */
export const now = () => performance.timeOrigin + performance.now()

/** It names no host, so the browser cannot share one connection between two hosts. */
function selfSignedCertificate() {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', '-']
  const args = ['req', '-x509', ...key, '-subj', '/CN=slow line']
  const pem = execFileSync('openssl', args, { stdio: 'pipe' })
  return { key: pem, cert: pem }
}

async function compressed(answer) {
  if (answer.body.length === 0 || !COMPRESSIBLE.test(answer.headers['content-type'])) return answer
  const headers = { ...answer.headers, 'content-encoding': 'gzip' }
  return { ...answer, headers, body: await promisify(gzip)(answer.body) }
}

/** Connections take turns, a packet each. Each sends its most urgent answer, the oldest first. */
class Downlink {
  /** From a connection to its unfinished answers. The first key has the next turn. */
  #queues = new Map()
  #paidUntil = now()

  constructor(bytesPerMs) {
    this.bytesPerMs = bytesPerMs
  }

  /** Resolves when the last byte is out. A held body takes its time, and arrives in one piece. */
  send(stream, body, { urgency, isHeld }) {
    // Time in which the line was idle buys nothing.
    if (this.#queues.size === 0) this.#paidUntil = now()
    return new Promise(done => {
      const queue = this.#queues.get(stream.session) ?? []
      queue.push({ stream, body, sent: 0, urgency, isHeld, done })
      queue.sort((one, other) => one.urgency - other.urgency)
      this.#queues.set(stream.session, queue)
    })
  }

  tick() {
    while (this.#queues.size > 0 && this.#paidUntil < now()) {
      const [[connection, queue]] = this.#queues
      this.#sendPacket(queue)
      this.#queues.delete(connection)
      if (queue.length > 0) this.#queues.set(connection, queue)
    }
  }

  #sendPacket(queue) {
    const [answer] = queue
    const { stream, body, isHeld } = answer
    const packet = body.subarray(answer.sent, answer.sent + PACKET_BYTES)
    answer.sent += packet.length
    this.#paidUntil += packet.length / this.bytesPerMs
    if (stream.writable && !isHeld) stream.write(packet)
    if (stream.writable && answer.sent < body.length) return
    if (stream.writable) stream.end(isHeld ? body : undefined)
    queue.shift().done()
  }
}

/**
 * Point a browser's hosts at `port`. `serve(site)` puts a folder or a loopback URL at
 * `SITE_ORIGIN`, and gives a list that fills with the requests from then on.
 */
export async function openSlowLine({ roundTripMs, bytesPerMs } = SLOW_4G) {
  const downlink = new Downlink(bytesPerMs)
  let fromSite = fromOtherHosts
  let requests = []

  async function respond(stream, headers, request) {
    const source = request.url.origin === SITE_ORIGIN ? fromSite : fromOtherHosts
    const prepare = async () => {
      const plain = await source(request.url, headers)
      request.body = plain.body
      return compressed(plain)
    }
    const [answer] = await Promise.all([prepare(), sleep(roundTripMs)])
    if (stream.destroyed) return
    Object.assign(request, { status: answer.status, bytes: answer.body.length })
    stream.respond({ ...answer.headers, ':status': answer.status })
    const urgency = /u=(\d)/.exec(headers.priority)?.[1] ?? DEFAULT_URGENCY
    // Chromium often reports no largest paint for an image that it began to draw from a few bytes.
    const isHeld = request.kind === 'image'
    await downlink.send(stream, answer.body, { urgency: Number(urgency), isHeld })
  }

  const server = createSecureServer(selfSignedCertificate())
  server.on('stream', async (stream, headers) => {
    const url = new URL(`https://${headers[':authority']}${headers[':path']}`)
    const request = { url, kind: headers['sec-fetch-dest'], askedAt: now() }
    requests.push(request)
    // A page may drop a request at any time.
    stream.on('error', () => {})
    await respond(stream, headers, request).catch(error => {
      console.warn(`${url}: ${error.message}`)
      stream.destroy()
    })
    request.endedAt = now()
  })

  const entrance = createServer({ pauseOnConnect: true, noDelay: true }, async socket => {
    socket.on('error', () => {})
    await sleep(TRIPS_TO_CONNECT * roundTripMs)
    server.emit('connection', socket)
  })
  await once(entrance.listen(0, '127.0.0.1'), 'listening')
  const clock = setInterval(() => downlink.tick(), TICK_MS)

  return {
    port: entrance.address().port,
    serve(site) {
      fromSite = sourceFor(site)
      return (requests = [])
    },
    close() {
      clearInterval(clock)
      entrance.close()
    },
  }
}
