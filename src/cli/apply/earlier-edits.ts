// Finds what earlier runs added to a site, so that each run starts from the site as it was made.
import type { Edit } from '../../common/edits.ts'
import type { Page, Span } from '../../scan/html/page.ts'
import type { EditsByFile } from './edits.ts'
import type { Progress } from './progress.ts'
import type { BuiltSite } from './site.ts'
import { applyEdits, moveEdits } from '../../common/edits.ts'
import { digest } from '../../io/cache.ts'
import { hashOfInline } from '../../scan/html/hashes.ts'
import { readPage } from '../../scan/html/page.ts'
import { createEdits, textOf } from './edits.ts'
import {
  isAsWritten,
  markedCss,
  markedElements,
  OWN_FILE,
  removalOf,
  switchOnHtml,
} from './marks.ts'
import { UNMARKED_FILE, unmarkedElements, unmarkedNames, unmarkedRules } from './unmarked.ts'

export interface EarlierEdits {
  removals: EditsByFile
  /** The files that they added, and the drafts that they left. */
  ownFiles: Set<string>
}

const UNMARKED_DRAFT = /\.[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\.draft$/
const MAY_HOLD_OURS = /steadyfont| override/

function isUnmarkedFile(name: string, { read }: BuiltSite): boolean {
  if (!UNMARKED_FILE.test(name)) return false
  const css = String(read(name)).replace(/^\uFEFF/, '')
  const isOnlyOurs = applyEdits(css, unmarkedRules(css).removals) === ''
  return isOnlyOurs && name.includes(digest(css).slice(0, 10))
}

function isOwnFile(name: string, site: BuiltSite): boolean {
  return OWN_FILE.test(name) || UNMARKED_DRAFT.test(name) || isUnmarkedFile(name, site)
}

/** The families that version 1 gave faces, wherever in the site it put them. */
function unmarkedFamilies({ documents, read }: BuiltSite): Set<string> {
  const families = new Set<string>()
  for (const name of documents.keys()) {
    for (const family of unmarkedRules(textOf(name, read)).families) families.add(family)
  }
  return families
}

function inCss(css: string, families: Set<string>): Edit[] {
  const marked = markedCss(css)
  if (families.size === 0) return marked
  const unmarked = [...unmarkedRules(css).removals, ...unmarkedNames(css, families)]
  return [...marked, ...unmarked.filter(each => !marked.some(other => covers(other, each.at)))]
}

function covers({ at, end }: Edit, offset: number): boolean {
  return at <= offset && offset < end!
}

function within(html: string, { start, end }: Span, find: (text: string) => Edit[]): Edit[] {
  return moveEdits(find(html.slice(start, end)), start)
}

/** An inline element of ours was given a place in the page's own policy. */
function inPolicies(html: string, page: Page, elements: RegExpExecArray[]): Edit[] {
  const hashes = elements.flatMap(([, , content]) => (content ? [hashOfInline(content)] : []))
  function find(policy: string): Edit[] {
    const sources = [...policy.matchAll(/ ('|&#39;)(sha256-[\w+/=]+)\1/g)]
    return sources.filter(([, , hash]) => hashes.includes(hash)).map(removalOf)
  }
  return page.policies.flatMap(policy => within(html, policy, find))
}

function inPage(html: string, page: Page, families: Set<string>, files: Set<string>): Edit[] {
  const unmarked = families.size > 0 ? unmarkedElements(html, files) : []
  const isQuoted = (at: number): boolean =>
    page.scripts.some(({ start, end }) => start < at && at < end)
  const elements = [...markedElements(html).filter(isAsWritten), ...unmarked].filter(
    each => !isQuoted(each.index),
  )
  const removals = elements.map(removalOf)

  const spans = [...page.blocks, ...page.attributes]
  const styles = spans.filter(({ start }) => !removals.some(each => covers(each, start)))
  return [
    ...removals,
    ...switchOnHtml(html).filter(({ at }) => !isQuoted(at)),
    ...inPolicies(html, page, elements),
    ...styles.flatMap(span => within(html, span, css => inCss(css, families))),
  ]
}

export async function findEarlierEdits(site: BuiltSite, progress: Progress): Promise<EarlierEdits> {
  const ownFiles = new Set([...site.files.keys()].filter(name => isOwnFile(name, site)))
  const families = unmarkedFamilies(site)
  const removals = createEdits()
  for (const [name, kind] of progress('Looking for earlier edits', [...site.documents])) {
    const text = textOf(name, site.read)
    if (ownFiles.has(name) || !MAY_HOLD_OURS.test(text)) continue
    const page = kind === 'page' ? await readPage(text) : undefined
    const found = page ? inPage(text, page, families, ownFiles) : inCss(text, families)
    removals.add(name, text, found, page)
  }
  return { removals, ownFiles }
}
