// The preloads of a page that is rendered on demand, whose text no build can know.
import type { LoadedSheet } from '../../../optimize/host-stylesheet.ts'
import type { Stylesheet } from '../../../scan/css/stylesheet.ts'
import type { ParsedDocument } from '../../documents/document.ts'
import type { Workspace } from '../workspace.ts'
import type { SiteInSight } from './preloads.ts'
import type { OptimizedSite, Preload } from './types.ts'
import { Problem } from '../../../common/problem.ts'
import { readPageFaces } from '../../../optimize/page-faces.ts'
import { parseStylesheet } from '../../../scan/css/stylesheet.ts'
import { allowedSettings } from './policies.ts'
import { choosePreloads, fontChooser, fromPage, sortStandIns } from './preloads.ts'
import { hostLink } from './script-links.ts'

export interface SiteOfRoutes extends SiteInSight {
  documents: ParsedDocument[]
  optimized: OptimizedSite[]
}

export interface Route {
  /** The IDs of those that it loads, in order. */
  stylesheets: string[]
  standIns: Preload[]
  /** One of its pages, which the framework has prerendered. */
  html?: string
  /** A stylesheet's URL, if the URLs in it are final. Else only our files can be preloaded. */
  hrefOf?: (id: string) => string | undefined
}

const EMPTY_APP = '<script></script>'
const STYLE_TEXT = /(?<=<style\b[^<>]*>)[^]*?(?=<\/style)/gi

/** Those that scripts, templates or the framework's config link to. */
async function hostedSheets(site: SiteOfRoutes, workspace: Workspace): Promise<LoadedSheet[]> {
  const { headLinks = [], hostsTemplates } = workspace.project
  const links = site.documents.flatMap(({ document }) => document.links ?? [])
  const inTemplates = hostsTemplates ? workspace.source.templates() : []
  const all = [
    ...[...headLinks, ...links].filter(({ isHosted }) => isHosted),
    ...inTemplates.flatMap(template => template.links!),
  ]
  const urls = new Set(all.map(({ url }) => url))
  const hosted = await Promise.all([...urls].map(url => hostLink(url, workspace)))
  return hosted.flatMap(each => (each && !(each instanceof Problem) ? each.sheets : []))
}

/** Gives a page's `<style>` elements. Most pages have the same as the one before. */
function stylesReader(): (html: string) => LoadedSheet[] {
  let known = new Map<string, Stylesheet>()
  return html => {
    const texts = html.match(STYLE_TEXT) ?? []
    known = new Map(texts.map(css => [css, known.get(css) ?? parseStylesheet(css)]))
    return [...known.values()].map(sheet => ({ sheet, faces: [], conditions: [] }))
  }
}

/** What it gives waits for nothing, and so can be called as a process ends. */
export async function preloadChooser(
  site: SiteOfRoutes,
  workspace: Workspace,
): Promise<(route: Route) => Preload[]> {
  const { settings } = allowedSettings((await workspace.optimizer()).settings, [], workspace)
  if (!settings.preload) return ({ standIns }) => standIns
  const linked = await hostedSheets(site, workspace)
  const stylesIn = stylesReader()
  const chooser = fontChooser(site)
  const sheetsOf = (id: string): LoadedSheet[] =>
    site.optimized.flatMap(({ byDocument }) => byDocument.get(id)?.sheets ?? [])

  return ({ stylesheets, standIns, html, hrefOf }) => {
    const sheets = [
      ...linked.map(sheet => fromPage(sheet, undefined, [])),
      ...stylesheets.flatMap(id => sheetsOf(id).map(sheet => fromPage(sheet, hrefOf?.(id), []))),
    ]
    const faces = sheets.flatMap(sheet => sheet.faces)
    const page = html && faces.some(({ file }) => file) ? html : EMPTY_APP
    const styles = { sheets: [...sheets, ...stylesIn(page)], ...chooser }
    const used = readPageFaces(page, styles)
    // A page that is rendered on demand is only taken for an app: its text comes with its HTML.
    const afterScripts = page === html ? used.afterScripts : undefined
    const fonts = { firstScreen: used.firstScreen, afterScripts, faces, preloadedByOption: [] }
    const choice = choosePreloads([], fonts, settings.budget)
    const files = standIns.map(({ file }) => file)
    const { needed, inWebKit } = sortStandIns(files, faces, choice, site, workspace.options)
    return [...needed.map(file => ({ file, type: 'font/woff2' })), ...choice.preloads, ...inWebKit]
  }
}
