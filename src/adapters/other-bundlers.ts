// For the bundlers that have no adapter of their own: it sees each stylesheet as it is loaded.
import type { UnpluginOptions } from 'unplugin'
import type { Logger } from '../core/diagnostics/logger.ts'
import type { Document } from '../core/documents/document.ts'
import type { Instance } from './instance.ts'
import { PLAIN_CSS } from '../common/file-kinds.ts'
import { CONSOLE } from '../core/diagnostics/logger.ts'
import { finishFiles, fitFile } from '../core/drivers/one-file.ts'
import { editedModule, fileOf } from './module-edit.ts'

export function otherBundlerHooks({ options, startBuild }: Instance): Partial<UnpluginOptions> {
  const build = startBuild({ root: process.cwd() })
  return {
    enforce: 'pre',
    buildStart: build.refresh,
    transform: {
      filter: { id: PLAIN_CSS },
      async handler(text, id) {
        const document: Document = { id, kind: 'css', text, origin: { file: fileOf(id) } }
        const logger: Logger = { ...CONSOLE, warn: message => this.warn(message.text) }
        const { edits } = await fitFile(build, document, { logger })
        const edited = await editedModule(text, edits, id, options.sourcemap)
        return (
          edited && { code: edited.code, map: 'version' in edited.map ? edited.map : undefined }
        )
      },
    },
    buildEnd: () => finishFiles(build, CONSOLE),
  }
}
