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

function appRoutes(code: string): Route[] {
  const scope: { __RSC_MANIFEST?: Record<string, AppManifest> } = {}
  runInNewContext(code, Object.assign(scope, { self: scope, process: { env: {} } }))
  return Object.values(scope.__RSC_MANIFEST ?? {}).flatMap(({ entryCSSFiles = {} }) => {
    const entries = Object.keys(entryCSSFiles).sort((a, b) => a.length - b.length)
    const layouts = entries.filter(entry => /[\\/]layout$/.test(entry))
    const pages = entries.filter(entry => /[\\/]page$/.test(entry))
    const filesOf = (entry: string): string[] =>
      entryCSSFiles[entry].map(file => (typeof file === 'string' ? file : file.path))
    // A route such as the 404 page has only layouts.
    return (pages.length > 0 ? pages : layouts.slice(-1)).map((key): Route => {
      const around = layouts.filter(layout => key.startsWith(layout.slice(0, -'layout'.length)))
      const stylesheets = [...new Set([...around, key].flatMap(filesOf))]
      return { router: 'app', key: pages.length > 0 ? key : '', stylesheets }
    })
  })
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
    if (path.endsWith('_client-reference-manifest.js')) return appRoutes(readFileSync(path, 'utf8'))
    return path.endsWith('build-manifest.json') ? pageRoutes(readFileSync(path, 'utf8')) : []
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
