// What Next's manifests say of the stylesheets, and the copies and hashes that they keep of them.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { PLAIN_CSS } from '../../common/file-kinds.ts'
import { isFile, listFiles } from '../../io/files.ts'
import { writeWhole } from '../../io/write.ts'
import { successorHashes } from '../../scan/html/hashes.ts'

export type Versions = [before: string | Uint8Array, after: Uint8Array]

export interface Route {
  router: 'app' | 'pages'
  /** What the font manifest calls it. It is empty for one that is not to be listed there. */
  key: string
  /** With the outermost layout's first. */
  stylesheets: string[]
}

interface AppManifest {
  /** Before Next 15 each is a path. */
  entryCSSFiles?: Record<string, ({ path: string } | string)[]>
}

/** A page that has no styles and no script of its own is not among the entries. */
function entryOfPage(route: string, layouts: string[]): string[] {
  const appFolder = /^.*[\\/]app(?=([\\/]))/.exec(layouts[0] ?? '')
  return appFolder && route ? [appFolder[0] + route.replaceAll('/', appFolder[1])] : []
}

/** `route` is such as "/blog/page". In early versions of Next 13 one manifest holds every route. */
function appRoutes({ entryCSSFiles = {} }: AppManifest, route = ''): Route[] {
  const entries = Object.keys(entryCSSFiles).sort((a, b) => a.length - b.length)
  const layouts = entries.filter(entry => /[\\/]layout$/.test(entry))
  const listed = entries.filter(entry => /[\\/]page$/.test(entry))
  const filesOf = (entry: string): string[] =>
    (entryCSSFiles[entry] ?? []).map(file => (typeof file === 'string' ? file : file.path))
  return [...new Set([...listed, ...entryOfPage(route, layouts)])].map((key): Route => {
    const around = layouts.filter(layout => key.startsWith(layout.slice(0, -'layout'.length)))
    const stylesheets = [...new Set([...around, key].flatMap(filesOf))]
    return { router: 'app', key: route.startsWith('/_') ? '' : key, stylesheets }
  })
}

function appRoutesInScript(code: string): Route[] {
  const scope: { __RSC_MANIFEST?: Record<string, AppManifest> } = {}
  runInNewContext(code, Object.assign(scope, { self: scope, process: { env: {} } }))
  const manifests = Object.entries(scope.__RSC_MANIFEST ?? {})
  return manifests.flatMap(([route, manifest]) => appRoutes(manifest, route))
}

function pageRoutes(json: string): Route[] {
  const { pages = {} } = JSON.parse(json) as { pages?: Record<string, string[]> }
  return Object.entries(pages).map(([key, files]) => {
    const stylesheets = [...(pages['/_app'] ?? []), ...files].filter(file => PLAIN_CSS.test(file))
    // What the manifest lists for /_app is preloaded on every page.
    return { router: 'pages', key: key.startsWith('/_') ? '' : key, stylesheets }
  })
}

export function manifestsIn(distDir: string): string[] {
  const ofRoutes = listFiles(join(distDir, 'server')).filter(path =>
    /manifest\.js(?:on)?$/.test(path),
  )
  return [join(distDir, 'build-manifest.json'), ...ofRoutes].filter(isFile)
}

export function routesIn(manifests: string[]): Route[] {
  return manifests.flatMap(path => {
    const read = (): string => readFileSync(path, 'utf8')
    if (path.endsWith('_client-reference-manifest.js')) return appRoutesInScript(read())
    if (path.endsWith('client-reference-manifest.json')) return appRoutes(JSON.parse(read()))
    return path.endsWith('build-manifest.json') ? pageRoutes(read()) : []
  })
}

/** Few stylesheets, such that each route which has any loads one of them. */
export function firstStylesheets(manifests: string[]): Set<string> {
  return new Set(routesIn(manifests).flatMap(({ stylesheets }) => stylesheets.slice(0, 1)))
}

/** `experimental.inlineCss` puts a stylesheet's text there, and `experimental.sri` its hash. */
export function updateManifests(manifests: string[], replaced: Versions[]): void {
  const asJson = (content: Versions[0]): string => JSON.stringify(Buffer.from(content).toString())
  const pairs = replaced.flatMap(pair => [pair.map(asJson), ...successorHashes(...pair)])
  for (const path of pairs.length > 0 ? manifests : []) {
    const text = readFileSync(path, 'utf8')
    const updated = pairs.reduce((all, [old, later]) => all.replaceAll(old, () => later), text)
    if (updated !== text) writeWhole(path, updated)
  }
}
