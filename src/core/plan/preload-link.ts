// The attributes of a preload's `<link>`, whether we write it into a page or a framework does.
import type { UrlOf } from '../../self-host/render.ts'
import type { Preload } from '../site/optimize/types.ts'
import { preloadLink } from '../../self-host/render.ts'

export function linkFor({ file, type, media }: Preload, urlOf: UrlOf): Record<string, string> {
  const link = preloadLink(typeof file === 'string' ? file : urlOf(file), type)
  return media ? { ...link, media } : link
}
