import type { Asset, Compilation, Compiler, WebpackError } from 'webpack'
import type { Options } from '../options/types.ts'
import type { Pipeline } from '../pipeline/index.ts'
import type { Journal } from '../pipeline/journal.ts'
import type { Outcome } from '../pipeline/stylesheet-pass.ts'
import type { Origin, Project } from '../sources/locate.ts'
import { join, resolve } from 'node:path'
import { editHtml } from '../pipeline/html-pass.ts'
import { createPipeline } from '../pipeline/index.ts'
import { createJournal } from '../pipeline/journal.ts'
import { isFile } from '../sources/files.ts'
import { pathOfUrl } from '../sources/locate.ts'
import { findOutputAsset } from './output-assets.ts'
import { errorWithoutStack, registerLoader } from './webpack-loader.ts'
import { addLoader } from './webpack-rules.ts'

/** Fits webpack's and Rspack's `plugins` without tying its users to the types of either. */
export interface WebpackPlugin {
  apply: (compiler: unknown) => void
}

const NAME = 'steadyfont'

function projectOf({ context, options }: Compiler, host: Partial<Project>): Project {
  const served = [(options.devServer as { static?: unknown } | undefined)?.static].flat() as (string | { directory?: string } | undefined)[]
  const folders = served.flatMap(entry => (typeof entry === 'string' ? entry : entry?.directory ?? []))
  return { root: context, outputFolders: [options.output.path!], ...host, publicFolders: [...host.publicFolders ?? [], ...folders.map(folder => resolve(folder))] }
}

function originOf(compilation: Compilation, { name, info }: Asset, root: string): Origin {
  return {
    file: join(root, pathOfUrl(info.sourceFilename ?? name)),
    locate(url) {
      const found = findOutputAsset(url, name, compilation.getAssets().map(asset => asset.name))
      const font = found ? compilation.getAsset(found) : undefined
      return font && { name: pathOfUrl(font.info.sourceFilename ?? font.name), bytes: font.source.buffer() }
    },
  }
}

function applyOutcome(compilation: Compilation, asset: Asset, outcome: Outcome, { options }: Pipeline, journal: Journal): void {
  for (const file of outcome.files) compilation[isFile(file) ? 'fileDependencies' : 'missingDependencies'].add(file)
  for (const { message } of journal.record(outcome)) compilation[options.strict ? 'errors' : 'warnings'].push(errorWithoutStack(message) as WebpackError)
  if (outcome.insertions.length === 0) return
  const { RawSource, ReplaceSource } = compilation.compiler.webpack.sources
  const edited = new ReplaceSource(typeof asset.source.source() === 'string' ? asset.source : new RawSource(asset.source.source().toString()))
  for (const { at, text } of outcome.insertions) edited.insert(at, text)
  compilation.updateAsset(asset.name, options.sourcemap === false ? new RawSource(edited.source()) : edited)
}

function attach(compiler: Compiler, options: Options, host: Partial<Project>): void {
  const pipeline = createPipeline(options, projectOf(compiler, host))
  const { root } = pipeline.project
  const journal = createJournal()
  const evenIfExtracted = !compiler.options.optimization.realContentHash
  let loaderSeesAll = false
  compiler.options.module.rules = addLoader(compiler.options.module.rules, { loader: registerLoader(pipeline, journal), evenIfExtracted }, () => {
    loaderSeesAll = evenIfExtracted
  })

  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    pipeline.forgetScan()
    journal.forgetWarnings()
    const { PROCESS_ASSETS_STAGE_PRE_PROCESS, PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE } = compiler.webpack.Compilation
    const assetsNamed = (pattern: RegExp): Asset[] => compilation.getAssets().filter(({ name }) => pattern.test(pathOfUrl(name)))

    compilation.hooks.processAssets.tapPromise({ name: NAME, stage: PROCESS_ASSETS_STAGE_PRE_PROCESS }, async () => {
      const assets = assetsNamed(/\.css$/i).filter(({ info }) => !loaderSeesAll || info.copied)
      const outcomes = await pipeline.editAll(assets.map(asset => ({ css: asset.source.source().toString(), origin: originOf(compilation, asset, root) })))
      assets.forEach((asset, index) => applyOutcome(compilation, asset, outcomes[index], pipeline, journal))
    })

    // Just after html-webpack-plugin has written its pages.
    compilation.hooks.processAssets.tapPromise({ name: NAME, stage: PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE + 1 }, async () => {
      for (const asset of assetsNamed(/\.html?$/i)) {
        const outcome = await editHtml(asset.source.source().toString(), originOf(compilation, asset, root), pipeline, { blocks: true })
        applyOutcome(compilation, asset, outcome, pipeline, journal)
      }
    })
  })

  compiler.hooks.done.tap(NAME, () => journal.printReport(options))
}

export function webpackPlugin(options: Options, host: Partial<Project> = {}): WebpackPlugin {
  return {
    apply(compiler) {
      // The config has its defaults only by then.
      (compiler as Compiler).hooks.afterEnvironment.tap(NAME, () => attach(compiler as Compiler, options, host))
    },
  }
}
