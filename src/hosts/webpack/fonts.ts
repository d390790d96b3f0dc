import type { Compilation, Compiler } from 'webpack'
import type { FontAsset } from '../../delivery/serve-family.ts'
import type { Pipeline } from '../../pipeline/index.ts'
import type { Journal } from '../../pipeline/journal.ts'
import type { Outcome } from '../../pipeline/stylesheet-pass.ts'
import type { Fonts } from '../fonts.ts'
import { join, posix } from 'node:path'
import { startOfHeadResources } from '../../css/html.ts'
import { cacheFolder, digest } from '../../sources/cache.ts'
import { VIRTUAL_MODULE } from '../fonts.ts'

export interface WebpackSession {
  pipeline: Pipeline
  journal: Journal
  fonts: Fonts
  /** The declared fonts go in the pages' heads, and not in the stylesheets. */
  inHead: boolean
}

/** Next and Gatsby serve only `static`, and cache it for good. */
export const FONT_FOLDER = 'static/fonts'

/** With no public path, the URL is relative to the output file `from`, or else to the site's root. */
export function fontUrl(
  { name }: FontAsset,
  { options }: Pick<Compiler, 'options'>,
  from?: string,
): string {
  const { publicPath } = options.output
  const file = `${FONT_FOLDER}/${name}`
  if (typeof publicPath === 'string' && /^(?:\/|\w+:)/.test(publicPath))
    return `${publicPath.replace(/\/$/, '')}/${file}`
  return from === undefined ? `/${file}` : posix.relative(posix.dirname(from), file)
}

export function publishFont(font: FontAsset, compilation: Compilation, from?: string): string {
  const name = `${FONT_FOLDER}/${font.name}`
  if (!compilation.getAsset(name))
    compilation.emitAsset(
      name,
      new compilation.compiler.webpack.sources.RawSource(Buffer.from(font.bytes)),
      { immutable: true },
    )
  return fontUrl(font, compilation, from)
}

export async function emitDeclaredFonts(
  compilation: Compilation,
  { fonts }: WebpackSession,
): Promise<Outcome> {
  const { families, filesOf, outcome } = await fonts.load()
  for (const font of filesOf(families)) publishFont(font, compilation)
  return outcome
}

export async function withHead(
  outcome: Outcome,
  html: string,
  page: string,
  compilation: Compilation,
  { fonts }: WebpackSession,
): Promise<Outcome> {
  const { families, renderHead } = await fonts.load()
  const text = renderHead(families, font => fontUrl(font, compilation, page))
  return {
    ...outcome,
    insertions: [...outcome.insertions, { at: startOfHeadResources(html), text }],
  }
}

/** A dev server reloads only when the build's hash changes, and that leaves out what we add to the pages. */
export function hashDeclaredFonts(compiler: Compiler, { fonts }: WebpackSession): void {
  compiler.hooks.finishMake.tapPromise('steadyfont', async compilation => {
    // A font that cannot be had is reported when the files are emitted.
    const declared =
      compiler.watchMode &&
      !compilation.compiler.isChild() &&
      (await fonts.load().catch(() => undefined))
    if (declared)
      compilation.hooks.chunkHash.tap(
        'steadyfont',
        (_, hash) =>
          void hash.update(Buffer.from(declared.families.map(family => family.rules).join())),
      )
  })
}

/** Each is written to a file named for its content, which webpack, Rspack and their caches all understand. */
export function serveVirtualModules(compiler: Compiler, { fonts, pipeline }: WebpackSession): void {
  compiler.hooks.normalModuleFactory.tap('steadyfont', factory => {
    factory.hooks.beforeResolve.tapPromise('steadyfont', async request => {
      if (!VIRTUAL_MODULE.test(request.request)) return
      const code = await fonts.moduleCode(request.request, font => fontUrl(font, compiler))
      request.request = join(cacheFolder(pipeline.project.root), `${digest(code).slice(0, 16)}.mjs`)
      ;(await import('../../sources/write.ts')).writeWhole(request.request, code)
    })
  })
}
