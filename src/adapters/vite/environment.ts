// One environment of a build. Its stylesheets are edited once all its modules are known, and
// before Vite takes their hashes. What other plugins emit is judged in the finished bundle.
import type { OutputBundle } from 'rollup'
import type { ResolvedConfig } from 'vite'
import type { Build, Channel, Document } from '../../build/index.ts'
import type { Replaced } from '../../build/output.ts'
import type { Asset, Publish } from '../../io/assets.ts'
import type { ChunkFacts, Modules } from './modules.ts'
import type { Setup } from './setup.ts'
import { finishOutput } from '../../build/output.ts'
import { finishPage } from '../../build/pages.ts'
import { remember } from '../../common/collections.ts'
import { applyInsertions } from '../../common/insertions.ts'
import { applyChanges, channelOf, filesOfBundle } from '../rollup/bundle.ts'
import { assetPlaceholder } from './internals.ts'
import { createModules } from './modules.ts'
import { builtUrl, fileNameOf } from './urls.ts'

export interface HookContext {
  environment?: { name: string; config: { consumer?: string; build: ResolvedConfig['build'] } }
  emitFile: (file: { type: 'asset'; fileName: string; source: Uint8Array }) => string
  getModuleInfo: (id: string) => unknown
  addWatchFile: (file: string) => void
  warn: (message: string) => void
}

/** Hands a stylesheet to Vite again, in place of the text that it has. */
type Resubmit = (css: string, id: string) => unknown

export interface Environment {
  build: Build
  modules: Modules
  start: (context: HookContext) => Promise<void>
  /** A plugin such as UnoCSS hands over its stylesheet only while the chunks are rendered. */
  addStylesheet: (id: string, css: string) => void
  /** Emits a file, and gives what stands for its URL in a module. */
  publishInModule: (context: HookContext) => Publish
  editStylesheets: (
    context: HookContext,
    chunks: () => ChunkFacts[],
    resubmit: Resubmit,
  ) => Promise<void>
  finish: (context: HookContext, bundle: OutputBundle) => Promise<void>
}

export function createEnvironment(setup: Setup, { environment }: HookContext): Environment {
  const { config, framework } = setup
  const buildOptions = environment?.config.build ?? config.build
  const isServer = environment
    ? environment.config.consumer === 'server'
    : Boolean(config.build.ssr)
  const build = setup.startBuild({
    ...setup.facts,
    head: isServer ? undefined : setup.facts.head,
    side: { name: environment?.name ?? (isServer ? 'ssr' : 'client'), isServer },
    seesAllStyles: buildOptions.ssrEmitAssets,
  })
  framework.onBuild?.(build)

  const modules = createModules(setup)
  const references = new Map<string, string>()
  const submitted = new Map<string, string>()
  // Since the build started. Rollup does not know a stylesheet that a plugin hands over late.
  const added = new Set<string>()
  let publicFiles = new Map<string, Uint8Array>()
  let replaced: Replaced[] = []
  let editing: Promise<void> | undefined
  let isStale = true

  function emit(asset: Asset, context: HookContext): string {
    const file = {
      type: 'asset',
      fileName: fileNameOf(asset, buildOptions),
      source: asset.bytes,
    } as const
    return remember(references, asset.name, () => context.emitFile(file))
  }

  function publishFrom(from: string, context: HookContext): Publish {
    return (asset, inOwnStylesheet) => {
      emit(asset, context)
      if (framework.assetsUrl) {
        return inOwnStylesheet ? `./${asset.name}` : framework.assetsUrl + asset.name
      }
      const ownStylesheet = fileNameOf({ ...asset, name: 'steadyfont.css' }, buildOptions)
      return builtUrl(
        fileNameOf(asset, buildOptions),
        inOwnStylesheet ? ownStylesheet : from,
        config,
      )
    }
  }

  const publishInModule =
    (context: HookContext): Publish =>
    asset =>
      assetPlaceholder(emit(asset, context))

  // Stylesheets are edited inside a hook of Vite's own, which would take the blame for a warning.
  const held: ((channel: Channel) => void)[] = []
  const holding: Channel = {
    warn: warning => held.push(channel => channel.warn(warning)),
    watch: (file, exists) => held.push(channel => channel.watch?.(file, exists)),
  }

  async function fitModules(
    context: HookContext,
    chunks: ChunkFacts[],
    resubmit: Resubmit,
  ): Promise<void> {
    const isInGraph = (id: string): boolean => added.has(id) || Boolean(context.getModuleInfo(id))
    const shipped = modules.shipped(chunks, isInGraph, buildOptions.cssCodeSplit)
    const stylesheets = [...shipped].filter(([, { kind }]) => kind === 'css')
    for (const [, document] of stylesheets) {
      document.publish = document.embeddedAs
        ? publishFrom('index.html', context)
        : publishInModule(context)
    }
    const served = build.publicFiles([...shipped.values()])
    for (const { name, document } of served) document.publish = publishFrom(name, context)

    const documents: Document[] = [...shipped.values(), ...served.map(({ document }) => document)]
    const pass = await build.fitSite(documents, holding)
    for (const [id, document] of stylesheets) {
      const css = applyInsertions(document.text, pass.insertions.get(document) ?? [])
      if (document.embeddedAs || css === submitted.get(id)) continue
      submitted.set(id, css)
      await resubmit(css, id)
    }

    publicFiles = new Map()
    replaced = []
    for (const { name, document, withInsertions } of served) {
      const own = pass.insertions.get(document) ?? []
      const isPage = document.kind === 'html'
      const edits = isPage ? await finishPage(build, document, own, { isCopied: true }) : own
      if (edits.length === 0) continue
      publicFiles.set(name, withInsertions(edits))
      replaced.push({ before: withInsertions([]), after: publicFiles.get(name)! })
    }
    framework.onFitted?.(pass, publicFiles)
  }

  async function finish(context: HookContext, bundle: OutputBundle): Promise<void> {
    const channel = channelOf(context)
    for (const send of held.splice(0)) send(channel)
    // A server's files are known to its framework by now, so they keep their names.
    const files = filesOfBundle(bundle).map(file =>
      isServer ? { ...file, hash: undefined } : file,
    )
    const changes = await finishOutput(build, files, {
      fit: documents => build.fitFinished(documents, channel),
      publishFrom: name => publishFrom(name, context),
      replaced,
    })
    applyChanges(bundle, changes)

    // Vite has copied the public folder already, and writes the bundle over it.
    for (const [fileName, source] of isServer || !buildOptions.copyPublicDir ? [] : publicFiles) {
      if (!bundle[fileName]) context.emitFile({ type: 'asset', fileName, source })
    }
    if (!isServer && !framework.onBuild) await build.conclude(channel)
  }

  return {
    build,
    modules,
    publishInModule,
    finish,

    async start(context) {
      build.restart()
      references.clear()
      added.clear()
      editing = undefined
      isStale = true
      await build.publishFonts(publishFrom('index.html', context), channelOf(context))
    },

    addStylesheet(id, css) {
      modules.addStylesheet(id, css)
      submitted.set(id, css)
      added.add(id)
      isStale = true
    },

    editStylesheets(context, chunks, resubmit) {
      if (isStale) {
        editing = Promise.resolve(editing).then(() => fitModules(context, chunks(), resubmit))
      }
      isStale = false
      return editing!
    },
  }
}
