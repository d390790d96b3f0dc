// The dev server shows one module at a time, and each is planned at once. When the server falls
// quiet, all are planned again by the whole site, and any that would now differ is reloaded.
import type { ViteDevServer } from 'vite'
import type { Edit } from '../../common/edits.ts'
import type { Logger, Message } from '../../core/diagnostics/logger.ts'
import type { Document } from '../../core/documents/document.ts'
import type { EditsFor } from '../../core/drivers/steps.ts'
import type { Connection } from './connection.ts'
import type { Setup } from './setup.ts'
import { applyEdits } from '../../common/edits.ts'
import { FONT_FILE, PAGE, TEMPLATE } from '../../common/file-kinds.ts'
import { messageOf } from '../../common/problem.ts'
import { isSameText } from '../../core/documents/document-index.ts'
import { finishBuild, logFaults } from '../../core/drivers/finish.ts'
import { moduleCode, publishFonts } from '../../core/drivers/head.ts'
import { fitFile } from '../../core/drivers/one-file.ts'
import { editScript } from '../../core/drivers/script.ts'
import { fitSite } from '../../core/drivers/whole-site.ts'
import { digest } from '../../io/cache.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { NAME } from '../instance.ts'
import { editedModule, fileOf } from '../module-edit.ts'
import { createDevFiles } from './dev-files.ts'
import { fingerprintOf } from './fingerprint.ts'
import { COLLECTS_CSS, vitePluginNamed, wrapHook } from './internals.ts'
import { liveModuleFinder } from './live-modules.ts'
import { createRetrier } from './retries.ts'
import { stylesheetDocument } from './setup.ts'
import { switchMiddleware } from './switch/middleware.ts'

/** A document, and the edits that the browser has it with. */
interface Shown {
  document: Document
  edits: string
  fingerprint: string
}

type ToScript = (this: unknown, css: string, id: string) => Promise<{ code?: string } | undefined>

const QUIET_MS = 300
const APPLIED = `${NAME}:applied`

const versionOf = ({ document, edits }: Shown): string => digest(document.text + edits)

export function connectDev(setup: Setup): Connection {
  const { config, options, isUnderTest } = setup
  const build = setup.startBuild(setup.project)
  const files = createDevFiles(build, setup, editInSite)
  const shown = new Map<string, Shown>()
  // The modules that a review has ever reloaded, and that so need a review after each save.
  const corrected = new Set<string>()
  const findLiveModules = liveModuleFinder()
  let server: ViteDevServer | undefined
  // The modules that the last review saw. There are none if it is out of date.
  let lastReviewed: Set<string> | undefined
  // The plan for the whole site. There is none if a document has changed since.
  let whole: Promise<EditsFor> | undefined
  let retrySoon: (() => void) | undefined
  let timer: NodeJS.Timeout | undefined

  const warn = ({ text }: Pick<Message, 'text'>): void =>
    config.logger.warn(`[plugin ${NAME}] ${text}`)
  const warnOfError = (error: unknown): void => warn({ text: messageOf(error) })
  const logger: Logger = {
    warn,
    inform: setup.inform,
    watch: file => server?.watcher.add(file),
  }

  async function reload({ id }: Document): Promise<void> {
    const { moduleGraph, ws } = server!
    const module = moduleGraph.getModuleById(id)
    if (!module) return ws.send({ type: 'full-reload' })
    moduleGraph.invalidateModule(module)
    await server!.reloadModule(module)
  }

  function fitLiveDocuments(live: Set<string>): Promise<EditsFor> {
    const all = [...shown.values()].map(({ document }) => document)
    const documents = all.filter(({ id }) => live.has(id))
    return (whole = fitSite(build, documents))
  }

  async function review(): Promise<void> {
    const live = findLiveModules([...shown.keys()], server!)
    const last = lastReviewed
    if (last?.size === live.size && [...live].every(id => last.has(id))) return
    lastReviewed = live
    const reviewed = [...live].map(id => shown.get(id)!)
    const editsFor = await fitLiveDocuments(live)
    retrySoon?.()
    for (const each of reviewed) {
      const edits = JSON.stringify(editsFor(each.document, files.publish))
      if (edits === each.edits || shown.get(each.document.id) !== each) continue
      each.edits = edits
      corrected.add(each.document.id)
      await reload(each.document)
    }
    const others = await setup.framework.otherBuilds?.()
    await finishBuild(build, { ...logger, fail: warn }, { isPartial: true, isDev: true, others })
  }

  function reviewSoon(): void {
    clearTimeout(timer)
    if (server) timer = setTimeout(() => review().catch(warnOfError), QUIET_MS).unref()
  }

  function startAgain(): void {
    build.refresh()
    lastReviewed = whole = undefined
    reviewSoon()
  }

  function noteShown(document: Document, edits: Edit[] = []): void {
    const { id } = document
    const before = shown.get(id)
    const fingerprint = fingerprintOf(document)
    if (before?.fingerprint !== fingerprint || corrected.has(id)) lastReviewed = undefined
    if (!isSameText(before?.document, document)) whole = undefined
    shown.set(id, { document, fingerprint, edits: JSON.stringify(edits) })
    reviewSoon()
  }

  /** For pages and public stylesheets, which cannot be replaced without loading the page again. */
  async function editInSite(document: Document): Promise<Edit[]> {
    if (isUnderTest) return []
    if (!isSameText(shown.get(document.id)?.document, document)) noteShown(document)
    const editsFor = await (whole ?? fitLiveDocuments(findLiveModules([...shown.keys()], server!)))
    const edits = editsFor(document, files.publish)
    noteShown(document, edits)
    await logFaults(build, { ...logger, fail: warn })
    return edits
  }

  function forget(id: string): void {
    if (shown.delete(id)) whole = undefined
    reviewSoon()
  }

  function onFileChange(event: string, file: string): void {
    const gone = event === 'unlink' ? [...shown.values()] : []
    for (const { document } of gone) if (document.origin.file === fileOf(file)) forget(document.id)
    // The server does not transform these, so no hook shows us their new version.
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
    editScript: (_, id, code) => editScript(build, code, id, {}),
    moduleCode: (_, id) => moduleCode(build, id, files.publish),

    async editStylesheet(_, id, css) {
      if (isUnderTest) return undefined
      const document = { ...stylesheetDocument(setup, id, css), isEarly: true }
      const { edits } = await fitFile(build, document, { publish: files.publish, logger })
      noteShown(document, edits)
      const isMapped = options.sourcemap ?? config.css.devSourcemap
      return editedModule(css, edits, id.replace(/\?.*/, ''), isMapped)
    },

    addScript(_, id, document) {
      if (document) noteShown(document)
      else forget(id)
    },

    async editPage(text, file) {
      const page = { id: `page:${file}`, text, origin: setup.originOf(file), withoutBlocks: true }
      return applyEdits(text, await editInSite({ ...page, kind: 'html' }))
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
