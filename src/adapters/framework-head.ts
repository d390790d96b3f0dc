// For frameworks that make the head of every page from their config.
import type { BuildProject } from '../core/documents/project.ts'
import type { Link } from '../scan/css/stylesheet.ts'
import type { Head } from '../scan/html/head.ts'
import type { Options } from '../options/types.ts'
import type { Publish } from '../io/assets.ts'
import type { Framework } from './instance.ts'
import { createBuild } from '../core/drivers/build.ts'
import { headOf } from '../core/drivers/head.ts'
import { mediaConditions } from '../scan/css/links.ts'

/** The stylesheets among the attributes of some `<link>` elements. */
export function linksAmong(elements: Record<string, unknown>[]): Link[] {
  return elements.flatMap(({ rel, href, media, onload }) => {
    const isStylesheet = /stylesheet/.test(`${rel} ${onload}`) && typeof href === 'string'
    const query = typeof media === 'string' && media !== 'print' ? media : undefined
    return isStylesheet ? [{ url: href, conditions: mediaConditions(query) }] : []
  })
}

/** The bundler's build emits the files. */
export function urlsUnder(assetsUrl: string): Publish {
  return ({ name }, inOwnStylesheet) => (inOwnStylesheet ? './' : assetsUrl) + name
}

/** The same for files that no bundler emits: `writeLateFiles` does. */
export function publishLate({ assetsUrl, serverFiles }: Framework): Publish {
  return (asset, inOwnStylesheet) => {
    serverFiles!.set(asset.name, asset)
    return urlsUnder(assetsUrl!)(asset, inOwnStylesheet)
  }
}

export function headFor(options: Options, project: BuildProject, assetsUrl: string): Promise<Head> {
  return headOf(createBuild(options, project), urlsUnder(assetsUrl))
}
