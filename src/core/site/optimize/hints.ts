// Finds a page's preconnects and the like that lead to a host which it no longer needs.
import type { LinkElement } from '../../../scan/html/page.ts'
import type { ParsedDocument } from '../../documents/document.ts'
import type { OptimizedDocument } from './types.ts'
import { applyEdits } from '../../../common/edits.ts'
import { hostOf } from '../../../io/locate.ts'

const COMMENT = /<!--[^]*?-->/g

/** Google's stylesheets come from one host, and lead to another. */
function serviceOf(host: string): string {
  return host.replace('fonts.gstatic.', 'fonts.googleapis.')
}

function isHint({ attributes: { rel = '', as } }: LinkElement): boolean {
  return /preconnect|dns-prefetch/i.test(rel) || (/preload|prefetch/i.test(rel) && as === 'font')
}

/** `replaced` are the hosts that we have taken the place of, and `inUse` those that others need. */
export function needlessHints(
  { document, page }: ParsedDocument,
  { edits, hostedLinks }: OptimizedDocument,
  replaced: Set<string>,
  inUse: Set<string>,
): LinkElement[] {
  const serviceIn = (link: LinkElement): string =>
    serviceOf(hostOf(link.attributes.href ?? '') ?? '')
  const unused = new Set(Array.from(replaced, serviceOf))
  for (const host of inUse) unused.delete(serviceOf(host))
  const hints = page!.linkElements.filter(link => isHint(link) && unused.has(serviceIn(link)))
  if (hints.length === 0) return []

  const gone = [...hints, ...hostedLinks.map(({ link }) => link)]
  const removals = gone.map(({ start, end }) => ({ at: start, end, text: '' }))
  // A policy names hosts without asking them for anything.
  const policies = page!.policies.map(({ start, end }) => ({ at: start, end, text: '' }))
  const rest = applyEdits(document.text, [...edits, ...removals, ...policies]).replace(COMMENT, '')
  const named = new Set(rest.match(/(?<=\/\/)[\w.-]+/g)?.map(serviceOf))
  return hints.filter(link => !named.has(serviceIn(link)))
}
