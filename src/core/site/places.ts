// The places in documents where rules can be put.
import type { Nonces } from '../../scan/html/head.ts'
import type { Document, ParsedDocument, Part } from '../documents/document.ts'
import { pageOf } from '../documents/document.ts'

export interface Place {
  document: Document
  at: number
  /** It is between two of a page's elements, and what is put there needs these. */
  nonces?: Nonces
  /** The statement before it lacks its semicolon. */
  needsSemicolon?: boolean
}

/** The first place in a stylesheet where a rule does not disable an `@import`. */
export function topOf(document: Document, { sheet, offset }: Part): Place {
  const needsSemicolon = sheet.preambleEnd > sheet.css.length
  return { document, at: offset + Math.min(sheet.preambleEnd, sheet.css.length), needsSemicolon }
}

/** In a page's head, before any style or script that may use a font. */
export async function startOfHead(parsed: ParsedDocument): Promise<Place> {
  const { resourcesStart, nonces } = await pageOf(parsed)
  return { document: parsed.document, at: resourcesStart, nonces }
}
