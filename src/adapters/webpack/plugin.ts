// For webpack and Rspack alike.
import type { Compilation, Compiler } from 'webpack'
import type { Document } from '../../core/document.ts'
import type { BuildFacts } from '../../core/facts.ts'
import type { Site } from '../../core/site.ts'
import type { Instance } from '../instance.ts'
import type { Edited } from './assets.ts'
import type { Session } from './session.ts'
import { resolve } from 'node:path'
import { PLAIN_CSS } from '../../common/file-kinds.ts'
import { publishFonts } from '../../core/head.ts'
import { SILENT } from '../../core/messages.ts'
import { NAME } from '../instance.ts'
import { editAssets, finishAssets } from './assets.ts'
import { htmlPluginsOf } from './documents.ts'
import { saltBuildHash } from './hashes.ts'
import { addLoaders } from './loader.ts'
import { settleModules } from './modules.ts'
import { channelOf } from './session.ts'
import { publisherFor } from './urls.ts'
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

function factsOf(compiler: Compiler, isServer: boolean): BuildFacts {
  const { name, output } = compiler.options
  return {
    root: compiler.context,
    outputFolders: [output.path!],
    publicFolders: servedFolders(compiler),
    head: htmlPluginsOf(compiler).length > 0 ? 'build' : undefined,
    isSecondary: isServer,
    isLibrary: Boolean(output.library) && !name,
  }
}

function filesReadBy(compilation: Compilation): Set<string> {
  // webpack adds what loaders read, such as Sass partials, only at the end. Rspack has no need.
  compilation.summarizeDependencies?.()
  return new Set(compilation.fileDependencies)
}

async function speak(sites: Site[], compilation: Compilation, session: Session): Promise<void> {
  const { build, isServer, serverSites, compiler } = session
  const channel = channelOf(compilation, session)
  if (!isServer) return build.conclude([...sites, ...serverSites.values()], channel)

  serverSites.set(compiler.options.name ?? 'server', sites[0])
  const shipsStyles = compilation.getAssets().some(({ name }) => PLAIN_CSS.test(name))
  const ofServer = { ...channel, ...SILENT, warn: shipsStyles ? channel.warn : SILENT.warn }
  for (const site of sites) await build.tell(site, ofServer)
}

function watchCompilations(session: Session): void {
  const { build, compiler, isServer } = session
  const stages = compiler.webpack.Compilation
  let modules: Document[] = []

  compiler.hooks.finishMake.tapPromise(NAME, async compilation => {
    if (compilation.compiler.isChild()) return
    modules = await settleModules(compilation, session)
    saltBuildHash(compilation, session)
  })

  compiler.hooks.thisCompilation.tap(NAME, compilation => {
    build.refresh()
    build.facts.filesRead = () => filesReadBy(compilation)
    let edited: Edited
    const early = { name: NAME, stage: stages.PROCESS_ASSETS_STAGE_PRE_PROCESS }
    compilation.hooks.processAssets.tapPromise(early, async () => {
      if (!isServer) await publishFonts(build, publisherFor(compilation))
      edited = await editAssets(compilation, modules, session)
    })

    // Just after html-webpack-plugin has written its pages.
    const late = { name: NAME, stage: stages.PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE + 1 }
    compilation.hooks.processAssets.tapPromise(late, async () => {
      const finished = await finishAssets(compilation, edited, session)
      await speak([edited.site, ...finished], compilation, session)
    })
  })
}

function attach(compiler: Compiler, instance: Instance): void {
  const isServer = isForServer(compiler, instance)
  const build = instance.startBuild(factsOf(compiler, isServer))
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
