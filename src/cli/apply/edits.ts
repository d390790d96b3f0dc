// The edits to a site's documents, kept without the documents' text.
import type { Edit } from '../../common/edits.ts'
import type { Page } from '../../scan/html/page.ts'
import type { Reader } from './site.ts'
import { remember } from '../../common/collections.ts'
import { decodeFile } from '../../io/encoding.ts'
import { editedStyleHashes } from '../../scan/html/hashes.ts'

export interface FileEdits {
  changes: Edit[]
  /** Each hash of an edited `<style>` or `style` attribute, before and after. */
  styleHashes: string[][]
}

export interface EditsByFile {
  byName: Map<string, FileEdits>
  add: (name: string, text: string, changes: Edit[], page?: Page) => void
}

export const XML_PAGE: RegExp = /\.xhtml$/i

// An HTML parser would take the rest of the page for what these hold.
const EMPTY_RAW_ELEMENT = /<(?=(?:script|style|title|textarea|iframe)\b[^<>]*\/>)./g
const CDATA_MARK = /<!\[CDATA\[|\]\]>/g

/** XHTML comes as HTML of the same length, so that offsets carry over. */
export function textOf(name: string, read: Reader): string {
  const { text } = decodeFile(read(name))
  if (!XML_PAGE.test(name)) return text
  return text.replace(EMPTY_RAW_ELEMENT, '<x').replace(CDATA_MARK, mark => ' '.repeat(mark.length))
}

export function createEdits(): EditsByFile {
  const byName = new Map<string, FileEdits>()
  // Thousands of pages get the same text.
  const texts = new Map<string, string>()
  const pairs = new Map<string, string[]>()

  function shared(text: string): string {
    // It is copied, since a piece of a string keeps the whole of that in memory.
    const kept = texts.get(text) ?? Buffer.from(text, 'utf16le').toString('utf16le')
    texts.set(kept, kept)
    return kept
  }

  function add(name: string, text: string, given: Edit[], page?: Page): void {
    if (given.length === 0) return
    const changes = given.map(each => ({ ...each, text: shared(each.text) }))
    const hashes = page ? [...editedStyleHashes(text, page, given)] : []
    const styleHashes = hashes.map(pair => remember(pairs, pair.join(), () => pair))
    byName.set(name, { changes, styleHashes })
  }
  return { byName, add }
}
