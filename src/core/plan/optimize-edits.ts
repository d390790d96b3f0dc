// The edits of `optimize`: to faces and imports, and to the links in a page.
import type { Edit } from '../../common/edits.ts'
import type { UrlOf } from '../../self-host/render.ts'
import type { LinkElement } from '../../scan/html/page.ts'
import type { OptimizedDocument } from '../site/optimize/types.ts'
import type { DocumentInSite } from '../site/site.ts'
import { printHead } from '../../scan/html/head.ts'
import { placeInHead } from './page-edits.ts'
import { linkFor } from './preload-link.ts'

// These are about the other host's file.
const OF_THE_OLD_FILE = /^(?:integrity|crossorigin|referrerpolicy)$/

/** It keeps its place in the cascade, its `media` and whatever a script knows it by. */
function relinked({ start, end, attributes }: LinkElement, changes: Record<string, string>): Edit {
  const kept = Object.entries(attributes).filter(
    ([name]) => /^[\w:-]+$/.test(name) && !OF_THE_OLD_FILE.test(name),
  )
  const link = { ...(Object.fromEntries(kept.reverse()) as Record<string, string>), ...changes }
  return {
    at: start,
    end,
    text: printHead({ links: [link], css: '' }, { style: attributes.nonce }),
  }
}

function linkEdits(optimized: OptimizedDocument, refer: UrlOf): Edit[] {
  const { hostedLinks, movedPreloads, removedLinks } = optimized
  return [
    ...hostedLinks.map(({ link, asset }) => relinked(link, { href: refer(asset) })),
    ...movedPreloads.map(({ link, preload }) => relinked(link, linkFor(preload, refer))),
    ...removedLinks.map(({ start, end }) => ({ at: start, end, text: '' })),
  ]
}

export function optimizeEdits({ optimized, parsed }: DocumentInSite, refer: UrlOf): Edit[] {
  if (!optimized) return []
  const { page } = parsed
  for (const asset of optimized.assets) refer(asset)
  if (!page) return optimized.edits
  const links = optimized.preloads.map(preload => linkFor(preload, refer))
  // What holds up the first paint is asked for first.
  const at = placeInHead(parsed, page.resourcesEnd)
  const preloads = { at, text: printHead({ links, css: '' }, page.nonces) }
  return [preloads, ...linkEdits(optimized, refer), ...optimized.edits]
}
