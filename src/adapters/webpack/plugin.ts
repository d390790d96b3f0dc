// For webpack and Rspack alike.
import type { Compilation, Compiler } from 'webpack'
import type { BuildFacts } from '../../build/index.ts'
import type { Host } from '../host.ts'
import type { ModuleNote } from './loader.ts'
import type { Session } from './session.ts'
import { resolve } from 'node:path'
import { COMPONENT, isInPackage, PLAIN_CSS, SCRIPT, STYLESHEET } from '../../common/file-kinds.ts'
import { NAME } from '../host.ts'
import { finishAssets, fitAssets } from './assets.ts'
import { htmlPluginsOf } from './documents.ts'
import { registerLoaders } from './loader.ts'
import { addLoader } from './rules.ts'
import { channelOf } from './session.ts'
import { publisherFor } from './urls.ts'
import { hashDeclaredFonts, serveVirtualModules } from './virtual-modules.ts'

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

function factsOf(compiler: Compiler): BuildFacts {
  const { name, target, entry, output } = compiler.options
  const isForNode = [target].flat().some(each => /^(?:async-)?node/.test(each || ''))
  const isServer = isForNode || /server/.test(name ?? '')
  return {
    root: compiler.context,
    outputFolders: [output.path!],
    publicFolders: servedFolders(compiler),
    head: htmlPluginsOf(compiler).length > 0 ? 'build' : undefined,
    side: { name: name ?? `${isServer} ${Object.keys(entry)}`, isServer },
    isLibrary: Boolean(output.library) && !name,
  }
}

/** Gives whether the loader sees the stylesheets that are extracted. */
function addLoaders(session: Session): () => boolean {
  const { module, experiments } = session.compiler.options
  const { beforeCssLoader, last } = registerLoaders(session)
  let isAdded = false
  const onAdded = (): void => void (isAdded = true)
  module.rules = addLoader(module.rules, {
    loader: beforeCssLoader,
    evenIfExtracted: session.isDev,
    onAdded,
  })

  const use = [{ loader: last }]
  const isOwn = (file: string): boolean =>
    (SCRIPT.test(file) || COMPONENT.test(file)) && !isInPackage(file)
  // A script that is imported for its URL or its text is not code of the site's.
  module.rules.push({ enforce: 'post', test: isOwn, dependency: { not: ['url'] }, use })
  if (experiments.css) module.rules.push({ enforce: 'post', test: STYLESHEET, use })
  return () => isAdded && session.isDev
}

function watchCompilation(
  compilation: Compilation,
  loaderSeesCss: () => boolean,
  session: Session,
): void {
  const { build, isDev, compiler } = session
  const { PROCESS_ASSETS_STAGE_PRE_PROCESS, PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE } =
    compiler.webpack.Compilation
  const isServer = build.facts.side?.isServer
  const channel = channelOf(compilation)
  const seen = new Set<string>()
  let notes: ModuleNote[] = []
  build.restart()

  compilation.hooks.finishModules.tap(NAME, modules => {
    const all = isDev ? [] : [...modules]
    notes = all.flatMap(module => (module.buildInfo?.steadyfont as ModuleNote | undefined) ?? [])
  })

  const early = { name: NAME, stage: PROCESS_ASSETS_STAGE_PRE_PROCESS }
  compilation.hooks.processAssets.tapPromise(early, async () => {
    if (!isServer) await build.publishFonts(publisherFor(compilation), channel)
    if (!isDev) await fitAssets(compilation, notes, session)
    for (const { name, info } of compilation.getAssets()) {
      const wasEdited = !isDev || (loaderSeesCss() && !info.copied)
      if (PLAIN_CSS.test(name) && wasEdited) seen.add(name)
    }
  })

  // Just after html-webpack-plugin has written its pages.
  const late = { name: NAME, stage: PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE + 1 }
  compilation.hooks.processAssets.tapPromise(late, async () => {
    await finishAssets(compilation, seen, session)
    if (isServer) return
    if (isDev) {
      await build.concludeFiles([...session.passes.values()], { editsScripts: true }, channel)
    } else await build.conclude(channel)
  })
}

function attach(compiler: Compiler, host: Host): void {
  const build = host.startBuild(factsOf(compiler))
  const isDev = compiler.options.mode === 'development'
  const session: Session = { ...host, compiler, build, isDev, passes: new Map() }
  serveVirtualModules(session)
  if (host.options.fonts && build.facts.head === 'build') hashDeclaredFonts(session)
  const loaderSeesCss = addLoaders(session)
  compiler.hooks.thisCompilation.tap(NAME, compilation =>
    watchCompilation(compilation, loaderSeesCss, session),
  )
}

export function attachToCompiler(compiler: Compiler, host: Host): void {
  // The config has its defaults only by then.
  compiler.hooks.afterEnvironment.tap(NAME, () => attach(compiler, host))
}
