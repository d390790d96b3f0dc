// Most saves change nothing that another document's edits depend on. This tells them apart, so that
// a dev server need not look at the whole site again.
import type { Document } from '../../core/documents/document.ts'

const FACE_RULE = /@font-face\s*\{[^}]*/gi
// Stacks, what sets the text's size and case, custom properties and their uses, and imports.
const MAY_CONCERN_OTHERS = /font|text-|letter-spacing|--|@import|@value|\dch\b/i

/** The same for two versions of a document that say the same about fonts. */
export function fingerprintOf({ kind, text, links, script }: Document): string {
  if (kind === 'html') return text
  const pieces = text.split(/[;{}]/).filter(piece => MAY_CONCERN_OTHERS.test(piece))
  const distinct = [...new Set(pieces.map(piece => piece.trim()))]
  const withoutPlaces = (key: string, value: unknown): unknown => (key === 'at' ? undefined : value)
  const urls = text.match(/@import[^\n]*/gi)
  return JSON.stringify([text.match(FACE_RULE), urls, distinct, links, script], withoutPlaces)
}
