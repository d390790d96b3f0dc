// Where the files that we add go, and their URLs: as webpack does it for its other assets.
import type { Compilation, Compiler } from 'webpack'
import type { Asset, Publish } from '../../io/assets.ts'
import { prefixUsedBy, relativeTo } from '../../io/public-path.ts'
import { PAGE } from '../../common/file-kinds.ts'
import { pathOfUrl } from '../../io/locate.ts'

/** Next and Gatsby serve only `static`, and cache it for good. */
export const FONT_FOLDER = 'static/fonts'

export function fileNameOf({ name }: Asset): string {
  return `${FONT_FOLDER}/${name}`
}

/** Gives nothing for one that is relative, or worked out in the browser. */
export function absolutePublicPath(
  { options }: Compiler,
  compilation?: Compilation,
): string | undefined {
  const { publicPath } = options.output
  const hash = compilation?.hash ?? undefined
  const written =
    typeof publicPath === 'function' ? compilation && publicPath({ hash }) : publicPath
  const path = written?.includes('[') ? hash && compilation!.getPath(written, { hash }) : written
  return path && /^(?:\/|\w+:)/.test(path) ? path.replace(/\/?$/, '/') : undefined
}

/** For text that ends up in a page without being a file of its own. */
export function urlInPage(asset: Asset, compiler: Compiler, compilation?: Compilation): string {
  return (absolutePublicPath(compiler, compilation) ?? '/') + fileNameOf(asset)
}

/** The script that gives a file's URL. */
export function urlExpression(asset: Asset, compiler: Compiler, isServer: boolean): string {
  const isFixed =
    absolutePublicPath(compiler) || (isServer && compiler.options.output.publicPath === 'auto')
  if (isFixed) return JSON.stringify(urlInPage(asset, compiler))
  const url = `__webpack_public_path__ + ${JSON.stringify(fileNameOf(asset))}`
  // Without its own origin, so that a server and a browser render the same.
  return `(${url}).replace(globalThis.location?.origin + "/", "/")`
}

// A minifier would change a stylesheet behind its hash, and may delete every face in it as unused.
export const OWN_FILE_INFO = { immutable: true, minimized: true }

export function emit(asset: Asset, compilation: Compilation): void {
  if (compilation.getAsset(fileNameOf(asset))) return
  const source = new compilation.compiler.webpack.sources.RawSource(Buffer.from(asset.bytes))
  compilation.emitAsset(fileNameOf(asset), source, OWN_FILE_INFO)
}

/** `from` is the output file that will hold the URL, if it is one, and `text` is that file's. */
export function publisherFor(compilation: Compilation, from?: string, text: string = ''): Publish {
  return (asset, inOwnStylesheet) => {
    emit(asset, compilation)
    if (inOwnStylesheet) return `./${asset.name}`
    if (from === undefined) return urlInPage(asset, compilation.compiler, compilation)
    // An HTML plugin can have a public path of its own.
    const names = PAGE.test(from) ? compilation.getAssets().map(({ name }) => pathOfUrl(name)) : []
    const prefix =
      prefixUsedBy(text, names) ?? absolutePublicPath(compilation.compiler, compilation)
    return prefix === undefined ? relativeTo(from, fileNameOf(asset)) : prefix + fileNameOf(asset)
  }
}
