// The documents of one site. An update forgets a document's old version, and parses only that one.
import type { Document, Parsed, Scanned } from './document.ts'
import type { Rest } from './outline.ts'
import type { Scope, Site, Workspace } from './site.ts'
import { join } from 'node:path'
import { declaredAsExternal } from './declarations.ts'
import { parseDocument } from './document.ts'
import { wantsScript } from './head-script.ts'
import { joinRest, unseenRest } from './outline.ts'
import { resolveSite, restOf } from './site.ts'

export interface SiteIndex {
  documents: ReadonlyMap<string, Document>
  update: (document: Document) => void
  remove: (id: string) => void
  /** Keeps these and no others, in this order. */
  replaceAll: (documents: Document[]) => void
  /** Forgets what it has worked out, because files other than its documents have changed. */
  refresh: () => void
  /** From all the documents. `rest` is what another build of the same site has seen. */
  site: (rest?: Partial<Rest>) => Promise<Site>
  /** Updates a document, and gives a site to plan it by at the cost of that document alone. */
  siteFor: (document: Document) => Promise<Site>
  /** From documents that are not in the index. */
  siteOf: (documents: Document[], rest: Partial<Rest> | undefined, scope: Scope) => Promise<Site>
  /** The fonts that a framework's config links to, or that its head holds. */
  head: () => Promise<Site>
}

function isSame(a: Document | undefined, b: Document): boolean {
  const notesOf = ({ links, script }: Document): string => JSON.stringify([links, script])
  return a?.text === b.text && a.withoutBlocks === b.withoutBlocks && notesOf(a) === notesOf(b)
}

async function resolveHead(workspace: Workspace): Promise<Site> {
  const { root, headLinks: links, externalInHead } = workspace.facts
  const origin = { file: join(root, 'index.css') }
  const document: Document = { id: 'head', kind: 'css', text: '', origin, links }
  const external = externalInHead ? declaredAsExternal(workspace) : []
  const homeless = external.map(declared => ({ ...declared, onlyIfNamed: false }))
  const scanned = { ...(await parseDocument(document)), document }
  return resolveSite([scanned], joinRest({ homeless }, unseenRest()), 'finished', workspace)
}

function restOfHead({ families, overrides, styles, spent }: Site): Partial<Rest> {
  const done = new Set(families.map(({ declared }) => declared.id))
  return { done, overrides, spent, styles: [{ ...styles, text: () => ({}) }] }
}

export function createIndex(workspace: () => Workspace): SiteIndex {
  const documents = new Map<string, Document>()
  const parses = new WeakMap<Document, Promise<Parsed>>()
  let head: Promise<Site> | undefined
  // The first is forgotten at each change. The second stands until there is a newer one.
  let current: Promise<Site> | undefined
  let latest: Site | undefined

  async function scan(document: Document): Promise<Scanned> {
    const { options } = workspace()
    const everyPage = wantsScript(options) || Boolean(options.fonts?.length)
    if (!parses.has(document)) parses.set(document, parseDocument(document, everyPage))
    const { parts, page, problem } = await parses.get(document)!
    return { document, parts, page, problem }
  }

  /** Gives whether the document has changed. */
  function keepParse(document: Document): boolean {
    const old = documents.get(document.id)
    if (!isSame(old, document)) return true
    if (parses.has(old!)) parses.set(document, parses.get(old!)!)
    return false
  }

  const index: SiteIndex = {
    documents,
    head: () => (head ??= resolveHead(workspace())),

    update(document) {
      if (keepParse(document)) current = undefined
      documents.set(document.id, document)
    },

    remove(id) {
      if (documents.delete(id)) current = undefined
    },

    replaceAll(all) {
      for (const document of all) keepParse(document)
      documents.clear()
      for (const document of all) documents.set(document.id, document)
      current = undefined
    },

    refresh() {
      head = current = latest = undefined
    },

    async siteOf(given, rest, scope) {
      const [scanned, inHead] = await Promise.all([Promise.all(given.map(scan)), index.head()])
      return resolveSite(scanned, joinRest(restOfHead(inHead), rest), scope, workspace())
    },

    async site(rest) {
      const asked = workspace()
      if (rest) current = undefined
      const scope = asked.facts.isSecondary ? 'part' : 'whole'
      const site = await (current ??= index.siteOf([...documents.values()], rest, scope))
      if (asked === workspace()) latest = site
      return site
    },

    async siteFor(document) {
      index.update(document)
      const seen = latest?.byDocument.get(document.id)?.scanned.document
      if (latest && isSame(seen, document)) return latest
      return index.siteOf([document], latest && restOf(latest), 'part')
    },
  }
  return index
}
