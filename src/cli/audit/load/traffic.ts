// Sends all of a tab's answers over the slow line, and keeps a record of them.
import type { CDPSession } from 'playwright-core'
import type { Hold, PausedAnswer, PausedRequest } from '../intercept.ts'
import type { Line } from './line.ts'
import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { remember } from '../../../common/collections.ts'
import { FONT_FILE } from '../../../common/file-kinds.ts'
import { intercept } from '../intercept.ts'
import { connectionFor, preconnections } from './connections.ts'

/** Times are by the clock of `Date.now()`. */
export interface Transfer extends PausedRequest {
  /** After any redirects. */
  finalUrl: string
  isInMainFrame: boolean
  isPreload: boolean
  start: number
  end?: number
  status: number
  bytes: number
  /** Kept for stylesheets and fonts. */
  body?: Buffer
}

const PRIORITIES = ['VeryLow', 'Low', 'Medium', 'High', 'VeryHigh']
const STREAMS = ['Media', 'EventSource']
const HEADER_BYTES = 150

/** A script may fetch a font, and hand its bytes to `FontFace`. */
export function isFont({ type, url }: PausedRequest): boolean {
  return type === 'Font' || (/XHR|Fetch/.test(type) && FONT_FILE.test(new URL(url).pathname))
}

/** DevTools gives the body uncompressed, so one that states no length is compressed again. */
async function sizeOnWire(body: Buffer, { header }: PausedAnswer): Promise<number> {
  if (!header('content-encoding')) return body.length
  return Number(header('content-length')) || (await promisify(gzip)(body)).length
}

function mayBeReused({ header }: PausedAnswer): boolean {
  const rules = header('cache-control') ?? ''
  return /\bmax-age=[1-9]/.test(rules) && !/no-store|no-cache/.test(rules)
}

/** The list grows as the page loads. */
export async function slowDown(devtools: CDPSession, line: Line): Promise<Map<string, Transfer>> {
  const transfers = new Map<string, Transfer>()
  const priorities = new Map<string, number>()
  const preloads = new Set<string>()
  const cached = new Map<string, Promise<void>>()
  const { frameTree } = await devtools.send('Page.getFrameTree')
  let pageUrl = ''

  devtools.on('Network.requestWillBeSent', ({ requestId, request }) => {
    priorities.set(requestId, PRIORITIES.indexOf(request.initialPriority))
    if (request.isLinkPreload) preloads.add(requestId)
  })
  devtools.on('Network.resourceChangedPriority', ({ requestId, newPriority }) =>
    priorities.set(requestId, PRIORITIES.indexOf(newPriority)),
  )
  devtools.on('Network.loadingFailed', ({ requestId }) => {
    const transfer = transfers.get(requestId)
    if (transfer) transfer.end ??= Date.now()
  })

  function holdFor(request: PausedRequest): Hold | undefined {
    const { id, url, type } = request
    if (STREAMS.includes(type) || !/^https?:/.test(url)) return undefined
    const askedAt = Date.now()
    const isInMainFrame = request.frameId === frameTree.frame.id
    const isPage = isInMainFrame && type === 'Document'
    if (isPage || !pageUrl) pageUrl = url
    const connection = connectionFor(url, request.isCors, pageUrl)
    line.connect(connection, askedAt)
    const blank = { finalUrl: url, isPreload: false, status: 0, bytes: 0 }
    const transfer = remember(transfers, id, () => {
      return { ...request, ...blank, isInMainFrame, start: askedAt }
    })
    Object.assign(transfer, { finalUrl: url, end: undefined })

    return async answer => {
      const isStream = answer.header('content-type')?.includes('event-stream')
      const body = isStream ? Buffer.alloc(0) : await answer.readBody()
      const key = `${connection} ${url}`
      const earlier = cached.get(key)
      const bytes = earlier ? 0 : await sizeOnWire(body, answer)
      const priority = (): number => priorities.get(id) ?? 0
      const arrival =
        earlier ?? line.carry({ connection, askedAt, priority, bytes: bytes + HEADER_BYTES })
      if (mayBeReused(answer)) cached.set(key, arrival)
      const ahead = isPage ? await preconnections(url, String(body), answer.header('link')) : []
      await arrival

      const end = Date.now()
      for (const each of ahead) line.connect(each, end)
      Object.assign(transfer, { end, bytes, status: answer.status, isPreload: preloads.has(id) })
      if (type === 'Stylesheet' || isFont(request)) transfer.body = body
    }
  }

  await devtools.send('Network.enable')
  await intercept(devtools, holdFor)
  return transfers
}
