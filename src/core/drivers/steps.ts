// The steps that the three drivers share: from documents to a site, and from that to edits.
import type { Edit } from '../../common/edits.ts'
import type { Publish } from '../../io/assets.ts'
import type { Document } from '../documents/document.ts'
import type { Elsewhere, Scope } from '../site/elsewhere.ts'
import type { Site } from '../site/site.ts'
import type { Workspace } from '../site/workspace.ts'
import type { Build } from './build.ts'
import { join } from 'node:path'
import { policyEdits } from '../../scan/html/hashes.ts'
import { parseDocument } from '../documents/document.ts'
import { plan } from '../plan/plan.ts'
import { print } from '../plan/print.ts'
import { declaredAsExternal } from '../site/declarations.ts'
import { joinElsewhere, unknownStylesheets } from '../site/elsewhere.ts'
import { HEAD_ID, resolveSite } from '../site/site.ts'

/** Gives a document's edits. Without `publish`, they refer to no file of ours. */
export type EditsFor = (document: Document, publish?: Publish) => Edit[]

/** The fonts that a framework's config links to, or that its head holds. */
export function headSite(build: Build): Promise<Site> {
  async function resolveHead(workspace: Workspace): Promise<Site> {
    const { root, headLinks: links, externalInHead } = workspace.project
    const origin = { file: join(root, 'index.css') }
    const head = await parseDocument({ id: HEAD_ID, kind: 'css', text: '', origin, links })
    const external = externalInHead ? declaredAsExternal(workspace) : []
    const unplaced = external.map(declared => ({ ...declared, onlyIfNamed: false }))
    const elsewhere = joinElsewhere([{ unplaced }, unknownStylesheets()])
    return resolveSite([head], elsewhere, 'edited', workspace)
  }
  return (build.round.head ??= resolveHead(build.workspace()))
}

/** `elsewhere` is what is known of the site beyond these documents. Its head is always added. */
export async function siteOf(
  build: Build,
  documents: Document[],
  scope: Scope,
  elsewhere: Partial<Elsewhere>[] = [],
): Promise<Site> {
  // Output has the names of the files that it was edited from, and must not displace them.
  const parse = scope === 'edited' ? parseDocument : build.index.parse
  const parsed = await Promise.all(documents.map(parse))
  const { families, overrides, styles, spent } = await headSite(build)
  const done = new Set(families.map(({ declared }) => declared.id))
  const inHead = { done, overrides, spent, styles: [{ ...styles, text: () => ({}) }] }
  return resolveSite(parsed, joinElsewhere([inHead, ...elsewhere]), scope, build.workspace())
}

/** Plans a document, prints the plan, and lets a page's own policy pass the result. */
export function editsBy(site: Site): EditsFor {
  return ({ id, text }, publish) => {
    const planned = plan(site, id, publish !== undefined)
    const hasFiles = publish && planned.assets.length > 0
    const edits = hasFiles ? print(planned, publish, site.project.assetQuery) : planned.edits
    const page = site.byDocument.get(id)?.parsed.page
    return page ? [...edits, ...policyEdits(text, page, edits)] : edits
  }
}
