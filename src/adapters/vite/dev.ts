// The dev server shows one module at a time, and each is planned at once. When the server falls
// quiet, all are planned again by the whole site, and any that would now differ is reloaded.
import type { ViteDevServer } from 'vite'
import type { Insertion } from '../../common/insertions.ts'
import type { Document } from '../../core/document.ts'
import type { Channel, Message } from '../../core/messages.ts'
import type { Site } from '../../core/site.ts'
import type { Connection } from './connection.ts'
import type { Setup } from './setup.ts'
import { FONT_FILE, PAGE, TEMPLATE } from '../../common/file-kinds.ts'
import { applyInsertions } from '../../common/insertions.ts'
import { messageOf } from '../../common/problem.ts'
import { gistOf } from '../../core/gist.ts'
import { moduleCode, publishFonts } from '../../core/head.ts'
import { plan } from '../../core/plan.ts'
import { digest } from '../../io/cache.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { NAME } from '../instance.ts'
import { editedModule, fileOf } from '../module-edit.ts'
import { createDevFiles } from './dev-files.ts'
import { COLLECTS_CSS, vitePluginNamed, wrapHook } from './internals.ts'
import { liveModuleFinder } from './live-modules.ts'
import { createRetrier } from './retries.ts'
import { stylesheetDocument } from './setup.ts'
import { switchMiddleware } from './switch/middleware.ts'

/** A document, and the edits that the browser has it with. */
interface Shown {
  document: Document
  edits: string
  gist: string
}

type ToScript = (this: unknown, css: string, id: string) => Promise<{ code?: string } | undefined>

const QUIET_MS = 300
const APPLIED = `${NAME}:applied`

const versionOf = ({ document, edits }: Shown): string => digest(document.text + edits)

/** The next request may bring a stylesheet, so nothing is said yet of a font that lacks one. */
function withoutWaiting(site: Site): Site {
  const families = site.families.filter(({ failures }) => failures[0]?.code !== 'no-stylesheet')
  return { ...site, families }
}

export function connectDev(setup: Setup): Connection {
  const { config, options, framework, isUnderTest } = setup
  const build = setup.startBuild(setup.facts)
  const { index } = build
  const files = createDevFiles(build, setup, document => edit(document, true))
  const shown = new Map<string, Shown>()
  // Those that a review has reloaded. They are planned as it planned them, so it cannot loop.
  const reloaded = new Set<string>()
  // Those that a review has ever reloaded, and that so need one after each save.
  const corrected = new Set<string>()
  const findLiveModules = liveModuleFinder()
  let server: ViteDevServer | undefined
  // The modules that the last review saw. There are none if it is out of date.
  let lastReviewed: Set<string> | undefined
  let retrySoon: (() => void) | undefined
  let timer: NodeJS.Timeout | undefined

  const warn = ({ text }: Pick<Message, 'text'>): void =>
    config.logger.warn(`[plugin ${NAME}] ${text}`)
  const warnOfError = (error: unknown): void => warn({ text: messageOf(error) })
  const channel: Channel = {
    warn,
    inform: setup.inform,
    watch: file => server?.watcher.add(file),
  }

  async function reload({ id }: Document): Promise<void> {
    const { moduleGraph, ws } = server!
    const module = moduleGraph.getModuleById(id)
    if (!module) return ws.send({ type: 'full-reload' })
    reloaded.add(id)
    moduleGraph.invalidateModule(module)
    await server!.reloadModule(module)
  }

  async function review(): Promise<void> {
    const live = findLiveModules([...shown.keys()], server!)
    const last = lastReviewed
    if (last?.size === live.size && [...live].every(id => last.has(id))) return
    lastReviewed = live
    for (const [id, { document }] of shown) {
      if (!live.has(id)) index.remove(id)
      else if (index.documents.get(id) !== document) index.update(document)
    }
    const reviewed = [...live].map(id => shown.get(id)!)
    const site = await index.site()
    retrySoon?.()
    for (const each of reviewed) {
      const edits = JSON.stringify(plan(site, each.document))
      if (edits === each.edits || shown.get(each.document.id) !== each) continue
      each.edits = edits
      corrected.add(each.document.id)
      await reload(each.document)
    }
    const how = { isPartial: true, isReview: true }
    await build.conclude([withoutWaiting(site)], { ...channel, fail: warn }, how)
  }

  function reviewSoon(): void {
    clearTimeout(timer)
    if (server) timer = setTimeout(() => review().catch(warnOfError), QUIET_MS).unref()
  }

  function startAgain(): void {
    build.refresh()
    lastReviewed = undefined
    reviewSoon()
  }

  function noteShown(document: Document, edits: Insertion[]): void {
    const { id } = document
    const gist = gistOf(document)
    if (shown.get(id)?.gist !== gist || corrected.has(id)) lastReviewed = undefined
    shown.set(id, { document, gist, edits: JSON.stringify(edits) })
  }

  async function edit(document: Document, byWholeSite: boolean): Promise<Insertion[]> {
    if (isUnderTest) return []
    if (byWholeSite) index.update(document)
    const site = await (byWholeSite ? index.site() : index.siteFor(document))
    const edits = plan(site, document)
    noteShown(document, edits)
    framework.onFitted?.(site, new Map())
    reviewSoon()
    await build.tell(site, document.isEarly ? channel : { ...channel, fail: warn })
    return edits
  }

  function forget(id: string): void {
    shown.delete(id)
    index.remove(id)
  }

  function onFileChange(event: string, file: string): void {
    const gone = event === 'unlink' ? [...shown.values()] : []
    for (const { document } of gone) if (document.origin.file === fileOf(file)) forget(document.id)
    // The index has not been told of these, since the server does not transform them.
    if ([FONT_FILE, TEMPLATE, PAGE].some(kind => kind.test(file))) startAgain()
    else reviewSoon()
    if (!(options.fonts ?? options.autoFonts) || !FONT_FILE.test(file)) return
    server!.moduleGraph.invalidateAll()
    server!.ws.send({ type: 'full-reload' })
  }

  // A page that is still loading misses a reload. So a stylesheet says which version it ran as.
  wrapHook<ToScript>(vitePluginNamed(config, COLLECTS_CSS), 'transform', original => {
    return async function (...args) {
      const [css, id] = args
      const each = mayConcernFonts(css) ? shown.get(id) : undefined
      const result = await original.apply(this, args)
      if (!each || !result?.code?.includes('import.meta.hot')) return result
      const message = JSON.stringify([APPLIED, { id, version: versionOf(each) }])
      return { ...result, code: `${result.code}\nimport.meta.hot.send(...${message})` }
    }
  })

  function onApplied({ id, version }: { id: string; version: string }): void {
    const each = shown.get(id)
    if (each && versionOf(each) !== version) reload(each.document).catch(warnOfError)
  }

  return {
    setup,
    start: () => publishFonts(build, files.publish),
    moduleCode: (_, id) => moduleCode(build, id, files.publish),

    async editStylesheet(_, id, css) {
      const document = stylesheetDocument(setup, id, css)
      const early = { ...document, isEarly: true, publish: files.publish }
      const edits = await edit(early, reloaded.delete(id))
      const isMapped = options.sourcemap ?? config.css.devSourcemap
      return editedModule(css, edits, id.replace(/\?.*/, ''), isMapped)
    },

    addScript(_, id, document) {
      if (document) noteShown(document, [])
      else forget(id)
      if (!isUnderTest) reviewSoon()
    },

    async editPage(text, file) {
      const { publish } = files
      const page = { id: `page:${file}`, text, origin: setup.originOf(file), publish }
      return applyInsertions(text, await edit({ ...page, kind: 'html', withoutBlocks: true }, true))
    },

    attach(started) {
      if (isUnderTest) return
      server = started
      server.middlewares.use(switchMiddleware(setup)).use(files.middleware)
      server.ws.on(APPLIED, onApplied)
      server.watcher.on('all', onFileChange)
      server.httpServer?.once('close', () => clearTimeout(timer))
      retrySoon = createRetrier(build, server.watcher, startAgain)
    },
  }
}
