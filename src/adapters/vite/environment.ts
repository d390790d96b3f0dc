// One environment of a build. Its stylesheets are edited once all its modules are known, and
// before Vite takes their hashes. What other plugins emit is edited in the finished bundle.
import type { OutputBundle } from 'rollup'
import type { Document } from '../../core/document.ts'
import type { Replaced } from '../../core/output.ts'
import type { Site } from '../../core/site.ts'
import type { Connection, HookContext } from './connection.ts'
import type { ChunkFacts } from './modules.ts'
import type { Setup } from './setup.ts'
import { resolve } from 'node:path'
import { applyInsertions } from '../../common/insertions.ts'
import { moduleCode, publishFonts } from '../../core/head.ts'
import { SILENT } from '../../core/messages.ts'
import { joinRest, unseenRest } from '../../core/outline.ts'
import { finishOutput } from '../../core/output.ts'
import { plan } from '../../core/plan.ts'
import { publicFilesOf } from '../../core/public-files.ts'
import { restOfEdited } from '../../core/site.ts'
import { writeWithCopies } from '../../io/write.ts'
import { urlsUnder } from '../framework-head.ts'
import { restOfServers } from '../instance.ts'
import { editedModule } from '../module-edit.ts'
import { applyChanges, channelOf, filesOfBundle } from '../rollup/bundle.ts'
import { shippedModules } from './modules.ts'
import { stylesheetDocument } from './setup.ts'
import { createPublisher } from './urls.ts'

/** Hands a stylesheet to Vite again, in place of the text that it has. */
type Resubmit = (css: string, id: string) => unknown

export interface Environment extends Pick<Required<Connection>, 'start' | 'moduleCode' | 'finish'> {
  /** By ID. Rollup's cache may keep a module from being shown again, so these outlive a rebuild. */
  modules: Map<string, Document>
  /** A plugin such as UnoCSS hands over its stylesheet only while the chunks are rendered. */
  addStylesheet: (id: string, css: string) => void
  editAlone: Connection['editStylesheet']
  editStylesheets: (
    context: HookContext,
    chunks: () => ChunkFacts[],
    resubmit: Resubmit,
  ) => Promise<void>
}

export function createEnvironment(setup: Setup, { environment }: HookContext): Environment {
  const { config, options, framework, serverSites } = setup
  const buildOptions = environment?.config.build ?? config.build
  const isServer = environment
    ? environment.config.consumer === 'server'
    : Boolean(config.build.ssr)
  const isSecondary = isServer !== Boolean(framework.serverWritesStyles)
  const head = isServer ? undefined : setup.facts.head
  const build = setup.startBuild({ ...setup.facts, head, isSecondary })
  const publisher = createPublisher(setup, buildOptions)

  const modules = new Map<string, Document>()
  const sitesAlone = new Map<string, Site>()
  const submitted = new Map<string, string>()
  // Since the build started. Rollup does not know a stylesheet that a plugin hands over late.
  const added = new Set<string>()
  let publicFiles = new Map<string, Replaced>()
  let sites: Site[] = []
  let editing: Promise<void> | undefined
  let isStale = true

  async function editModules(
    context: HookContext,
    chunks: ChunkFacts[],
    resubmit: Resubmit,
  ): Promise<void> {
    const isInGraph = (id: string): boolean => added.has(id) || Boolean(context.getModuleInfo(id))
    const shipped = shippedModules(modules, chunks, isInGraph, buildOptions.cssCodeSplit)
    const stylesheets = shipped.filter(({ kind, readOnly }) => kind === 'css' && !readOnly)
    for (const document of stylesheets) document.publish = publisher.inModule(context)
    const others = isServer ? [] : [...serverSites.values()]
    const served = publicFilesOf(build, shipped, others)
    for (const { name, document } of served) document.publish = publisher.from(name, context)

    const alone = shipped.flatMap(({ id }) => sitesAlone.get(id) ?? [])
    const spent = alone.map(each => ({ spent: each.spent }))
    build.index.replaceAll([...shipped, ...served.map(({ document }) => document)])
    const site = await build.index.site(joinRest(isServer ? {} : restOfServers(setup), ...spent))
    sites = [site, ...alone]
    if (isServer) serverSites.set(environment?.name ?? 'ssr', site)

    for (const document of stylesheets) {
      const css = applyInsertions(document.text, plan(site, document))
      if (css === submitted.get(document.id)) continue
      submitted.set(document.id, css)
      await resubmit(css, document.id)
    }
    publicFiles = new Map()
    for (const { name, document, withInsertions } of served) {
      const edits = plan(site, document)
      if (edits.length === 0) continue
      publicFiles.set(name, { before: withInsertions([]), after: withInsertions(edits) })
    }
    const edited = new Map([...publicFiles].map(([name, { after }]) => [name, after]))
    for (const each of sites) framework.onFitted?.(each, edited)
  }

  async function finish(context: HookContext, bundle: OutputBundle): Promise<void> {
    const rest = joinRest(...sites.map(restOfEdited))
    const { site, changes } = await finishOutput(filesOfBundle(bundle), {
      root: build.facts.root,
      siteOf: documents => build.index.siteOf(documents, rest, 'finished'),
      publishFrom: name => publisher.from(name, context),
      replaced: [...publicFiles.values()],
    })
    applyChanges(bundle, changes)

    // Vite has copied the public folder already, and writes the bundle over it.
    const { copyPublicDir, write, outDir } = buildOptions
    for (const [fileName, { after }] of copyPublicDir && !isServer ? publicFiles : []) {
      if (bundle[fileName]) continue
      context.emitFile({ type: 'asset', fileName, source: after })
      if (write) writeWithCopies(resolve(config.root, outDir, fileName), after)
    }

    const channel = { ...channelOf(context), inform: setup.inform }
    const all = [...sites, site]
    if (framework.onBuilt) framework.onBuilt(build, all)
    else if (!isServer) await build.conclude([...all, ...serverSites.values()], channel)
    else for (const each of all) await build.tell(each, { ...channel, ...SILENT })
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

    addStylesheet(id, css) {
      modules.set(id, stylesheetDocument(setup, id, css))
      submitted.set(id, css)
      added.add(id)
      isStale = true
    },

    async editAlone(context, id, css) {
      const publish = publisher.inModule(context)
      const document = { ...stylesheetDocument(setup, id, css), isEarly: true, publish }
      const site = await build.index.siteOf([document], unseenRest(), 'part')
      const edits = plan(site, document)
      // So that a change to a font has this module transformed again.
      for (const { files } of site.families) files.forEach(file => context.addWatchFile(file))
      sitesAlone.set(id, site)
      modules.set(id, { ...document, text: applyInsertions(css, edits), readOnly: true })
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
