// Which of a build's modules the site ships, and in which files.
import type { Document } from '../../core/documents/document.ts'
import type { HookContext } from './connection.ts'
import { CSS_MODULE, isShippedCode } from '../../common/file-kinds.ts'
import { IN_OWN_PLACE } from './internals.ts'

export interface Chunk {
  fileName: string
  isEntry: boolean
  moduleIds: string[]
}

export function shippedModules(
  modules: Map<string, Document>,
  chunks: Chunk[],
  isInGraph: (id: string) => boolean,
  isSplit: boolean,
): Document[] {
  const chunkOf = new Map(chunks.flatMap(chunk => chunk.moduleIds.map(id => [id, chunk])))
  // Modules are transformed in no fixed order. In a chunk they stand in that of the cascade.
  const ids = new Set([...chunkOf.keys(), ...[...modules.keys()].sort()])
  return [...ids].flatMap(id => {
    const document = modules.get(id)
    if (!document) return []
    const chunk = chunkOf.get(id)
    if (!chunk) return isInGraph(id) && !canBeShakenOut(document) ? [{ ...document }] : []
    if (IN_OWN_PLACE.test(id)) return [{ ...document }]
    const bundle = isSplit ? chunk.fileName : 'all'
    return [{ ...document, bundle, isEntry: chunk.isEntry || !isSplit }]
  })
}

/** With those that the project's source does not show, such as a component library's. */
export function* shippedScripts(chunks: Chunk[], context: HookContext): Iterable<[string, string]> {
  for (const id of chunks.flatMap(({ moduleIds }) => moduleIds).filter(isShippedCode)) {
    yield [id, context.getModuleInfo(id)?.code ?? '']
  }
}

/** A script whose constants the bundler has inlined is in no chunk, but its strings are. */
function canBeShakenOut({ id, kind, script, readOnly }: Document): boolean {
  if (kind === 'script') return script!.names.length === 0
  return CSS_MODULE.test(id) || (Boolean(readOnly) && !IN_OWN_PLACE.test(id))
}
