// Keeps the latest version of each document parsed, so that a rebuild parses only what changed.
import type { Document, ParsedDocument } from './document.ts'
import { parseDocument } from './document.ts'

export interface DocumentIndex {
  parse: (document: Document) => Promise<ParsedDocument>
  /** Forgets the documents that have left the site. */
  keepOnly: (documents: Document[]) => void
}

/** Whether two versions of a document say the same. */
export function isSameText(a: Document | undefined, b: Document): boolean {
  const notesOf = ({ links, script }: Document): string => JSON.stringify([links, script])
  if (a === b) return true
  return a?.text === b.text && a.withoutBlocks === b.withoutBlocks && notesOf(a) === notesOf(b)
}

export function createIndex(): DocumentIndex {
  const byId = new Map<string, { document: Document; parsed: Promise<ParsedDocument> }>()
  return {
    async parse(document) {
      const old = byId.get(document.id)
      const parsed = isSameText(old?.document, document) ? old!.parsed : parseDocument(document)
      byId.set(document.id, { document, parsed })
      return { ...(await parsed), document }
    },

    keepOnly(documents) {
      const kept = new Set(documents.map(({ id }) => id))
      for (const id of byId.keys()) if (!kept.has(id)) byId.delete(id)
    },
  }
}
