import type { LoaderContext } from 'webpack'
import { processWideMap } from '../../common/collections.ts'

export type LoaderWork = (
  context: LoaderContext<unknown>,
  source: string,
  map?: object | string,
) => Promise<{ code: string; map?: object } | undefined>

/** By the loader's query. The loader is CommonJS and the plugin may be an ES module. */
export function loaderRegistry(): Map<string, LoaderWork> {
  return processWideMap<LoaderWork>('loaders')
}
