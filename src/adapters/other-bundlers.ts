// For the bundlers that have no adapter of their own: it sees each stylesheet as it is loaded.
import type { UnpluginOptions } from 'unplugin'
import type { Document } from '../core/document.ts'
import type { Site } from '../core/site.ts'
import type { Instance } from './instance.ts'
import { PLAIN_CSS } from '../common/file-kinds.ts'
import { CONSOLE } from '../core/messages.ts'
import { concludeOneByOne, siteFromSurvey } from '../core/one-by-one.ts'
import { plan } from '../core/plan.ts'
import { editedModule, fileOf } from './module-edit.ts'

export function otherBundlerHooks({ options, startBuild }: Instance): Partial<UnpluginOptions> {
  const build = startBuild({ root: process.cwd() })
  const sites = new Map<string, Site>()
  return {
    enforce: 'pre',
    buildStart: build.refresh,
    transform: {
      filter: { id: PLAIN_CSS },
      async handler(text, id) {
        const origin = { file: fileOf(id) }
        const document: Document = { id, kind: 'css', text, origin, isEarly: true }
        const site = await siteFromSurvey(build, document)
        if (!site) return void sites.delete(id)
        sites.set(id, site)
        await build.tell(site, { ...CONSOLE, warn: message => this.warn(message.text) })
        const edited = await editedModule(text, plan(site, document), id, options.sourcemap)
        return (
          edited && { code: edited.code, map: 'version' in edited.map ? edited.map : undefined }
        )
      },
    },
    buildEnd: () => concludeOneByOne(build, [...sites.values()], CONSOLE),
  }
}
