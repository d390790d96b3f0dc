// The core's plan for one document, with our marks on it.
import type { Insertion } from '../../common/insertions.ts'
import type { Document, Scanned } from '../../core/document.ts'
import type { PlacedFamily } from '../../core/place-rules.ts'
import type { Site } from '../../core/site.ts'
import { posix } from 'node:path'
import { familyKey } from '../../common/faces.ts'
import { plan } from '../../core/plan.ts'
import { policyEdits } from '../../scan/html/hashes.ts'
import { XML_PAGE } from './edits.ts'
import { isElement, withMark } from './marks.ts'

// Anything else is a fragment, which may end up at any depth in some other page.
const WHOLE_PAGE = /<(?:!doctype|html|head|body|link|style)\b/i

function declares({ parts }: Scanned, family: string): boolean {
  const key = familyKey(family)
  return parts.some(({ sheet }) => sheet.faces.some(({ face }) => familyKey(face.family) === key))
}

/** The plugin may have put a font's faces in another stylesheet than `apply` would choose. */
function hasFacesElsewhere({ declared }: PlacedFamily, document: Document, site: Site): boolean {
  return site.documents.some(other => {
    const { kind, id } = other.document
    if (kind !== 'css' || !declares(other, `${declared.family} override`)) return false
    if (document.kind === 'html') return document.text.includes(posix.basename(id))
    return id !== document.id && !declares(other, declared.family)
  })
}

export function markedPlan(site: Site, document: Document): Insertion[] {
  const { id, text } = document
  const own = site.byDocument.get(id)!
  const families = own.families.filter(family => !hasFacesElsewhere(family, document, site))
  const byDocument = new Map(site.byDocument).set(id, { ...own, families })
  const planned = plan({ ...site, byDocument }, document)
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
