// The modules of one environment of a build, as the documents of a site.
import type { Document } from '../../build/index.ts'
import type { ScriptSummary } from '../../build/scripts.ts'
import type { Link } from '../../scan/css/stylesheet.ts'
import type { Setup } from './setup.ts'
import { markStylesheet, scriptDocument } from '../../build/scripts.ts'
import { applyInsertions } from '../../common/insertions.ts'
import { digest } from '../../io/cache.ts'
import { IN_OWN_PLACE } from './internals.ts'

export interface ChunkFacts {
  fileName: string
  isEntry: boolean
  moduleIds: string[]
}

export interface Modules {
  /** By ID. Rollup's cache may keep a module from being shown again, so these outlive a rebuild. */
  documents: Map<string, Document>
  addStylesheet: (id: string, css: string) => void
  /** Gives the text with its markers. */
  addInlined: (id: string, css: string) => string
  addPage: (id: string, html: string) => void
  addScript: (id: string, summary: ScriptSummary | undefined) => void
  /** The ID of an empty stylesheet for the faces of a script's links, which the script imports. */
  stylesheetFor: (links: Link[], file: string) => string
  /** Those that are shipped, each with the file that it ends up in. */
  shipped: (
    chunks: ChunkFacts[],
    isInGraph: (id: string) => boolean,
    isSplit: boolean,
  ) => Map<string, Document>
}

export const LINKS_STYLESHEET: RegExp = /^\/@steadyfont\/links-[\da-f]+\.css(?:$|\?)/

export function createModules({ options, originOf }: Setup): Modules {
  const documents = new Map<string, Document>()
  const linksById = new Map<string, Pick<Document, 'links' | 'origin'>>()

  return {
    documents,
    addStylesheet(id, text) {
      documents.set(id, { kind: 'css', text, origin: originOf(id), ...linksById.get(id) })
    },
    addInlined(id, text) {
      const { id: embeddedAs, insertions } = markStylesheet(text, id)
      documents.set(id, { kind: 'css', text, origin: originOf(id), embeddedAs })
      return applyInsertions(text, insertions)
    },
    addPage(id, text) {
      documents.set(id, { kind: 'html', text, origin: originOf(id), withoutBlocks: true })
    },
    addScript(id, summary) {
      if (summary) documents.set(id, scriptDocument(summary, options))
      else documents.delete(id)
    },
    stylesheetFor(links, file) {
      const id = `/@steadyfont/links-${digest(JSON.stringify(links)).slice(0, 10)}.css`
      linksById.set(id, { links, origin: { file } })
      return id
    },

    shipped(chunks, isInGraph, isSplit) {
      const chunkOf = new Map(chunks.flatMap(chunk => chunk.moduleIds.map(id => [id, chunk])))
      // Modules are transformed in no fixed order. In a chunk they stand in that of the cascade.
      const ids = new Set([...chunkOf.keys(), ...[...documents.keys()].sort()])
      const shipped = new Map<string, Document>()
      for (const id of ids) {
        const document = documents.get(id)
        const chunk = chunkOf.get(id)
        const canBeShakenOut =
          document?.kind === 'script' || document?.embeddedAs || /\.module\./.test(id)
        if (!document || (!chunk && (canBeShakenOut || !isInGraph(id)))) continue
        shipped.set(id, document)
        if (!chunk || document.embeddedAs || IN_OWN_PLACE.test(id)) continue
        document.bundle = isSplit ? chunk.fileName : 'all'
        document.isEntry = chunk.isEntry || !isSplit
      }
      return shipped
    },
  }
}
