// What Next's manifests say of the stylesheets, and the copies and hashes that they keep of them.
import { readFileSync } from 'node:fs'
import { runInNewContext } from 'node:vm'
import { PLAIN_CSS } from '../../common/file-kinds.ts'
import { writeWhole } from '../../io/write.ts'
import { successorHashes } from '../../scan/html/hashes.ts'

export type Versions = [before: string | Uint8Array, after: Uint8Array]

interface AppManifest {
  entryCSSFiles?: Record<string, { path: string }[]>
}

/** For each route of the App Router, its stylesheets, with the outermost layout's first. */
function appRoutes(code: string): string[][] {
  const scope: { __RSC_MANIFEST?: Record<string, AppManifest> } = {}
  runInNewContext(code, Object.assign(scope, { self: scope, process: { env: {} } }))
  return Object.values(scope.__RSC_MANIFEST ?? {}).map(({ entryCSSFiles = {} }) => {
    const outermostFirst = (kind: string): string[] =>
      Object.keys(entryCSSFiles)
        .filter(entry => entry.endsWith(`/${kind}`))
        .sort((a, b) => a.length - b.length)
    const entries = [...outermostFirst('layout'), ...outermostFirst('page')]
    return entries.flatMap(entry => entryCSSFiles[entry].map(({ path }) => path))
  })
}

/** The same for the Pages Router. */
function pageRoutes(json: string): string[][] {
  const { pages = {} } = JSON.parse(json) as { pages?: Record<string, string[]> }
  return Object.values(pages).map(files => [...(pages['/_app'] ?? []), ...files])
}

/** Few stylesheets, such that each route which has any loads one of them. */
export function firstStylesheets(manifests: string[]): Set<string> {
  const routes = manifests.flatMap(path => {
    if (path.endsWith('_client-reference-manifest.js')) return appRoutes(readFileSync(path, 'utf8'))
    return path.endsWith('build-manifest.json') ? pageRoutes(readFileSync(path, 'utf8')) : []
  })
  return new Set(routes.flatMap(files => files.find(file => PLAIN_CSS.test(file)) ?? []))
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
