// `optimize` gives no stand-in to an icon font whose small cut it preloads, since the cut itself
// arrives with the stylesheets. Holding that back would score a shift that no visitor sees.
import type { CDPSession } from 'playwright-core'
import { CUT_FONT } from '../../common/file-kinds.ts'

async function holdsIcons(body: Buffer): Promise<boolean> {
  const { drawsPictures } = await import('./icon-font.ts')
  const { openFont } = await import('../../metrics/font-file.ts')
  return openFont(body).then(drawsPictures, () => false)
}

/** Gives a function that tells whether a file is such a cut. */
export async function watchEarlyIcons(
  devtools: CDPSession,
): Promise<(url: string, body: Buffer) => Promise<boolean>> {
  const preloads = new Set<string>()
  devtools.on('Network.requestWillBeSent', ({ request }) => {
    if (request.isLinkPreload) preloads.add(request.url)
  })
  await devtools.send('Network.enable')
  return async (url, body) => {
    if (!CUT_FONT.test(url) || !(await holdsIcons(body))) return false
    // The page answers in order, so after this it has told of all its requests so far.
    await devtools.send('Runtime.evaluate', { expression: '' }).catch(() => {})
    return preloads.has(url)
  }
}
