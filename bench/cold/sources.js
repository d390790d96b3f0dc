// Where the slow line gets its answers: a folder or a loopback server, and the stand-in hosts.
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { contentAt, typeAt } from '../real-pages/hosts.js'

const LOOPBACK = ['127.0.0.1', 'localhost', '[::1]']
// The line frames and compresses each answer itself, and HTTP/2 forbids the others.
const DROPPED_HEADERS = /^(?:content-(?:length|encoding)|transfer-encoding|connection|keep-alive)$/

function answerWith(content, url) {
  const headers = { 'content-type': typeAt(url), 'access-control-allow-origin': '*' }
  return { status: content ? 200 : 404, headers, body: Buffer.from(content ?? '') }
}

/** A static host answers /about from about.html, or from about/index.html. */
function fromFolder(folder) {
  return async url => {
    const path = url.pathname.replace(/\/$/, '/index.html')
    for (const name of [path, `${path}.html`, `${path}/index.html`]) {
      const content = await readFile(join(folder, decodeURIComponent(name))).catch(() => {})
      if (content) return answerWith(content, new URL(name, url))
    }
    return answerWith(undefined, url)
  }
}

function fromServer({ origin, hostname }) {
  if (!LOOPBACK.includes(hostname)) throw new Error(`${origin} is not on this machine.`)
  return async (url, { accept = '*/*' }) => {
    const request = { headers: { accept }, redirect: 'manual' }
    const response = await fetch(origin + url.pathname + url.search, request)
    const headers = [...response.headers]
      .filter(([name]) => !DROPPED_HEADERS.test(name))
      .map(([name, value]) => [name, value.replaceAll(origin, url.origin)])
    const body = Buffer.from(await response.arrayBuffer())
    return { status: response.status, headers: Object.fromEntries(headers), body }
  }
}

/** `site` is a folder or a loopback URL. Gives a function from a request to its answer. */
export const sourceFor = site =>
  /^https?:/.test(site) ? fromServer(new URL(site)) : fromFolder(site)

export const fromOtherHosts = url => answerWith(contentAt(url.href), url)
