// The files that we answer for in a dev server: our own, and the public stylesheets that we edit.
import type { Connect } from 'vite'
import type { Edit } from '../../common/edits.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { Document } from '../../core/documents/document.ts'
import type { Asset, Publish } from '../../io/assets.ts'
import type { Setup } from './setup.ts'
import { posix } from 'node:path'
import { PLAIN_CSS } from '../../common/file-kinds.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { readPublicFile } from '../../core/documents/public-files.ts'
import { pathInSite } from './assets.ts'

export interface DevFiles {
  publish: Publish
  middleware: Connect.NextHandleFunction
}

// The name holds a hash of the content, so it is enough, whatever folder it is asked for in.
const OWN_FILE = /[^/]+-[\da-f]{10}\.(?:woff2?|[ot]tf|css)(?=$|\?)/

export function createDevFiles(
  build: Build,
  { config, framework }: Setup,
  edit: (document: Document) => Promise<Edit[]>,
): DevFiles {
  const published = new Map<string, Asset>()

  const publish: Publish = (asset, inOwnStylesheet) => {
    published.set(asset.name, asset)
    if (inOwnStylesheet) return `./${asset.name}`
    const folder =
      (config.server.origin ?? '') + posix.join(config.base, config.build.assetsDir, '/')
    return (framework.assetsUrl ?? folder) + asset.name
  }

  async function answer(url: string): Promise<Pick<Asset, 'bytes' | 'type'> | undefined> {
    const name = OWN_FILE.exec(url)?.[0]
    if (name && framework.serverFiles?.has(name)) return framework.serverFiles.get(name)
    if (name && !published.has(name)) await publishFonts(build, publish)
    if (name && published.has(name)) return published.get(name)

    const folders = build.project.editableFolders ?? []
    const file = PLAIN_CSS.test(url) && readPublicFile(pathInSite(url, config), folders)
    if (!file) return undefined
    const edits = await edit(file.document)
    return edits.length > 0 ? { bytes: file.withEdits(edits), type: 'text/css' } : undefined
  }

  const middleware: Connect.NextHandleFunction = (request, response, next) => {
    answer(request.url ?? '').then(file => {
      if (!file) return next()
      const headers = { 'content-type': file.type, 'cache-control': 'no-cache' }
      // The page may come from another server, and fonts are fetched with CORS.
      const cors = file.type.startsWith('font/') ? { 'access-control-allow-origin': '*' } : {}
      response.writeHead(200, { ...config.server.headers, ...headers, ...cors }).end(file.bytes)
    }, next)
  }
  return { publish, middleware }
}
