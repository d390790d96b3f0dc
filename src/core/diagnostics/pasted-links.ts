// For a site whose head only its own files can write: the links that its author is to put there.
import type { Head } from '../../scan/html/head.ts'
import type { Source } from '../documents/source.ts'
import type { PendingDiagnostic } from './pending.ts'
import { posix } from 'node:path'
import { escapeRegExp } from '../../common/patterns.ts'

/** It is right both as HTML and as JSX. */
function printLink({ href, type, media }: Head['links'][0]): string {
  const query = media ? ` media="${media}"` : ''
  return `<link rel="preload" as="font" type="${type}" href="${href}"${query} crossOrigin="" />`
}

/** There is none once the source has them all. */
export function adviceOnLinks(links: Head['links'], source: Source): PendingDiagnostic[] {
  const isInSource = (href: string): boolean =>
    source.find(new RegExp(escapeRegExp(posix.basename(href)))) !== undefined
  if (links.every(({ href }) => isInSource(href))) return []
  const message =
    'This build cannot add to the head of your pages, so it has preloaded no font. Put this ' +
    'there, in place of any such links from an earlier build: ' +
    links.map(printLink).join('')
  return [{ code: 'rendered-on-demand', level: 'advice', message }]
}
