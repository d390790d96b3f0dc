// The dev server shows one module at a time. Each is edited at once, in the light of the source.
// When the server falls quiet, all are looked at again, and any that would now differ is reloaded.
import type { Connect, Plugin, ViteDevServer } from 'vite'
import type { Build, Channel, Document, SitePass } from '../../build/index.ts'
import type { ReadScript } from '../../build/scripts.ts'
import type { Insertion } from '../../common/insertions.ts'
import type { Asset, Publish } from '../../io/assets.ts'
import type { Setup } from './setup.ts'
import { posix } from 'node:path'
import { finishPage } from '../../build/pages.ts'
import { isOwnScript, readOwnScript } from '../../build/scripts.ts'
import {
  COMPONENT,
  FONT_FILE,
  PAGE,
  PLAIN_CSS,
  SCRIPT,
  STYLESHEET,
  TEMPLATE,
} from '../../common/file-kinds.ts'
import { applyInsertions } from '../../common/insertions.ts'
import { MEGABYTE } from '../../common/limits.ts'
import { messageOf } from '../../common/problem.ts'
import { mayConcernScript } from '../../scan/script/markers.ts'
import { readTextOrNothing } from '../../io/files.ts'
import { editedModule, fileOf } from '../module-edit.ts'
import { pathInSite } from './assets.ts'
import { addAfterCompilers } from './internals.ts'

export interface Dev {
  build: Build
  publish: Publish
  editStylesheet: (css: string, id: string, channel: Channel) => Promise<Insertion[]>
  editPage: (html: string, file: string) => Promise<string>
  attach: (server: ViteDevServer) => void
}

/** A module, and what it was last edited with. */
type Shown = ({ document: Document } | { script: ReadScript }) & { edits: string }

const QUIET_MS = 300
// The name holds a hash of the content, so it is enough, whatever folder it is asked for in.
const OWN_FILE = /[^/]+-[\da-f]{10}\.(?:woff2?|[ot]tf|css)(?=$|\?)/

export function connectDev(setup: Setup): Dev {
  const { config, options, framework, originOf } = setup
  const build = setup.startBuild(setup.facts)
  const published = new Map<string, Asset>()
  const shown = new Map<string, Shown>()
  const printed = new Set<string>()
  let known: Awaited<ReturnType<Build['describe']>>
  let server: ViteDevServer | undefined
  let timer: NodeJS.Timeout | undefined

  function printOnce({ message }: { message: string }): void {
    if (!printed.has(message)) config.logger.warn(`[plugin steadyfont] ${message}`)
    printed.add(message)
  }
  const logger: Channel = { warn: printOnce, fail: printOnce }

  const publish: Publish = (asset, inOwnStylesheet) => {
    published.set(asset.name, asset)
    if (inOwnStylesheet) return `./${asset.name}`
    const folder =
      (config.server.origin ?? '') + posix.join(config.base, config.build.assetsDir, '/')
    return (framework.assetsUrl ?? folder) + asset.name
  }

  async function review(): Promise<void> {
    const documents = [...shown.values()].flatMap(each =>
      'document' in each ? [each.document] : [],
    )
    known = await build.describe(documents)
    const passes: SitePass[] = []
    for (const [id, each] of [...shown]) {
      const pass = 'document' in each && (await build.fitFile(each.document, logger, { known }))
      if (pass) passes.push(pass)
      const edits =
        'script' in each
          ? await build.editScript(each.script)
          : pass && pass.insertions.get(each.document)
      const module = server?.moduleGraph.getModuleById(id)
      if (!module || JSON.stringify(edits || []) === each.edits || shown.get(id) !== each) continue
      server!.moduleGraph.invalidateModule(module)
      await server!.reloadModule(module)
    }
    await build.concludeFiles(passes, { editsScripts: true }, logger)
  }

  function reviewSoon(): void {
    clearTimeout(timer)
    const run = (): unknown => review().catch(error => printOnce({ message: messageOf(error) }))
    if (server) timer = setTimeout(run, QUIET_MS).unref()
  }

  async function edit(id: string, document: Document, channel: Channel): Promise<Insertion[]> {
    const warn: Channel['warn'] = warning => {
      if (!printed.has(warning.message)) channel.warn(warning)
      printed.add(warning.message)
    }
    const pass = await build.fitFile(document, { ...channel, warn }, { known })
    const edits = pass?.insertions.get(document) ?? []
    if (pass) framework.onFitted?.(pass, new Map())
    shown.set(id, { document, edits: JSON.stringify(edits) })
    reviewSoon()
    return edits
  }

  function mayChangeEdits(file: string): boolean {
    if (!SCRIPT.test(file)) {
      return [STYLESHEET, COMPONENT, PAGE, TEMPLATE, FONT_FILE].some(kind => kind.test(file))
    }
    return shown.has(file) || mayConcernScript(readTextOrNothing(file, MEGABYTE))
  }

  function onFileChange(event: string, file: string): void {
    if (!mayChangeEdits(file)) return
    if (event === 'unlink') shown.delete(file)
    build.restart()
    reviewSoon()
    if (!build.fonts().isUsed || !FONT_FILE.test(file)) return
    server!.moduleGraph.invalidateAll()
    server!.ws.send({ type: 'full-reload' })
  }

  async function answer(url: string): Promise<Pick<Asset, 'bytes' | 'type'> | undefined> {
    const name = OWN_FILE.exec(url)?.[0]
    if (name && !published.has(name)) await build.publishFonts(publish, logger)
    if (name && published.has(name)) return published.get(name)

    const file = PLAIN_CSS.test(url) ? build.publicFile(pathInSite(url, config)) : undefined
    const edits = file
      ? await edit(file.document.origin.file, { ...file.document, publish }, logger)
      : []
    return edits.length > 0 ? { bytes: file!.withInsertions(edits), type: 'text/css' } : undefined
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

  const scriptsPlugin: Plugin = {
    name: 'steadyfont:scripts',
    async transform(code, id) {
      const script = isOwnScript(id) ? await readOwnScript(code, fileOf(id), options) : undefined
      if (!script) return undefined
      const edits = await build.editScript(script)
      shown.set(id, { script, edits: JSON.stringify(edits) })
      return editedModule(code, edits, id, options.sourcemap ?? true)
    },
  }
  addAfterCompilers(config, scriptsPlugin)

  return {
    build,
    publish,
    editStylesheet: (text, id, channel) =>
      edit(id, { kind: 'css', text, origin: originOf(id), publish }, channel),

    async editPage(text, file) {
      const page: Document = {
        kind: 'html',
        text,
        origin: originOf(file),
        withoutBlocks: true,
        publish,
      }
      const edits = await edit(`page:${file}`, page, {
        warn: ({ message }) => config.logger.warn(message),
      })
      return applyInsertions(text, await finishPage(build, page, edits))
    },

    attach(started) {
      server = started
      server.middlewares.use(middleware)
      server.watcher.on('all', onFileChange)
      server.httpServer?.once('close', () => clearTimeout(timer))
    },
  }
}
