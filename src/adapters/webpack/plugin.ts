// For webpack and Rspack alike.
import type { Chunk, Compilation, Compiler } from 'webpack'
import type { Document } from '../../core/documents/document.ts'
import type { BuildProject } from '../../core/documents/project.ts'
import type { Instance } from '../instance.ts'
import type { Session } from './session.ts'
import { resolve } from 'node:path'
import { PLAIN_CSS } from '../../common/file-kinds.ts'
import { SILENT } from '../../core/diagnostics/logger.ts'
import { finishBuild, logFaults } from '../../core/drivers/finish.ts'
import { publishFonts } from '../../core/drivers/head.ts'
import { hostOf } from '../../io/locate.ts'
import { NAME } from '../instance.ts'
import { editAssets, finishAssets } from './assets.ts'
import { htmlPluginsOf } from './documents.ts'
import { saltBuildHash } from './hashes.ts'
import { addLoaders } from './loader.ts'
import { settleModules, shippedScripts } from './modules.ts'
import { loggerOf } from './session.ts'
import { absolutePublicPath, publisherFor } from './urls.ts'
import { serveVirtualModules } from './virtual-modules.ts'

/** Fits webpack's and Rspack's `plugins` without tying its users to the types of either. */
export interface WebpackPlugin {
  apply: (compiler: unknown) => void
}

type StaticEntry = string | { directory?: string } | undefined

function servedFolders({ options }: Compiler): string[] {
  const devServer = options.devServer as { static?: StaticEntry | StaticEntry[] } | undefined
  const entries = [devServer?.static].flat()
  const folders = entries.map(entry => (typeof entry === 'string' ? entry : entry?.directory))
  return folders.flatMap(folder => (folder ? [resolve(folder)] : []))
}

function isForServer({ options }: Compiler, { framework }: Instance): boolean {
  const isForNode = [options.target].flat().some(each => /^(?:async-)?node/.test(each || ''))
  return isForNode || Boolean(framework.serverNames?.includes(options.name ?? ''))
}

function projectOf(compiler: Compiler, isServer: boolean, { framework }: Instance): BuildProject {
  const { name, output, mode } = compiler.options
  const publicPath = absolutePublicPath(compiler)
  const isLibrary = Boolean(output.library) && !name
  return {
    root: compiler.context,
    outputFolders: [output.path!],
    publicFolders: servedFolders(compiler),
    head: htmlPluginsOf(compiler).length > 0 ? 'build' : undefined,
    isSecondary: isServer,
    serverName: isServer ? (name ?? 'server') : undefined,
    showsWholeSite: true,
    isLibrary,
    optimizes: isLibrary ? undefined : mode !== 'development',
    assetsHost: hostOf(publicPath ?? ''),
    preloadsLater: mode !== 'development' && framework.preloadsLater,
    isBaseUnknown: publicPath === undefined,
  }
}

function filesReadBy(compilation: Compilation): Set<string> {
  // webpack adds what loaders read, such as Sass partials, only at the end. Rspack has no need.
  compilation.summarizeDependencies?.()
  return new Set(compilation.fileDependencies)
}

async function report(compilation: Compilation, session: Session): Promise<void> {
  const { build, isServer } = session
  const logger = loggerOf(compilation, session)
  if (!isServer) return finishBuild(build, logger)
  const shipsStyles = compilation.getAssets().some(({ name }) => PLAIN_CSS.test(name))
  await logFaults(build, { ...logger, ...SILENT, warn: shipsStyles ? logger.warn : SILENT.warn })
}

/** Gives a function that says what each stylesheet was called now, by its name at that time. */
function traceStylesheets({ chunks }: Compilation): () => Map<string, string> {
  const nameIn = ({ files }: Chunk): string => [...files].find(name => PLAIN_CSS.test(name)) ?? ''
  const firstNames = [...chunks].map(chunk => ({ chunk, first: nameIn(chunk) }))
  return () => new Map(firstNames.map(({ chunk, first }) => [nameIn(chunk), first]))
}

function watchCompilations(session: Session): void {
  const { build, compiler, isServer } = session
  const stages = compiler.webpack.Compilation
  const afterEmit = build.project.preloadsLater && !isServer && session.framework.afterEmit
  let modules: Document[] = []
  let firstNames: ReturnType<typeof traceStylesheets>

  compiler.hooks.finishMake.tapPromise(NAME, async compilation => {
    if (compilation.compiler.isChild()) return
    modules = await settleModules(compilation, session)
    saltBuildHash(compilation, session)
  })

  compiler.hooks.thisCompilation.tap(NAME, compilation => {
    build.refresh()
    build.project.filesRead = () => filesReadBy(compilation)
    build.project.shippedTexts = () => shippedScripts(compilation)
    let seen: Set<string>
    const early = { name: NAME, stage: stages.PROCESS_ASSETS_STAGE_PRE_PROCESS }
    compilation.hooks.processAssets.tapPromise(early, async () => {
      if (!isServer) await publishFonts(build, publisherFor(compilation))
      firstNames = traceStylesheets(compilation)
      seen = await editAssets(compilation, modules, session)
    })

    // Just after html-webpack-plugin has written its pages.
    const late = { name: NAME, stage: stages.PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE + 1 }
    compilation.hooks.processAssets.tapPromise(late, async () => {
      await finishAssets(compilation, seen, session)
      if (!afterEmit) await report(compilation, session)
    })
  })

  compiler.hooks.afterEmit.tapPromise(NAME, async compilation => {
    if (!afterEmit) return
    await afterEmit(build, firstNames())
    await report(compilation, session)
  })
}

function attach(compiler: Compiler, instance: Instance): void {
  const isServer = isForServer(compiler, instance)
  const build = instance.startBuild(projectOf(compiler, isServer, instance))
  const session: Session = { ...instance, compiler, build, isServer }
  serveVirtualModules(session)
  addLoaders(session)
  watchCompilations(session)
}

export function webpackPlugin(instance: Instance): WebpackPlugin {
  return {
    apply(given) {
      const compiler = given as Compiler
      // The config has its defaults only by then.
      compiler.hooks.afterEnvironment.tap(NAME, () => attach(compiler, instance))
    },
  }
}
