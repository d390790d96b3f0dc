// The files of a built site that hold its text and its classes, for `optimize`.
import type { BuiltSite, Reader } from './site.ts'
import { MAX_DOCUMENT_BYTES } from '../../common/limits.ts'
import { textOf } from './edits.ts'
import { kindOf } from './site.ts'

const DATA = /(?<!-lock|package|composer|bower)\.json$/i

/** `documents` are the names of the pages and stylesheets that can be read. */
export function* shippedTexts(
  { files }: BuiltSite,
  documents: string[],
  read: Reader,
): Iterable<[name: string, text: string]> {
  for (const name of documents) if (kindOf(name) === 'page') yield [name, textOf(name, read)]
  for (const { name, size } of files.values()) {
    const isCodeOrData = kindOf(name) === 'script' || DATA.test(name)
    if (isCodeOrData && size <= MAX_DOCUMENT_BYTES) yield [name, String(read(name))]
  }
}
