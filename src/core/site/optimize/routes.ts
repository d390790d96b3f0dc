// The preloads of a page that is rendered on demand, whose text no build can know.
import type { LoadedSheet } from '../../../optimize/host-stylesheet.ts'
import type { ParsedDocument } from '../../documents/document.ts'
import type { Workspace } from '../workspace.ts'
import type { SiteInSight } from './preloads.ts'
import type { OptimizedSite, Preload } from './types.ts'
import { Problem } from '../../../common/problem.ts'
import { readPageFaces } from '../../../optimize/page-faces.ts'
import { allowedSettings } from './policies.ts'
import { choosePreloads, fontChooser, fromPage, sortStandIns } from './preloads.ts'
import { hostLink } from './script-links.ts'

export interface Route extends SiteInSight {
  /** Its stylesheets, and the site's scripts. */
  documents: ParsedDocument[]
  optimized: OptimizedSite[]
  standIns: Preload[]
}

const EMPTY_APP = '<script></script>'

async function sheetsOf(
  { documents, optimized }: Route,
  workspace: Workspace,
): Promise<LoadedSheet[]> {
  const links = documents.flatMap(({ document }) => document.links ?? [])
  const urls = new Set(
    [...(workspace.project.headLinks ?? []), ...links].flatMap(link =>
      link.isHosted ? link.url : [],
    ),
  )
  const hosted = await Promise.all([...urls].map(url => hostLink(url, workspace)))
  const linked = hosted.flatMap(each => (each && !(each instanceof Problem) ? each.sheets : []))
  const own = documents.flatMap(({ document }) =>
    optimized.flatMap(({ byDocument }) => byDocument.get(document.id)?.sheets ?? []),
  )
  // A bundler has yet to give the site's own files their URLs, so only ours can be preloaded.
  return [...linked, ...own].map(sheet => fromPage(sheet, undefined, []))
}

export async function preloadsOfRoute(route: Route, workspace: Workspace): Promise<Preload[]> {
  const { settings } = allowedSettings((await workspace.optimizer()).settings, [], workspace)
  if (!settings.preload) return route.standIns
  const sheets = await sheetsOf(route, workspace)
  const faces = sheets.flatMap(sheet => sheet.faces)
  const used = readPageFaces(EMPTY_APP, { sheets, ...fontChooser(route) })
  const choice = choosePreloads([], { ...used, faces, preloadedByOption: [] }, settings.budget)
  const files = route.standIns.map(({ file }) => file)
  const { needed, inWebKit } = sortStandIns(files, faces, choice, route, workspace.options)
  return [...needed.map(file => ({ file, type: 'font/woff2' })), ...choice.preloads, ...inWebKit]
}
