import type { LoaderContext } from 'webpack'
import type { LoaderWork } from '../hosts/webpack/loader.ts'
import { LOADER_REGISTRY } from '../hosts/webpack/loader.ts'

/** Not public: the webpack plugin adds it where an extracted file cannot be edited. */
export default function loader(
  this: LoaderContext<unknown>,
  css: string,
  map?: string,
  meta?: never,
): void {
  const done = this.async()
  const work = (globalThis as Record<symbol, Map<unknown, LoaderWork> | undefined>)[
    Symbol.for(LOADER_REGISTRY)
  ]?.get(this.query)
  if (!work)
    return done(
      new Error(
        '[steadyfont] The loader is running in a worker. Put thread-loader after css-loader in the list.',
      ),
    )
  // `meta` may hold PostCSS's tree of the unedited text, which css-loader would use instead of ours.
  work(this, css, map).then(
    edited => (edited ? done(null, edited.css, edited.map as never) : done(null, css, map, meta)),
    done,
  )
}
