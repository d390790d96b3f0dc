// Puts our marks on the edits to one document.
import type { Edit } from '../../common/edits.ts'
import type { Document } from '../../core/documents/document.ts'
import type { Page } from '../../scan/html/page.ts'
import { inOrder } from '../../common/edits.ts'
import { policyEdits } from '../../scan/html/hashes.ts'
import { XML_PAGE } from './edits.ts'
import { isElement, withMarks } from './marks.ts'

// Anything else is a fragment, which may end up at any depth in some other page.
const WHOLE_PAGE = /<(?:!doctype|html|head|body|link|style)\b/i

export function markEdits(planned: Edit[], { id, text }: Document, page?: Page): Edit[] {
  // The marks change the hashes of edited styles, so those are left to the search for hashes.
  const isInPolicy = ({ at }: Edit): boolean =>
    Boolean(page?.policies.some(({ start, end }) => start < at && at < end))
  const isWhole = WHOLE_PAGE.test(text)
  // A replacement becomes several insertions, which must not mingle with those beside it.
  const wanted = inOrder(planned).filter(each => !isInPolicy(each) && (isWhole || !isElement(each)))
  const elements = wanted.filter(isElement)
  const inPolicies = page
    ? policyEdits(text, { ...page, blocks: [], attributes: [] }, elements)
    : []
  return [...wanted.flatMap(each => withMarks(each, text, XML_PAGE.test(id))), ...inPolicies]
}
