// Downloads tell the truth: about refusals, redirects, proxies and time.
import { once } from 'node:events'
import { readdirSync, utimesSync } from 'node:fs'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { join } from 'node:path'
import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib'
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { createBuild } from '../../../src/core/drivers/build.ts'
import { finishBuild } from '../../../src/core/drivers/finish.ts'
import { fitSite } from '../../../src/core/drivers/whole-site.ts'
import { createClock } from '../../../src/io/clock.ts'
import { fetchBytes } from '../../../src/io/request.ts'
import { face } from '../../support/css.js'
import { POPPINS } from '../../support/fonts.js'
import { createProject } from '../../support/project.js'
import { freePort, listen } from '../../support/server.js'

afterEach(() => {
  vi.unstubAllGlobals()
  vi.unstubAllEnvs()
  vi.useRealTimers()
})

async function serve(handler) {
  const server = await listen(handler)
  onTestFinished(server.close)
  return server
}

/** What a build adds to one stylesheet, and what it says. */
async function build(text, root = createProject()) {
  const created = createBuild({}, { root })
  const document = { id: 'a.css', kind: 'css', text, origin: { file: join(root, 'a.css') } }
  const editsFor = await fitSite(created, [document])
  const [warnings, advice] = [[], []]
  await finishBuild(created, {
    warn: message => warnings.push(message.text),
    inform: line => line.includes('troubleshooting') && advice.push(line),
  })
  const added = editsFor(document).map(edit => edit.text)
  return { added: added.join(''), warnings, advice }
}

const importing = (url, family) => `@import "${url}";p{font-family:"${family}"}`
const answering = status => (_, response) => response.writeHead(status).end()
const one = pattern => [expect.stringMatching(pattern)]

describe('a refusal', () => {
  async function fromGoogle(query, family, handler) {
    const url = handler ? (await serve(handler)).url : `http://127.0.0.1:${await freePort()}`
    const real = fetch
    vi.stubGlobal('fetch', (_, init) => real(url, init))
    return build(importing(`https://fonts.googleapis.com/css2?family=${query}`, family))
  }

  test.each([
    ['Popins', 'Poppins'],
    ['OpenSans', 'Open Sans'],
  ])("Google's 400 for %s is a warning, and nothing is fitted", async (written, meant) => {
    expect(await fromGoogle(written, written, answering(400))).toEqual({
      added: '',
      warnings: one(`answered 400.*Did you mean "${meant}"`),
      advice: [],
    })
  })

  test('its 400 for a family that exists is advice, and nothing is fitted', async () => {
    expect(await fromGoogle('Lora:wght@100', 'Lora', answering(400))).toEqual({
      added: '',
      warnings: [],
      advice: one('answered 400.*Check the weights'),
    })
  })

  test.each([
    [answering(403), one('from the database.*answered 403')],
    [(_, response) => response.end('<html>Sign in'), one('from the database.*not a stylesheet')],
    [undefined, []],
  ])('the database stands in, and only offline is nothing said (%#)', async (handler, advice) => {
    expect(await fromGoogle('Lora', 'Lora', handler)).toEqual({
      added: expect.stringContaining('font-family:"Lora override"'),
      warnings: [],
      advice,
    })
  })

  test('of a font file, or of a stylesheet that may declare a font, is named', async () => {
    const { url } = await serve(answering(403))
    const ofFile = await build(`${face('Lora', `${url}/a.woff2`)}p{font-family:Lora}`)
    expect(ofFile).toMatchObject({ warnings: [], advice: one('a.woff2: the server answered 403') })
    const ofSheet = await build(importing(`${url}/kit.css`, 'Brand'))
    expect(ofSheet).toMatchObject({ warnings: [], advice: one('kit.css.*answered 403') })
  })

  test('an old copy stands in for a server that is down, but not for a file that is gone', async () => {
    let status = 200
    const { url } = await serve((_, response) => response.writeHead(status).end(POPPINS))
    const [css, root] = [`${face('Brand', `${url}/a.woff2`)}p{font-family:Brand}`, createProject()]
    const first = await build(css, root)
    const cache = join(root, 'node_modules/.cache/steadyfont')
    for (const name of readdirSync(cache)) utimesSync(join(cache, name), 0, 0)
    status = 403
    expect(await build(css, root)).toEqual(first)
    status = 404
    expect((await build(css, root)).warnings).toEqual(one('answered 404'))
  })
})

describe('a redirect', () => {
  const to =
    (location, status = 302) =>
    response =>
      response.writeHead(status, { location }).end()

  test('moves the base of relative URLs, in a cached copy too', async () => {
    const routes = {
      '/kit': to('/kit@5'),
      '/kit@5': to(Buffer.from('kit@5/é/all.css').toString('latin1'), 308),
      '/kit@5/%C3%A9/all.css': response => response.end('@import "more.css";'),
      '/kit@5/%C3%A9/more.css': response => response.end(face('Brand', '../a.woff2')),
      '/kit@5/a.woff2': response => response.end(POPPINS),
    }
    const server = await serve(({ url }, response) => routes[url](response))
    const [css, root] = [importing(`${server.url}/kit`, 'Brand'), createProject()]
    const first = await build(css, root)
    expect(first.added).toContain('font-family:"Brand override"')
    expect(await build(css, root)).toEqual(first)
    expect(server.requests).toEqual(Object.keys(routes))
  })

  test.each([
    ['/again', 'more than 20 times', 21],
    ['file:///a.woff2', 'not a web address', 1],
  ])('to %s is refused', async (location, cause, requests) => {
    const server = await serve((_, response) => to(location)(response))
    await expect(fetchBytes(server.url)).rejects.toThrow(cause)
    expect(server.requests).toHaveLength(requests)
  })

  test('takes no credentials to another origin', async () => {
    const echo = ({ headers }, response) => response.end(`${headers.authorization}`)
    const other = await serve(echo)
    const { url } = await serve((request, response) => {
      const location = { '/away': other.url, '/near': '/' }[request.url]
      return location ? to(location)(response) : echo(request, response)
    })
    const ask = path => fetchBytes(url + path, { headers: { authorization: 'key' } }).then(String)
    expect([await ask('/near'), await ask('/away')]).toEqual(['key', 'undefined'])
  })
})

describe('a proxy', () => {
  /** It leads to `origin` whatever host it is asked for, or refuses tunnels with a status. */
  async function useProxy({ origin, status, onRequest, written = host => `http://${host}` }) {
    const proxy = createServer(onRequest).on('connect', (_, socket) => {
      socket.on('error', () => {})
      if (status) return socket.end(`HTTP/1.1 ${status} No\r\n\r\n`)
      socket.write('HTTP/1.1 200 OK\r\n\r\n')
      const onward = connect(new URL(origin.url).port, '127.0.0.1').on('error', () => {})
      socket.pipe(onward).pipe(socket)
    })
    await once(proxy.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void proxy.close())
    setProxy(written(`127.0.0.1:${proxy.address().port}`))
  }

  function setProxy(address) {
    for (const name of ['http_proxy', 'https_proxy']) vi.stubEnv(name, address)
    vi.stubEnv('no_proxy', '127.0.0.1')
  }

  test.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['br', brotliCompressSync],
    ['gzip, br', text => brotliCompressSync(gzipSync(text))],
  ])('passes on an answer in %s', async (encoding, compress) => {
    const origin = await serve((_, response) =>
      response.setHeader('content-encoding', encoding).end(compress('a'.repeat(2000))),
    )
    await useProxy({ origin })
    expect(String(await fetchBytes('http://fonts.test/'))).toBe('a'.repeat(2000))
    await expect(fetchBytes('http://fonts.test/', {}, { maxBytes: 1000 })).rejects.toThrow('larger')
  })

  test('is chosen anew at each redirect', async () => {
    const origin = await serve(({ url, headers }, response) => {
      if (url === '/') response.writeHead(301, { location: 'http://fonts.test/a' })
      response.end(headers.host)
    })
    await useProxy({ origin })
    expect(String(await fetchBytes(origin.url))).toBe('fonts.test')
  })

  test('that opens no tunnel for plain HTTP is given the URL, and the password', async () => {
    await useProxy({
      status: 403,
      written: host => `http://me:p%40ss@${host}`,
      onRequest: ({ url, headers }, response) =>
        response.end(
          [url, headers.host, headers['proxy-authorization'], headers.authorization].join(),
        ),
    })
    expect(String(await fetchBytes('http://fonts.test/a?b'))).toBe(
      `http://fonts.test/a?b,fonts.test,Basic ${btoa('me:p@ss')},`,
    )
  })

  test.each([400, 407])("has its %i told from the server's", async status => {
    await useProxy({ status, written: host => host })
    const { added, advice } = await build(
      importing('//fonts.googleapis.com/css?family=Lora', 'Lora'),
    )
    expect(added).toContain('font-family:"Lora override"')
    expect(advice).toEqual(one(`the proxy answered ${status}.*HTTPS_PROXY`))
  })

  test.each([
    ['http', /^the proxy cannot be reached/],
    ['socks5', /^the proxy has no http: or https: address/],
  ])('that cannot be used (%s) is named, and its password is not', async (scheme, cause) => {
    setProxy(`${scheme}://me:secret@127.0.0.1:${await freePort()}`)
    const { message } = await fetchBytes('https://fonts.test/').catch(error => error)
    expect(message).toMatch(cause)
    expect(message).not.toContain('secret')
  })
})

describe('time', () => {
  const useFakeClock = () =>
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] })

  test('one deadline covers a chain of downloads that each keep their own limit', async () => {
    useFakeClock()
    // Each stylesheet starts at once, takes 14 s to end, and leads to the next.
    const server = await serve(({ url }, response) => {
      response.write(`@import "${url}x";`)
    })
    const real = fetch
    vi.stubGlobal('fetch', async (url, init) => {
      const reader = (await real(url, init)).body.getReader()
      const { value } = await reader.read()
      const pull = async controller => {
        await vi.advanceTimersByTimeAsync(14_000)
        controller.enqueue(value)
        controller.close()
      }
      return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }))
    })
    const { advice } = await build(importing(`${server.url}/a`, 'Brand'))
    expect(server.requests).toEqual(['/a', '/ax', '/axx'])
    expect(advice).toEqual(one('the build has waited its 30 s for downloads'))
  })

  test('the clock stands while nothing is awaited, and runs once for two that are', () => {
    useFakeClock()
    const clock = createClock()
    const rung = []
    vi.advanceTimersByTime(5000)
    for (const ms of [1000, 2000]) clock.after(ms, () => rung.push(clock.waitedMs()))
    clock.after(1500, () => rung.push('called off'))()
    vi.advanceTimersByTime(5000)
    expect([rung, clock.waitedMs(), vi.getTimerCount()]).toEqual([[1000, 2000], 2000, 0])
  })

  test("a busy event loop is not taken for the server's silence", async () => {
    const { url } = await serve((_, response) => response.end('answer'))
    const answer = fetchBytes(url, {}, { isOptional: true })
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3100)
    expect(String(await answer)).toBe('answer')
  })

  test('a silent server counts as no network, and is waited for once', async () => {
    useFakeClock()
    const server = await serve(() => vi.advanceTimersByTime(3100))
    const faces = Array.from({ length: 9 }, (_, index) =>
      face('Lora', `${server.url}/${index}.woff2`, `font-weight: ${index + 1}00`),
    )
    const { added, ...said } = await build(`${faces.join('')}p{font-family:Lora}`)
    expect([added.includes('Lora override'), said]).toEqual([true, { warnings: [], advice: [] }])
    expect(server.requests).not.toContain('/8.woff2')
  })
})
