// Plans the edits to a site, a few pages at a time.
import type { Build } from '../../core/build.ts'
import type { Document } from '../../core/document.ts'
import type { Finding } from '../../core/finding.ts'
import type { Site } from '../../core/site.ts'
import type { Publish } from '../../io/assets.ts'
import type { Edits } from './edits.ts'
import type { Progress } from './progress.ts'
import type { BuiltSite, Reader } from './site.ts'
import { sum } from '../../common/collections.ts'
import { faultsOf } from '../../core/faults.ts'
import { topicOf } from '../../core/messages.ts'
import { createEdits, textOf } from './edits.ts'
import { ownFileName } from './marks.ts'
import { markedPlan, withoutFitted } from './plan.ts'
import { nearestFirst, samplePages } from './sample.ts'
import { ownHostsOf, urlsIn } from './urls.ts'

export interface FitSettings {
  build: Build
  progress: Progress
  /** The site without our edits. */
  read: Reader
  /** The documents that are no part of that. */
  ownFiles: Set<string>
  isReadOnly: (name: string) => boolean
}

export interface Fitted {
  edits: Edits
  /** By name. They go at the top of the site. */
  newFiles: Map<string, Uint8Array>
  /** The stylesheets with a sample of the pages, and what went wrong in the other pages. */
  sampled: Site
  faults: Finding[]
}

const BATCH_PAGES = 100
const BATCH_CHARACTERS = 1_000_000

/** Each batch is planned with the sample, and so must be as large for the cost to stay linear. */
function* inBatches(pages: Iterable<Document>, { documents }: Site): Iterable<Document[]> {
  const mostPages = Math.max(BATCH_PAGES, documents.length)
  const mostCharacters = Math.max(
    BATCH_CHARACTERS,
    sum(documents, each => each.document.text.length),
  )
  let batch: Document[] = []
  let size = 0
  for (const page of pages) {
    size += page.text.length
    if (batch.push(page) < mostPages && size < mostCharacters) continue
    yield batch
    batch = []
    size = 0
  }
  if (batch.length > 0) yield batch
}

export async function fitSite(site: BuiltSite, settings: FitSettings): Promise<Fitted> {
  const { build, progress, read, ownFiles, isReadOnly } = settings
  const hosts = ownHostsOf(site)
  const edits = createEdits()
  const newFiles = new Map<string, Uint8Array>()
  const faults = new Map<string, Finding>()

  const publishAt =
    (prefix: string): Publish =>
    (asset, inOwnStylesheet) => {
      const name = ownFileName(asset)
      newFiles.set(name, asset.bytes)
      return inOwnStylesheet ? name : prefix + name
    }

  function* open(names: Iterable<string>): Iterable<Document> {
    for (const id of names) {
      const text = textOf(id, read)
      const kind = site.documents.get(id) === 'page' ? 'html' : 'css'
      const { origin, prefix } = urlsIn(id, text, site, hosts)
      const publish = prefix === undefined ? undefined : publishAt(prefix)
      yield { id, kind, text, origin, publish, readOnly: isReadOnly(id) }
    }
  }

  async function planAmong(documents: Document[], sampled?: Site): Promise<Site> {
    const others = sampled?.documents.map(({ document }) => document) ?? []
    const rest = { passages: sampled?.passages }
    const seen = await build.index.siteOf([...others, ...documents], rest, 'whole')
    const toPlan = withoutFitted(seen)
    for (const document of documents) {
      const { page } = seen.byDocument.get(document.id)!.scanned
      edits.add(document.id, document.text, markedPlan(toPlan, document), page)
    }
    return seen
  }

  const names = [...site.documents.keys()].filter(name => !ownFiles.has(name))
  const pages = nearestFirst(names.filter(name => site.documents.get(name) === 'page'))
  const stylesheets = names.filter(name => site.documents.get(name) === 'stylesheet')
  const sample = await samplePages(open(progress('Reading pages', pages)))
  const sampled = await planAmong([...open(stylesheets), ...sample])

  const rest = pages.filter(name => !sampled.byDocument.has(name))
  const { source, memory } = build.workspace()
  const sharedFits = new Set(memory.fits.keys())
  for (const batch of inBatches(open(progress('Fitting pages', rest)), sampled)) {
    const seen = await planAmong(batch, sampled)
    for (const fault of faultsOf(seen, source)) {
      if (!faults.has(topicOf(fault))) faults.set(topicOf(fault), fault)
    }
    for (const key of memory.fits.keys()) if (!sharedFits.has(key)) memory.fits.delete(key)
  }
  return { edits, newFiles, sampled, faults: [...faults.values()] }
}
