// For the bundlers that have no host of their own here: it sees each stylesheet as it is loaded.
import type { UnpluginOptions } from 'unplugin'
import type { Channel, Document } from '../build/index.ts'
import type { Host } from './host.ts'
import { PLAIN_CSS } from '../common/file-kinds.ts'
import { editedModule, fileOf } from './module-edit.ts'

export function otherBundlerHooks({ options, startBuild }: Host): Partial<UnpluginOptions> {
  const build = startBuild({ root: process.cwd() })
  return {
    enforce: 'pre',
    buildStart: build.restart,
    transform: {
      filter: { id: PLAIN_CSS },
      async handler(text, id) {
        const document: Document = { kind: 'css', text, origin: { file: fileOf(id) } }
        const channel: Channel = { warn: ({ message }) => this.warn(message) }
        const pass = await build.fitFile(document, channel)
        const edited = await editedModule(
          text,
          pass?.insertions.get(document),
          id,
          options.sourcemap,
        )
        return (
          edited && { code: edited.code, map: 'version' in edited.map ? edited.map : undefined }
        )
      },
    },
    buildEnd: build.printReport,
  }
}
