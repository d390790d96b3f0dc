// The places in documents where rules can be put.
import type { Nonces } from '../scan/html/head.ts'
import type { Document, Part, Scanned } from './document.ts'
import { readPage } from '../scan/html/page.ts'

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

export async function headOf({ document, page }: Scanned): Promise<Place> {
  const { resourcesStart, nonces } = page ?? (await readPage(document.text))
  return { document, at: resourcesStart, nonces }
}
