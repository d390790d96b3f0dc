import { digest } from './cache.ts'

/** A file that we add to a site. */
export interface Asset {
  /** Carries a hash of the content. */
  name: string
  bytes: Uint8Array
  type: string
}

/**
 * Adds a file to the site, and gives its URL as one document must write it.
 * `inOwnStylesheet` asks instead for the URL to write in a stylesheet that is itself such a file.
 */
export type Publish = (asset: Asset, inOwnStylesheet?: boolean) => string

export const OWN_STYLESHEET: RegExp = /steadyfont-[\da-f]{10}\.css/

export function stylesheetAsset(css: string): Asset {
  const name = `steadyfont-${digest(css).slice(0, 10)}.css`
  // A byte order mark settles the encoding, whatever the server and the page say.
  const text = /[^\0-\x7f]/.test(css) ? `\uFEFF${css}` : css
  return { name, bytes: Buffer.from(text), type: 'text/css' }
}

export function standInAsset(bytes: Uint8Array): Asset {
  return { name: `steadyfont-${digest(bytes).slice(0, 10)}.woff2`, bytes, type: 'font/woff2' }
}
