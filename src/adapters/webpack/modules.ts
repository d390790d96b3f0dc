// What the loader has seen, once every module is built. A stylesheet that is carried in a script
// was planned before the site was known, and is built again if the whole site says otherwise.
import type { Compilation, Module } from 'webpack'
import type { Document } from '../../core/documents/document.ts'
import type { Publish } from '../../io/assets.ts'
import type { Session } from './session.ts'
import { promisify } from 'node:util'
import { isShippedCode } from '../../common/file-kinds.ts'
import { fitWithTemplates } from './documents.ts'
import { urlInPage } from './urls.ts'

export interface StylesheetNote {
  id: string
  file: string
  text: string
  /** The file that each font's URL means, which only the loader can ask webpack. */
  fontFiles: Record<string, string>
  /** The edits that it was built with, as JSON. */
  edits?: string
}

/** Kept with a module, and so in webpack's cache. */
export interface ModuleNote {
  script?: Document
  stylesheet?: StylesheetNote
}

export function notedDocument(note: StylesheetNote): Document {
  const { id, file, text, fontFiles } = note
  const locate = (url: string): { file: string } | undefined =>
    Object.hasOwn(fontFiles, url) ? { file: fontFiles[url] } : undefined
  const origin = { file, locate }
  return { id, kind: 'css', text, origin, isEarly: true, isUncompiled: true }
}

/** With those that the project's source does not show, such as a component library's. */
export function* shippedScripts(compilation: Compilation): Iterable<[string, string]> {
  for (const module of compilation.modules) {
    const { resource } = module as { resource?: string }
    if (!resource || !/^(?:javascript|json)/.test(module.type) || !isShippedCode(resource)) continue
    yield [resource, String(module.originalSource()?.source() ?? '')]
  }
}

/** Gives the documents of the modules. */
export async function settleModules(
  compilation: Compilation,
  session: Session,
): Promise<Document[]> {
  const publish: Publish = (asset, inOwnStylesheet) =>
    inOwnStylesheet ? `./${asset.name}` : urlInPage(asset, session.compiler)
  const documents = new Map<string, Document>()
  const stylesheets: { module: Module; note: StylesheetNote }[] = []
  for (const module of compilation.modules) {
    const { script, stylesheet: note } = (module.buildInfo?.steadyfont ?? {}) as ModuleNote
    if (script) documents.set(script.id, script)
    if (!note) continue
    documents.set(note.id, notedDocument(note))
    stylesheets.push({ module, note })
  }
  // Modules finish in no fixed order.
  const modules = [...documents.keys()].sort().map(id => documents.get(id)!)
  if (stylesheets.length === 0) return modules

  const { editsFor } = await fitWithTemplates(modules, session)
  const rebuild = promisify(compilation.rebuildModule.bind(compilation))
  const stale = stylesheets.filter(
    ({ note }) => JSON.stringify(editsFor(documents.get(note.id)!, publish)) !== note.edits,
  )
  await Promise.all(stale.map(({ module }) => rebuild(module)))
  return modules
}
