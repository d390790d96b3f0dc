import type { LoaderContext } from 'webpack'
import type { LoaderWork } from '../adapters/webpack/loader.ts'

const IN_WORKER =
  '[steadyfont] The loader is running in a worker. Put thread-loader after css-loader in the list.'

/** Not public: the webpack plugin adds it. It takes bytes, so that an asset passes unharmed. */
export default function loader(
  this: LoaderContext<unknown>,
  bytes: Buffer,
  map?: string,
  meta?: never,
): void {
  const done = this.async()
  const work = (this.query as { work?: LoaderWork }).work
  if (!work) return done(new Error(IN_WORKER))
  const isAsset = this._module?.type.startsWith('asset')
  const editing = isAsset
    ? Promise.resolve(undefined)
    : work(this, bytes.toString().replace(/^\uFEFF/, ''), map)
  editing.then(edited => {
    // `meta` may hold a tree of the unedited text, which the next loader would use instead of ours.
    if (edited) done(null, edited.code, edited.map as never)
    else done(null, isAsset ? bytes : bytes.toString(), map, meta)
  }, done)
}

loader.raw = true
