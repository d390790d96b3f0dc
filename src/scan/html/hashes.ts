// Keeps the hashes in a page right: those of the files that it loads, and those in its policy.
import type { Edit } from '../../common/edits.ts'
import type { Page, Span } from './page.ts'
import { createHash } from 'node:crypto'
import { applyEdits, moveEdits } from '../../common/edits.ts'
import { escapeHtml, unescapeHtml } from './escape.ts'
import { placeForHash } from './policy.ts'

type Content = string | Uint8Array

const ALGORITHMS = ['sha256', 'sha384', 'sha512']
// Only our own markup is read with this.
const ADDED_ELEMENT = /<(style|script)(?: nonce="([^"]*)")?>([^]*?)<\/\1>/g
const HASH_SOURCE = /(sha\d{3})-([\w+/=-]+)('|&#?\w+;)/gi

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
export function integrityEdits(page: Page, successors: Map<string, string>): Edit[] {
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

/** Of what a `<style>` or `<script>` holds, as a policy writes it. */
export function hashOfInline(text: string): string {
  return hashesOf(asBrowserReads(text))[0]
}

/** From each hash of a `<style>` element or a `style` attribute to that of its edited text. */
export function editedStyleHashes(html: string, page: Page, edits: Edit[]): Map<string, string> {
  function versionsOf({ start, end }: Span): string[] {
    const inside = edits.filter(({ at }) => start <= at && at <= end)
    const text = html.slice(start, end)
    return [text, applyEdits(text, moveEdits(inside, -start))]
  }
  const attributes = page.attributes.map(span => versionsOf(span).map(unescapeHtml))
  const all = [...page.blocks.map(versionsOf), ...attributes]
  const edited = all.filter(([before, after]) => before !== after)
  const asRead = edited.map(versions => versions.map(asBrowserReads))
  return new Map(asRead.flatMap(([before, after]) => successorHashes(before, after)))
}

/** Policies may write a hash in the URL-safe alphabet, and its algorithm in capitals. */
function asWeWriteIt(algorithm: string, hash: string): string {
  return `${algorithm.toLowerCase()}-${Buffer.from(hash, 'base64').toString('base64')}`
}

/**
 * Lets a policy in a `<meta>` pass the elements that are added, and the styles that it passed
 * before they were edited.
 */
export function policyEdits(html: string, page: Page, edits: Edit[]): Edit[] {
  if (page.policies.length === 0 || edits.length === 0) return []
  const successors = editedStyleHashes(html, page, edits)
  const elements = edits.flatMap(({ text }) => [...text.matchAll(ADDED_ELEMENT)])

  return page.policies.flatMap(policy => {
    const start = policy.start + 1
    const written = html.slice(start, policy.end - 1)
    const mark = html[policy.start] === '"' ? "'" : '&#39;'
    const allow = (hash: string | undefined, at: number | undefined): Edit[] =>
      hash && at !== undefined ? [{ at: start + at, text: ` ${mark}${hash}${mark}` }] : []

    const changed = [...written.matchAll(HASH_SOURCE)].flatMap(old =>
      allow(successors.get(asWeWriteIt(old[1], old[2])), old.index + old[0].length),
    )
    const added = elements.flatMap(([, kind, nonce, text]) =>
      allow(hashOfInline(text), placeForHash(written, kind, nonce)),
    )
    return [...changed, ...added]
  })
}
