// One environment of a build. Its stylesheets are edited once all its modules are known, and
// before Vite takes their hashes. What other plugins emit is edited in the finished bundle.
import type { OutputBundle } from 'rollup'
import type { Document } from '../../core/documents/document.ts'
import type { Publish } from '../../io/assets.ts'
import type { Head } from '../../scan/html/head.ts'
import type { Connection, HookContext } from './connection.ts'
import type { Chunk } from './modules.ts'
import type { Setup } from './setup.ts'
import { resolve } from 'node:path'
import { applyEdits } from '../../common/edits.ts'
import { SILENT } from '../../core/diagnostics/logger.ts'
import { editFiles, fitOutput } from '../../core/drivers/finished-output.ts'
import { finishBuild, logFaults } from '../../core/drivers/finish.ts'
import { moduleCode, publishFonts } from '../../core/drivers/head.ts'
import { fitFile } from '../../core/drivers/one-file.ts'
import { routeLinks } from '../../core/drivers/routes.ts'
import { editScript } from '../../core/drivers/script.ts'
import { fitSite, publicFilesOf } from '../../core/drivers/whole-site.ts'
import { writeWithCopies } from '../../io/write.ts'
import { urlsUnder } from '../framework-head.ts'
import { editedModule } from '../module-edit.ts'
import { applyChanges, filesOfBundle, loggerOf } from '../rollup/bundle.ts'
import { withLinks } from './frameworks.ts'
import { shippedModules, shippedScripts } from './modules.ts'
import { stylesheetDocument } from './setup.ts'
import { createPublisher } from './urls.ts'

/** Hands a stylesheet to Vite again, in place of the text that it has. */
type Resubmit = (css: string, id: string) => unknown

export interface Environment extends Pick<
  Required<Connection>,
  'start' | 'moduleCode' | 'finish' | 'editScript'
> {
  /** By ID. Rollup's cache may keep a module from being shown again, so these outlive a rebuild. */
  modules: Map<string, Document>
  /** A plugin such as UnoCSS hands over its stylesheet only while the chunks are rendered. */
  addStylesheet: (id: string, css: string) => void
  /** For `?inline` and `?url`, whose text or name goes into a script at once. */
  editAlone: Connection['editStylesheet']
  /** Runs `editModules`, unless no stylesheet has come since it last did. */
  editStylesheets: (
    context: HookContext,
    chunks: () => Chunk[],
    resubmit: Resubmit,
  ) => Promise<void>
}

const HASH_IN_POLICY =
  /content-security-policy[^>]*sha\d{3}-|sha\d{3}-[^>]*content-security-policy/i

export function createEnvironment(setup: Setup, { environment }: HookContext): Environment {
  const { config, options, framework } = setup
  const buildOptions = environment?.config.build ?? config.build
  const isServer = environment
    ? environment.config.consumer === 'server'
    : Boolean(config.build.ssr)
  const shipsStyles = framework.serverWritesStyles ? isServer : !isServer
  const head = isServer ? undefined : setup.project.head
  const serverName = isServer ? (environment?.name ?? 'ssr') : undefined
  const build = setup.startBuild({ ...setup.project, head, isSecondary: !shipsStyles, serverName })
  const publisher = createPublisher(setup, buildOptions, isServer)

  const modules = new Map<string, Document>()
  const submitted = new Map<string, string>()
  // Since the build started. Rollup does not know a stylesheet that a plugin hands over late.
  const added = new Set<string>()
  let publicFiles = new Map<string, Uint8Array>()
  let editing: Promise<void> | undefined
  let isStale = true

  async function editModules(
    context: HookContext,
    chunks: Chunk[],
    resubmit: Resubmit,
  ): Promise<void> {
    const isInGraph = (id: string): boolean => added.has(id) || Boolean(context.getModuleInfo(id))
    const shipped = shippedModules(modules, chunks, isInGraph, buildOptions.cssCodeSplit)
    build.project.shippedTexts = () => shippedScripts(chunks, context)
    const served = publicFilesOf(build, shipped)
    const editsFor = await fitSite(build, [...shipped, ...served.map(({ document }) => document)])

    for (const document of shipped.filter(({ kind, readOnly }) => kind === 'css' && !readOnly)) {
      const css = applyEdits(document.text, editsFor(document, publisher.inModule(context)))
      if (css === submitted.get(document.id)) continue
      submitted.set(document.id, css)
      await resubmit(css, document.id)
    }
    publicFiles = await editFiles(build, served, editsFor, name => publisher.from(name, context))
    for (const [name, bytes] of publicFiles) {
      // A build that ships no styles sees only a part of the site, and optimizes nothing.
      if (shipsStyles || !framework.publicFiles?.has(name)) framework.publicFiles?.set(name, bytes)
    }
  }

  async function linksOfAnyPage(context: HookContext): Promise<Head['links']> {
    return (await routeLinks(build, publisher.onAnyPage(context)!))()
  }

  async function handOverLinks(context: HookContext, bundle: OutputBundle): Promise<void> {
    const links = await linksOfAnyPage(context)
    framework.takeLinks?.(links)
    for (const file of isServer ? Object.values(bundle) : []) {
      if (file.type === 'chunk') file.code = withLinks(file.code, links)
    }
  }

  async function finish(context: HookContext, bundle: OutputBundle): Promise<void> {
    const publishFrom = (name: string): Publish => publisher.from(name, context)
    applyChanges(bundle, await fitOutput(build, filesOfBundle(bundle), { publishFrom }))

    // Vite has copied the public folder already, and writes the bundle over it.
    const { copyPublicDir, write, outDir } = buildOptions
    for (const [fileName, source] of copyPublicDir && !isServer ? publicFiles : []) {
      if (bundle[fileName]) continue
      context.emitFile({ type: 'asset', fileName, source })
      if (write) writeWithCopies(resolve(config.root, outDir, fileName), source)
    }

    if (shipsStyles && build.project.preloadsLater) await handOverLinks(context, bundle)

    const logger = { ...loggerOf(context), inform: setup.inform }
    if (framework.onBuilt) framework.onBuilt(build)
    else if (isServer) await logFaults(build, { ...logger, ...SILENT })
    else {
      const linksToPaste = build.project.preloadsByHand ? await linksOfAnyPage(context) : undefined
      await finishBuild(build, logger, { linksToPaste })
    }
  }

  return {
    modules,
    finish,

    async start(context) {
      build.refresh()
      publisher.forget()
      added.clear()
      editing = undefined
      isStale = true
      await publishFonts(build, publisher.from('index.html', context))
    },

    moduleCode(context, id) {
      const { assetsUrl } = framework
      return moduleCode(build, id, assetsUrl ? urlsUnder(assetsUrl) : publisher.inModule(context))
    },

    editScript(context, id, code) {
      // A file that only a server's build adds must have a way to the browser's folder.
      const mayHost = framework.serverFiles ?? head === 'build'
      const publish = mayHost ? publisher.onAnyPage(context) : undefined
      return editScript(build, code, id, { publish, isTemplate: setup.found?.isTemplate?.(id) })
    },

    addStylesheet(id, css) {
      // A policy has the hash of a page's `<style>` as Vite minifies it, so that is edited last.
      const page = modules.get(id.replace(/\?html-proxy.*/, ''))
      const readOnly = page?.kind === 'html' && HASH_IN_POLICY.test(page.text)
      modules.set(id, { ...stylesheetDocument(setup, id, css), readOnly })
      submitted.set(id, css)
      added.add(id)
      isStale = true
    },

    async editAlone(context, id, css) {
      const document = { ...stylesheetDocument(setup, id, css), isEarly: true, standsAlone: true }
      const { edits, fontFiles } = await fitFile(build, document, {
        publish: publisher.inModule(context),
      })
      // So that a change to a font has this module transformed again.
      for (const file of fontFiles) context.addWatchFile(file)
      modules.set(id, { ...document, text: applyEdits(css, edits), readOnly: true })
      return editedModule(css, edits, id, options.sourcemap ?? buildOptions.sourcemap)
    },

    editStylesheets(context, chunks, resubmit) {
      if (isStale) {
        editing = Promise.resolve(editing).then(() => editModules(context, chunks(), resubmit))
      }
      isStale = false
      return editing!
    },
  }
}
