// Rollup's finished bundle, which Vite and Rolldown share, as the files of a site.
import type { OutputAsset, OutputBundle, OutputChunk } from 'rollup'
import type { Channel } from '../../build/index.ts'
import type { Change, OutputFile } from '../../build/output.ts'
import { posix } from 'node:path'

type BundleFile = OutputAsset | OutputChunk

interface Reporter {
  warn: (message: string) => void
  addWatchFile: (file: string) => void
}

interface ViteChunk {
  viteMetadata?: Record<'importedCss' | 'importedAssets', Set<string>>
}

export function channelOf(context: Reporter, watchesMissingFiles: boolean = false): Channel {
  return {
    warn: ({ message }) => context.warn(message),
    watch: (file, exists) => (exists || watchesMissingFiles) && context.addWatchFile(file),
  }
}

function stemOf(name: string): string {
  return posix.parse(name).name
}

/** A file that was emitted under a fixed name has none. */
function hashIn(file: BundleFile): string | undefined {
  if (file.type === 'chunk') {
    const placeholder = /!~\{.*?\}~/.exec(file.preliminaryFileName)
    return placeholder ? file.fileName.substr(placeholder.index, placeholder[0].length) : undefined
  }
  const [name] = file.names ?? [file.name]
  if (!name) return undefined
  const rest = stemOf(file.fileName).replace(stemOf(name), '')
  return /^[.-]?([\w-]{8,})$/.exec(rest)?.[1]
}

export function filesOfBundle(bundle: OutputBundle): OutputFile[] {
  return Object.values(bundle).map(file => ({
    name: file.fileName,
    content: () => (file.type === 'asset' ? file.source : file.code),
    hash: hashIn(file),
    sourceName:
      file.type === 'asset'
        ? file.originalFileNames?.find(name => /\.(?:woff2?|[ot]t[fc])$/i.test(name))
        : undefined,
  }))
}

function renameIn(names: Set<string>, renamed: Map<string, string>): void {
  const before = [...names]
  if (!before.some(name => renamed.has(name))) return
  names.clear()
  for (const name of before) names.add(renamed.get(name) ?? name)
}

export function applyChanges(bundle: OutputBundle, changes: Change[]): void {
  const files = new Map(Object.values(bundle).map(file => [file.fileName, file]))
  const moved = changes.filter(({ file, name }) => file.name !== name)
  const renamed = new Map(moved.map(({ file, name }) => [file.name, name]))
  for (const { file: original, name, content } of changes) {
    const file = files.get(original.name)!
    const text = (): string => Buffer.from(content).toString()
    if (file.type === 'chunk') file.code = text()
    else file.source = typeof file.source === 'string' ? text() : content
    if (name !== original.name) file.fileName = name
  }

  // Later plugins find a chunk's files through these lists.
  for (const chunk of renamed.size > 0 ? files.values() : []) {
    if (chunk.type !== 'chunk') continue
    chunk.imports = chunk.imports.map(name => renamed.get(name) ?? name)
    chunk.dynamicImports = chunk.dynamicImports.map(name => renamed.get(name) ?? name)
    const { viteMetadata } = chunk as ViteChunk
    if (!viteMetadata) continue
    renameIn(viteMetadata.importedCss, renamed)
    renameIn(viteMetadata.importedAssets, renamed)
  }
}
