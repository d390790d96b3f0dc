// Where the files that we add go, and their URLs: as Vite does it for its other assets.
import type { ResolvedConfig } from 'vite'
import type { Asset } from '../../io/assets.ts'
import { posix } from 'node:path'
import { relativeTo } from '../../build/public-path.ts'

type BuildOptions = ResolvedConfig['build']

export function fileNameOf({ name, bytes }: Asset, build: BuildOptions): string {
  const [output] = [build.rollupOptions.output].flat()
  const naming = output?.assetFileNames
  const described = { type: 'asset', name, names: [name], originalFileNames: [], source: bytes }
  const pattern = typeof naming === 'function' ? naming(described as never) : naming
  const folder = pattern && posix.dirname(pattern).replaceAll('[ext]', posix.extname(name).slice(1))
  return posix.join(folder && !folder.includes('[') ? folder : build.assetsDir, name)
}

/** The URL by which the output file `from` refers to another. */
export function builtUrl(fileName: string, from: string, config: ResolvedConfig): string {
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
