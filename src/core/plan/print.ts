// Turns a plan into edits that can be applied, by giving each of its assets a URL.
import type { Edit } from '../../common/edits.ts'
import type { Asset, Publish } from '../../io/assets.ts'
import type { Plan } from './plan.ts'
import { stylesheetAsset } from '../../io/assets.ts'
import { quote } from '../../scan/css/tokens.ts'
import { escapeHtml } from '../../scan/html/escape.ts'
import { FILE_SCHEME } from '../../self-host/render.ts'

const REFERENCE = new RegExp(`(url\\(|href=)"${FILE_SCHEME}([\\w.-]+)"`, 'g')

/** `query` goes after each URL. It is no part of the hash in a stylesheet's name. */
export function print({ edits, assets }: Plan, publish: Publish, query: string = ''): Edit[] {
  const byName = new Map(assets.map(asset => [asset.name, asset]))

  /** A stylesheet of ours refers to assets too, and is named for its final text. */
  function finished(asset: Asset): Asset {
    const css = asset.type === 'text/css' && new TextDecoder().decode(asset.bytes)
    if (!css) return asset
    const named = stylesheetAsset(withUrls(css, '', true))
    return query ? { ...stylesheetAsset(withUrls(css, query, true)), name: named.name } : named
  }

  function withUrls(text: string, suffix: string, inOwnStylesheet?: boolean): string {
    return text.replace(REFERENCE, (reference, before: string, name: string) => {
      if (!byName.has(name)) return reference
      const url = publish(finished(byName.get(name)!), inOwnStylesheet) + suffix
      return before + (before === 'href=' ? `"${escapeHtml(url)}"` : quote(url))
    })
  }
  return edits.map(edit => ({ ...edit, text: withUrls(edit.text, query) }))
}

/** Publishes a stylesheet of ours, with the `assets` that it refers to, and gives its URL. */
export function publishStylesheet(
  { asset, assets }: { asset: Asset; assets: Asset[] },
  publish: Publish,
  query: string = '',
): string {
  let url = ''
  const edits = [{ at: 0, text: `url("${FILE_SCHEME}${asset.name}")` }]
  // The stylesheet is published last, since its name depends on the others' URLs.
  print({ edits, assets: [asset, ...assets] }, (...file) => (url = publish(...file)), query)
  return url + query
}
