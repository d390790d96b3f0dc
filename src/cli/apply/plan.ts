// The core's plan for one document, with our marks on it.
import type { Insertion } from '../../common/insertions.ts'
import type { Document, Scanned } from '../../core/document.ts'
import type { PlacedFamily } from '../../core/place-rules.ts'
import type { Site } from '../../core/site.ts'
import { remember } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { stylesheetsNamedIn } from '../../core/linked-sheets.ts'
import { plan } from '../../core/plan.ts'
import { policyEdits } from '../../scan/html/hashes.ts'
import { XML_PAGE } from './edits.ts'
import { isElement, withMark } from './marks.ts'

// Anything else is a fragment, which may end up at any depth in some other page.
const WHOLE_PAGE = /<(?:!doctype|html|head|body|link|style)\b/i

const declaredIn = ({ parts }: Scanned): string[] =>
  parts.flatMap(({ sheet }) => sheet.faces.map(({ face }) => familyKey(face.family)))

/** Gives a test of whether the plugin has put a font's faces in another stylesheet. */
function facesElsewhere(site: Site): (family: PlacedFamily, document: Document) => boolean {
  const apart = new Map<string, Set<string>>()
  for (const other of site.documents.filter(({ document }) => document.kind === 'css')) {
    const keys = declaredIn(other)
    const alone = keys.filter(key => !keys.includes(key.replace(/ override$/, '')))
    for (const key of alone) remember(apart, key, () => new Set()).add(other.document.id)
  }
  return ({ declared }, { kind, id, text }) => {
    const key = `${familyKey(declared.family)} override`
    if (kind === 'html') return stylesheetsNamedIn(text, site).flatMap(declaredIn).includes(key)
    return [...(apart.get(key) ?? [])].some(other => other !== id)
  }
}

/** The site without the families whose faces are there already. */
export function withoutFitted(site: Site): Site {
  const isElsewhere = facesElsewhere(site)
  const byDocument = new Map(site.byDocument)
  for (const [id, own] of byDocument) {
    const families = own.families.filter(family => !isElsewhere(family, own.scanned.document))
    byDocument.set(id, { ...own, families })
  }
  return { ...site, byDocument }
}

export function markedPlan(site: Site, document: Document): Insertion[] {
  const { id, text } = document
  const own = site.byDocument.get(id)!
  const planned = plan(site, document)
  const { page } = own.scanned

  // The marks change the hashes of edited styles, so those are left to the search for hashes.
  const isInPolicy = ({ at }: Insertion): boolean =>
    Boolean(page?.policies.some(({ start, end }) => start < at && at < end))
  const isWhole = WHOLE_PAGE.test(text)
  const wanted = planned.filter(each => !isInPolicy(each) && (isWhole || !isElement(each)))
  const elements = wanted.filter(isElement)
  const inPolicies = page
    ? policyEdits(text, { ...page, blocks: [], attributes: [] }, elements)
    : []
  return [...wanted.map(each => withMark(each, XML_PAGE.test(id))), ...inPolicies]
}
