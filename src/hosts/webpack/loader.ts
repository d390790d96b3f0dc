import type { LoaderContext } from 'webpack'
import type { WebpackSession } from './fonts.ts'
import { fileURLToPath } from 'node:url'
import { applyInsertions } from '../../common/insertions.ts'
import { extendMap } from '../../common/source-maps.ts'
import { mayConcernFonts } from '../../css/stylesheet.ts'
import { keyFor } from '../../sources/cache.ts'
import { isFile } from '../../sources/files.ts'
import { isRemote, pathOfUrl } from '../../sources/locate.ts'
import { isScanned } from '../../sources/project-scan.ts'
import { FONT_FOLDER, fontUrl } from './fonts.ts'

export type LoaderWork = (
  context: LoaderContext<unknown>,
  css: string,
  map?: object | string,
) => Promise<{ css: string; map?: object } | undefined>

/** The loader is a CommonJS file and the plugin may be an ES module, so they meet on the global object. */
export const LOADER_REGISTRY = 'steadyfont.loaders'

// Whether such a value is a font can change with an edit to any stylesheet, even one that has no fonts yet.
const MAY_HOLD_LONE_NAME =
  /--[\w-]*(?:font|family|face|text)[\w-]*\s*:\s*[a-z]|--[\w-]+\s*:\s*["']/i

export function errorWithoutStack(message: string): Error {
  return Object.assign(new Error(`[steadyfont] ${message}`), { name: 'steadyfont', stack: '' })
}

/** Gives the loader's request. Its query changes with the options, which is what a persistent cache goes by. */
export function registerLoader({ pipeline, journal, fonts, inHead }: WebpackSession): string {
  const { options, project } = pipeline
  const work: LoaderWork = async (context, css, map) => {
    const resolve = context.getResolve({ dependencyType: 'url', preferRelative: true }) as (
      from: string,
      request: string,
    ) => Promise<string | false>
    const fitted = await pipeline.edit(css, {
      file: context.resourcePath,
      async locate(url) {
        const file =
          !isRemote(url) &&
          (await resolve(context.context, pathOfUrl(url).replace(/^~(?!\/)/, '')).catch(
            () => undefined,
          ))
        return file && isFile(file) ? { file } : undefined
      },
    })
    const outcome = await fonts.addTo(fitted, css, context.resourcePath, inHead, asset => {
      context.emitFile(`${FONT_FOLDER}/${asset.name}`, Buffer.from(asset.bytes))
      return fontUrl(asset, context._compilation!)
    })
    // The URLs of the fonts that we serve are final.
    for (const insertion of outcome.insertions.slice(fitted.insertions.length))
      insertion.text = insertion.text.replaceAll(';src:url(', ';/* webpackIgnore: true */src:url(')
    for (const file of outcome.files) {
      if (isFile(file)) context.addDependency(file)
      else context.addMissingDependency(file)
    }
    // What other files declare decides which names in this one are web fonts.
    if (mayConcernFonts(css)) {
      const { files, sources } = pipeline.scan()
      for (const file of MAY_HOLD_LONE_NAME.test(css) ? sources.filter(isScanned) : files)
        context.addDependency(file)
    }
    for (const { message } of journal.record(outcome))
      context[options.strict ? 'emitError' : 'emitWarning'](errorWithoutStack(message))
    if (outcome.insertions.length === 0) return undefined
    const mapped = options.sourcemap ?? Boolean(map ?? context.sourceMap)
    return {
      css: applyInsertions(css, outcome.insertions),
      map: mapped ? await extendMap(map, css, outcome.insertions, context.resourcePath) : undefined,
    }
  }

  const id = keyFor(options, project, inHead).slice(0, 12)
  const registry = ((globalThis as Record<symbol, Map<string, LoaderWork> | undefined>)[
    Symbol.for(LOADER_REGISTRY)
  ] ??= new Map())
  registry.set(`?${id}`, work)
  return `${fileURLToPath(new URL('./loader.cjs', import.meta.url))}?${id}`
}
