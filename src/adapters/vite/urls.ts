// Where the files that we add go, and their URLs: as Vite does it for its other assets.
import type { ResolvedConfig } from 'vite'
import type { Asset, Publish } from '../../io/assets.ts'
import type { HookContext } from './connection.ts'
import type { Setup } from './setup.ts'
import { posix } from 'node:path'
import { remember } from '../../common/collections.ts'
import { relativeTo } from '../../io/public-path.ts'
import { urlsUnder } from '../framework-head.ts'
import { assetPlaceholder } from './internals.ts'
import { hasAbsoluteBase } from './setup.ts'

type BuildOptions = ResolvedConfig['build']

/** Emits each file once in a build. */
interface Publisher {
  /** Gives what stands for the URL in a module. */
  inModule: (context: HookContext) => Publish
  /** Gives the URL as one of the output's files must write it. */
  from: (fileName: string, context: HookContext) => Publish
  /** Gives a URL that holds on every page. There is none under a relative base. */
  onAnyPage: (context: HookContext) => Publish | undefined
  forget: () => void
}

function fileNameOf({ name, bytes }: Asset, build: BuildOptions): string {
  const [output] = [build.rollupOptions.output].flat()
  const naming = output?.assetFileNames
  const described = { type: 'asset', name, names: [name], originalFileNames: [], source: bytes }
  const pattern = typeof naming === 'function' ? naming(described as never) : naming
  const folder = pattern && posix.dirname(pattern).replaceAll('[ext]', posix.extname(name).slice(1))
  return posix.join(folder && !folder.includes('[') ? folder : build.assetsDir, name)
}

/** The URL by which the output file `from` refers to another. */
function builtUrl(fileName: string, from: string, config: ResolvedConfig): string {
  const hostType = /\.html?$/.test(from) ? 'html' : 'css'
  const context = { type: 'asset', hostId: from, hostType, ssr: false } as const
  const rendered = config.experimental.renderBuiltUrl?.(fileName, context)
  if (typeof rendered === 'string' && rendered) return rendered
  const hasRelativeBase = config.base === '' || config.base === './'
  const isRelative =
    (typeof rendered === 'object' ? rendered.relative : undefined) ?? hasRelativeBase
  if (isRelative) return `./${relativeTo(from, fileName)}`
  return `${hasRelativeBase ? '/' : config.base}${fileName}`
}

export function createPublisher(setup: Setup, build: BuildOptions, isServer: boolean): Publisher {
  const { config, framework, found } = setup
  const references = new Map<string, string>()
  function emit(asset: Asset, context: HookContext): string {
    const file = { type: 'asset', fileName: fileNameOf(asset, build), source: asset.bytes } as const
    if (isServer) framework.serverFiles?.set(asset.name, asset)
    return remember(references, asset.name, () => context.emitFile(file))
  }

  const from: Publisher['from'] = (fileName, context) => (asset, inOwnStylesheet) => {
    emit(asset, context)
    if (framework.assetsUrl) return (inOwnStylesheet ? './' : framework.assetsUrl) + asset.name
    const ownStylesheet = fileNameOf({ ...asset, name: 'steadyfont.css' }, build)
    return builtUrl(fileNameOf(asset, build), inOwnStylesheet ? ownStylesheet : fileName, config)
  }

  function onAnyPage(context: HookContext): Publish | undefined {
    const folder = framework.assetsUrl ?? (found && found.output.url + found.output.assets)
    if (!folder) return hasAbsoluteBase(config) ? from('index.html', context) : undefined
    return (asset, inOwnStylesheet) => {
      emit(asset, context)
      return urlsUnder(folder)(asset, inOwnStylesheet)
    }
  }

  return {
    onAnyPage,
    forget: () => references.clear(),
    // Vite fills in placeholders only in its own files.
    inModule: context => (asset, inOwnStylesheet) =>
      inOwnStylesheet ? from('', context)(asset, true) : assetPlaceholder(emit(asset, context)),
    from,
  }
}
