// Keeps the hashes in a page right: those of the files that it loads, and those in its policy.
import type { Insertion } from '../../common/insertions.ts'
import type { Page, Span } from './page.ts'
import { createHash } from 'node:crypto'
import { applyInsertions } from '../../common/insertions.ts'
import { escapeHtml } from './escape.ts'
import { placeForHash } from './policy.ts'

type Content = string | Uint8Array

const ALGORITHMS = ['sha256', 'sha384', 'sha512']
// Only our own markup is read with this.
const ADDED_ELEMENT = /<(style|script)>([^]*?)<\/\1>/g

/** As `integrity` and a content security policy write them. */
export function hashesOf(content: Content): string[] {
  return ALGORITHMS.map(name => `${name}-${createHash(name).update(content).digest('base64')}`)
}

export function successorHashes(before: Content, after: Content): [string, string][] {
  const later = hashesOf(after)
  return hashesOf(before).map((hash, index) => [hash, later[index]])
}

/**
 * A file passes if it matches any of the hashes. The old one stays, so that the page works with
 * a cached copy of the file too, and whichever of the two is replaced first.
 */
export function integrityEdits(page: Page, successors: Map<string, string>): Insertion[] {
  return page.integrity.flatMap(({ value, start, end }) => {
    const hashes = value.trim().split(/\s+/)
    const added = hashes.flatMap(hash => successors.get(hash) ?? [])
    if (added.every(hash => hashes.includes(hash))) return []
    return [{ at: start, end, text: `"${escapeHtml([...added, ...hashes].join(' '))}"` }]
  })
}

/** A browser turns every kind of line break into one before it takes a hash. */
function asBrowserReads(text: string): string {
  return text.replace(/\r\n?/g, '\n')
}

function allowHash(html: string, policy: Span, kind: string, hash: string): Insertion[] {
  const start = policy.start + 1
  const place = placeForHash(html.slice(start, policy.end - 1), kind)
  if (place === undefined) return []
  const mark = html[policy.start] === '"' ? "'" : '&#39;'
  return [{ at: start + place, text: ` ${mark}${hash}${mark}` }]
}

/**
 * Lets a policy in a `<meta>` pass the elements that are added, and those that it passed before.
 */
export function policyEdits(html: string, page: Page, insertions: Insertion[]): Insertion[] {
  return page.policies.flatMap(policy => {
    const written = html.slice(policy.start, policy.end)
    const changed = page.blocks.flatMap(({ start, end }) => {
      const inside = insertions.filter(({ at }) => start <= at && at <= end)
      const before = html.slice(start, end)
      const after = applyInsertions(
        before,
        inside.map(({ at, text }) => ({ at: at - start, text })),
      )
      const pairs =
        inside.length > 0 ? successorHashes(asBrowserReads(before), asBrowserReads(after)) : []
      return pairs.filter(([old]) => written.includes(old)).map(([, hash]) => ['style', hash])
    })
    const elements = insertions.flatMap(({ text }) => [...text.matchAll(ADDED_ELEMENT)])
    const added = elements.map(([, kind, text]) => [kind, hashesOf(asBrowserReads(text))[0]])
    return [...changed, ...added].flatMap(([kind, hash]) => allowHash(html, policy, kind, hash))
  })
}
