// Changes to the head of a Nuxt site: to the links in its config, and on each page it renders.
import type { BuildProject } from '../../core/documents/project.ts'
import type { Head } from '../../scan/html/head.ts'
import type { Instance } from '../instance.ts'
import { join } from 'node:path'
import { escapeRegExp } from '../../common/patterns.ts'
import { CONSOLE } from '../../core/diagnostics/logger.ts'
import { hostHeadLinks } from '../../core/drivers/script.ts'
import { writeWhole } from '../../io/write.ts'
import { printHead } from '../../scan/html/head.ts'
import { publishLate } from '../framework-head.ts'
import { forAnyPage } from '../rendered-pages.ts'

type Attributes = Record<string, unknown>

const FONT_SERVICE = /\/\/fonts\.(?:googleapis\.com|gstatic\.com|bunny\.net)/

/** The server and the browser both take the head from the config, so they agree on the links. */
export async function withHostedLinks(
  links: Attributes[],
  { framework, startBuild }: Instance,
  project: BuildProject,
): Promise<Attributes[]> {
  const build = startBuild({ ...project, optimizes: true })
  const urls = await hostHeadLinks(build, publishLate(framework), CONSOLE)
  if (urls.size === 0) return links

  const hosted = links.map(link => {
    const href = urls.get(String(link.href))
    return href ? { ...link, href, integrity: undefined, crossorigin: undefined } : link
  })
  const isHint = ({ rel }: Attributes): boolean => /preconnect|dns-prefetch/.test(String(rel))
  const toService = hosted.filter(({ href }) => FONT_SERVICE.test(String(href)))
  return toService.every(isHint) ? hosted.filter(link => !toService.includes(link)) : hosted
}

/**
 * Gives the path of a plugin for Nuxt's server. It adds the links, and has all of ours follow a
 * base or a CDN that is set only when the server starts.
 */
export function writeServerPlugin(
  links: Head['links'],
  assetsUrl: string,
  buildDir: string,
): string {
  const html = printHead({ links: forAnyPage(links), css: '' })
  const ownFile = `(?<=href=")${escapeRegExp(assetsUrl)}([\\w-]+-[\\da-f]{10}\\.\\w+)`
  const code = `const ownFile = new RegExp(${JSON.stringify(ownFile)}, 'g')
    const urlNow = (url, name) => globalThis.__buildAssetsURL?.(name) ?? url
    export default app => app.hooks.hook('render:html', ({ head }) => {
      head.push(${JSON.stringify(html)})
      head.forEach((tags, at) => (head[at] = tags.replace(ownFile, urlNow)))
    })\n`
  const path = join(buildDir, 'steadyfont-preloads.mjs')
  writeWhole(path, code)
  return path
}
