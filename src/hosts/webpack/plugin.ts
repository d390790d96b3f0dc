import type { Asset, Compilation, Compiler, WebpackError } from 'webpack'
import type { Options } from '../../options/types.ts'
import type { Outcome } from '../../pipeline/stylesheet-pass.ts'
import type { Origin, Project } from '../../sources/locate.ts'
import type { WebpackSession } from './fonts.ts'
import { join, resolve } from 'node:path'
import { quote } from '../../css/tokens.ts'
import { editHtml } from '../../pipeline/html-pass.ts'
import { createPipeline } from '../../pipeline/index.ts'
import { createJournal } from '../../pipeline/journal.ts'
import { overrideNameFor } from '../../pipeline/place-faces.ts'
import { isFile } from '../../sources/files.ts'
import { pathOfUrl } from '../../sources/locate.ts'
import { createFonts } from '../fonts.ts'
import { findOutputAsset } from '../output-assets.ts'
import {
  emitDeclaredFonts,
  hashDeclaredFonts,
  publishFont,
  serveVirtualModules,
  withHead,
} from './fonts.ts'
import { errorWithoutStack, registerLoader } from './loader.ts'
import { addLoader } from './rules.ts'

/** Fits webpack's and Rspack's `plugins` without tying its users to the types of either. */
export interface WebpackPlugin {
  apply: (compiler: unknown) => void
}

/** What a framework knows that its webpack config does not say. */
export interface WebpackHost extends Partial<Project> {
  /** The framework puts the declared fonts in its pages' heads. */
  writesHead?: boolean
  /** Its minifier deletes faces that no property with "font" in its name mentions. */
  dropsUnusedFaces?: boolean
  /** The compiler builds the server, which needs the virtual modules but writes no CSS. */
  modulesOnly?: boolean
}

const NAME = 'steadyfont'

function projectOf(
  { context, options }: Compiler,
  { root = context, publicFolders = [] }: WebpackHost,
): Project {
  const served = [(options.devServer as { static?: unknown } | undefined)?.static].flat() as (
    string | { directory?: string } | undefined
  )[]
  const folders = served.flatMap(entry =>
    typeof entry === 'string' ? entry : (entry?.directory ?? []),
  )
  return {
    root,
    outputFolders: [options.output.path!],
    publicFolders: [...publicFolders, ...folders.map(folder => resolve(folder))],
  }
}

function originOf(compilation: Compilation, { name, info }: Asset, root: string): Origin {
  return {
    file: join(root, pathOfUrl(info.sourceFilename ?? name)),
    locate(url) {
      const found = findOutputAsset(
        url,
        name,
        compilation.getAssets().map(asset => asset.name),
      )
      const font = found ? compilation.getAsset(found) : undefined
      return (
        font && {
          name: pathOfUrl(font.info.sourceFilename ?? font.name),
          bytes: font.source.buffer(),
        }
      )
    },
  }
}

function tell(
  compilation: Compilation,
  outcome: Outcome,
  { pipeline, journal }: WebpackSession,
): void {
  for (const file of outcome.files)
    compilation[isFile(file) ? 'fileDependencies' : 'missingDependencies'].add(file)
  for (const { message } of journal.record(outcome))
    compilation[pipeline.options.strict ? 'errors' : 'warnings'].push(
      errorWithoutStack(message) as WebpackError,
    )
}

function applyOutcome(
  compilation: Compilation,
  asset: Asset,
  outcome: Outcome,
  session: WebpackSession,
): void {
  tell(compilation, outcome, session)
  if (outcome.insertions.length === 0) return
  const { RawSource, ReplaceSource } = compilation.compiler.webpack.sources
  const edited = new ReplaceSource(
    typeof asset.source.source() === 'string'
      ? asset.source
      : new RawSource(asset.source.source().toString()),
  )
  for (const { at, text } of outcome.insertions) edited.insert(at, text)
  compilation.updateAsset(
    asset.name,
    session.pipeline.options.sourcemap === false ? new RawSource(edited.source()) : edited,
  )
}

/** Mentions the overrides in a rule that matches nothing, for when their stacks are in a property such as `--text`. */
function withFacesInUse(outcome: Outcome, css: string, options: Options): Outcome {
  const names = new Set(
    outcome.families
      .filter(({ faces }) => faces.length > 0)
      .map(({ placement }) => quote(overrideNameFor(placement.family, options)!)),
  )
  return names.size > 0
    ? {
        ...outcome,
        insertions: [
          ...outcome.insertions,
          { at: css.length, text: `\n:not(*){font-family:${[...names].join()}}` },
        ],
      }
    : outcome
}

function attach(compiler: Compiler, options: Options, host: WebpackHost): void {
  const pipeline = createPipeline(options, projectOf(compiler, host))
  const { root } = pipeline.project
  const writesPages =
    !host.writesHead &&
    compiler.options.plugins.some(plugin => /^Html\w*Plugin$/.test(plugin?.constructor.name ?? ''))
  const session: WebpackSession = {
    pipeline,
    journal: createJournal(),
    fonts: createFonts(pipeline),
    inHead: writesPages || Boolean(host.writesHead),
  }
  const { journal, fonts, inHead } = session
  if (fonts.isUsed || host.writesHead) serveVirtualModules(compiler, session)
  if (host.modulesOnly) return
  if (fonts.isUsed && writesPages) hashDeclaredFonts(compiler, session)

  const evenIfExtracted = !compiler.options.optimization.realContentHash
  let loaderSeesAll = false
  compiler.options.module.rules = addLoader(
    compiler.options.module.rules,
    { loader: registerLoader(session), evenIfExtracted },
    () => {
      loaderSeesAll = evenIfExtracted
    },
  )

  compiler.hooks.thisCompilation.tap(NAME, compilation => {
    pipeline.forgetScan()
    journal.forgetWarnings()
    fonts.forget()
    const { PROCESS_ASSETS_STAGE_PRE_PROCESS, PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE } =
      compiler.webpack.Compilation
    const assetsNamed = (pattern: RegExp): Asset[] =>
      compilation.getAssets().filter(({ name }) => pattern.test(pathOfUrl(name)))

    compilation.hooks.processAssets.tapPromise(
      { name: NAME, stage: PROCESS_ASSETS_STAGE_PRE_PROCESS },
      async () => {
        if (fonts.isUsed) tell(compilation, await emitDeclaredFonts(compilation, session), session)
        const assets = assetsNamed(/\.css$/i).filter(({ info }) => !loaderSeesAll || info.copied)
        const stylesheets = assets.map(asset => ({
          css: asset.source.source().toString(),
          origin: originOf(compilation, asset, root),
        }))
        for (const [index, fitted] of (await pipeline.editAll(stylesheets)).entries()) {
          const { css, origin } = stylesheets[index]
          const outcome = await fonts.addTo(fitted, css, origin.file, inHead, font =>
            publishFont(font, compilation, assets[index].name),
          )
          applyOutcome(
            compilation,
            assets[index],
            host.dropsUnusedFaces ? withFacesInUse(outcome, css, options) : outcome,
            session,
          )
        }
      },
    )

    // Just after html-webpack-plugin has written its pages.
    compilation.hooks.processAssets.tapPromise(
      { name: NAME, stage: PROCESS_ASSETS_STAGE_OPTIMIZE_INLINE + 1 },
      async () => {
        for (const asset of assetsNamed(/\.html?$/i)) {
          const html = asset.source.source().toString()
          const outcome = await editHtml(html, originOf(compilation, asset, root), pipeline, {
            blocks: true,
          })
          applyOutcome(
            compilation,
            asset,
            fonts.isUsed && writesPages && !asset.info.copied
              ? await withHead(outcome, html, asset.name, compilation, session)
              : outcome,
            session,
          )
        }
      },
    )
  })

  compiler.hooks.done.tap(NAME, () => journal.printReport(options))
}

export function webpackPlugin(options: Options, host: WebpackHost = {}): WebpackPlugin {
  return {
    apply(compiler) {
      // The config has its defaults only by then.
      ;(compiler as Compiler).hooks.afterEnvironment.tap(NAME, () =>
        attach(compiler as Compiler, options, host),
      )
    },
  }
}
