// Plans the edits to a site, a few pages at a time.
import type { Document } from '../../core/documents/document.ts'
import type { Build } from '../../core/drivers/build.ts'
import type { EditsFor } from '../../core/drivers/steps.ts'
import type { Publish } from '../../io/assets.ts'
import type { EditsByFile } from './edits.ts'
import type { BuiltSite, Reader } from './site.ts'
import { nearestFirst } from '../../common/main-pages.ts'
import { sum } from '../../common/collections.ts'
import { pageOf } from '../../core/documents/document.ts'
import { fitMorePages, fitSite } from '../../core/drivers/whole-site.ts'
import { createEdits, textOf } from './edits.ts'
import { ownFileName } from './marks.ts'
import { markEdits } from './plan.ts'
import { shippedTexts } from './shipped-texts.ts'
import { samplePages } from './sample.ts'
import { ownHostsOf, urlsIn } from './urls.ts'

interface FitSettings {
  build: Build
  /** The site without our edits. */
  read: Reader
  /** The documents that are no part of that. */
  ownFiles: Set<string>
  isReadOnly: (name: string) => boolean
}

const BATCH_PAGES = 100
const BATCH_CHARACTERS = 1_000_000

/** Each batch is planned with the sample, and so must be as large for the cost to stay linear. */
function* inBatches(pages: Iterable<Document>, sample: Document[]): Iterable<Document[]> {
  const mostPages = Math.max(BATCH_PAGES, sample.length)
  const sampleSize = sum(sample, ({ text }) => text.length)
  const mostCharacters = Math.max(BATCH_CHARACTERS, sampleSize)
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

/** `newFiles` go at the top of the site. */
export async function fitBuiltSite(
  site: BuiltSite,
  { build, read, ownFiles, isReadOnly }: FitSettings,
): Promise<{ edits: EditsByFile; newFiles: Map<string, Uint8Array> }> {
  const hosts = ownHostsOf(site)
  const edits = createEdits()
  const newFiles = new Map<string, Uint8Array>()
  const publishers = new WeakMap<Document, Publish>()

  function* open(names: Iterable<string>): Iterable<Document> {
    for (const id of names) {
      const text = textOf(id, read)
      const kind = site.documents.get(id) === 'page' ? 'html' : 'css'
      const { origin, prefix } = urlsIn(id, text, site, hosts)
      const document: Document = { id, kind, text, origin, readOnly: isReadOnly(id) }
      const publish: Publish = (asset, inOwnStylesheet) => {
        const name = ownFileName(asset)
        newFiles.set(name, asset.bytes)
        return inOwnStylesheet ? name : prefix + name
      }
      if (prefix !== undefined) publishers.set(document, publish)
      yield document
    }
  }

  async function keepEdits(documents: Document[], editsFor: EditsFor): Promise<void> {
    for (const document of documents) {
      const planned = editsFor(document, publishers.get(document))
      if (planned.length === 0) continue
      const page =
        document.kind === 'html' ? await pageOf(await build.index.parse(document)) : undefined
      edits.add(document.id, document.text, markEdits(planned, document, page), page)
    }
  }

  const names = [...site.documents.keys()].filter(name => !ownFiles.has(name))
  build.project.shippedTexts = () => shippedTexts(site, names, read)
  const pages = nearestFirst(names.filter(name => site.documents.get(name) === 'page'))
  const stylesheets = names.filter(name => site.documents.get(name) === 'stylesheet')
  const somePages = await samplePages(open(site.progress('Reading pages', pages)))
  const sample = [...open(stylesheets), ...somePages]
  await keepEdits(sample, await fitSite(build, sample))

  const sampled = new Set(somePages.map(({ id }) => id))
  const others = pages.filter(name => !sampled.has(name))
  for (const batch of inBatches(open(site.progress('Fitting pages', others)), sample)) {
    await keepEdits(batch, await fitMorePages(build, batch))
  }
  return { edits, newFiles }
}
