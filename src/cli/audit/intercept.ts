// Keeps answers from a page for a while. The browser does all the downloading, so the audit asks
// for nothing that the page did not, and the browser's proxy and cookies apply.
import type { CDPSession } from 'playwright-core'

export interface PausedRequest {
  /** The same for each step of a redirect. */
  id: string
  url: string
  /** As DevTools names it: `Document`, `Stylesheet`, `Font` and so on. */
  type: string
  frameId: string
  isCors: boolean
}

export interface PausedAnswer {
  /** It is 0 if the request failed. */
  status: number
  header: (name: string) => string | undefined
  /** Waits for the whole of it, uncompressed. A redirect or a failure has none. */
  readBody: () => Promise<Buffer>
}

/** The page gets the answer when the promise settles. */
export type Hold = (answer: PausedAnswer) => Promise<void>

/** `holdFor` is called as each request leaves. If it gives nothing, the request is left alone. */
export async function intercept(
  devtools: CDPSession,
  holdFor: (request: PausedRequest) => Hold | undefined,
): Promise<void> {
  const holds = new Map<string, Hold>()

  const readBody = (requestId: string): Promise<Buffer> =>
    devtools.send('Fetch.getResponseBody', { requestId }).then(
      ({ body, base64Encoded }) => Buffer.from(body, base64Encoded ? 'base64' : 'utf8'),
      () => Buffer.alloc(0),
    )
  // The page may have closed by now, or have given up the request.
  const resume = (requestId: string, interceptResponse?: boolean): Promise<unknown> =>
    devtools.send('Fetch.continueRequest', { requestId, interceptResponse }).catch(() => {})

  devtools.on('Fetch.requestPaused', async event => {
    const { requestId, request, responseStatusCode, responseErrorReason } = event
    const isAnswered = responseStatusCode !== undefined || responseErrorReason !== undefined
    if (!isAnswered) {
      const hold = holdFor({
        id: event.networkId ?? requestId,
        url: request.url,
        type: event.resourceType,
        frameId: event.frameId,
        isCors: Object.keys(request.headers).some(name => name.toLowerCase() === 'origin'),
      })
      if (hold) holds.set(requestId, hold)
      return resume(requestId, hold !== undefined)
    }
    await holds.get(requestId)?.({
      status: responseStatusCode ?? 0,
      header: name => event.responseHeaders?.find(each => each.name.toLowerCase() === name)?.value,
      readBody: () => readBody(requestId),
    })
    return resume(requestId)
  })
  await devtools.send('Fetch.enable')
}
