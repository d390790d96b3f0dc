// Rollup's finished bundle, which Vite and Rolldown share, as the files of a site.
import type { OutputAsset, OutputBundle } from 'rollup'
import type { Logger } from '../../core/diagnostics/logger.ts'
import type { OutputFile } from '../../core/drivers/output-files.ts'
import { FONT_FILE } from '../../common/file-kinds.ts'
import { compressedCopies } from '../../io/compression.ts'

interface Reporter {
  warn: (message: string) => void
  info?: (message: string) => void
  addWatchFile: (file: string) => void
}

export function loggerOf(context: Reporter): Logger {
  return {
    warn: ({ text }) => context.warn(text),
    inform: text => context.info?.(text),
    watch: (file, exists) => exists && context.addWatchFile(file),
  }
}

export function filesOfBundle(bundle: OutputBundle): OutputFile[] {
  return Object.values(bundle).map(file => ({
    name: file.fileName,
    content: () => (file.type === 'asset' ? file.source : file.code),
    sourceName:
      file.type === 'asset'
        ? file.originalFileNames?.find(name => FONT_FILE.test(name))
        : undefined,
  }))
}

export function applyChanges(bundle: OutputBundle, changes: Map<string, Uint8Array>): void {
  for (const [name, content] of changes) {
    const file = bundle[name] as OutputAsset | undefined
    if (!file) continue
    file.source = typeof file.source === 'string' ? Buffer.from(content).toString() : content
    for (const [copy, bytes] of compressedCopies(name, content, each => Boolean(bundle[each]))) {
      if (bytes) (bundle[copy] as OutputAsset).source = bytes
      else delete bundle[copy]
    }
  }
}
