// Brings the hashes in a text up to date. A list gains the new hash and keeps the old, so that it
// passes a visitor's cached copy, and whichever of the two files is replaced first.
import type { Edit } from '../../common/edits.ts'
import type { FoundHash } from './hash-search.ts'
import { ALGORITHMS } from './hash-search.ts'

export type Direction = 'fit' | 'undo'

function withAlgorithm(digest: string): string {
  return `${ALGORITHMS[digest.length]}-${Buffer.from(digest, 'hex').toString('base64')}`
}

function addition({ use, start, end, punctuation = '' }: FoundHash, digest: string): Edit {
  const hash = withAlgorithm(digest)
  if (use === 'integrity') return { at: start, text: hash + punctuation }
  return { at: end + punctuation.length, text: ` ${punctuation}${hash}${punctuation}` }
}

function removal(text: string, { use, start, end, punctuation = '' }: FoundHash): Edit {
  const { length } = punctuation
  if (use === 'policy') return { at: start - length - 1, end: end + length, text: '' }
  return { at: start, end: text.startsWith(punctuation, end) ? end + length : end, text: '' }
}

/** `all` are the hashes that the text holds. The same style may be edited in several ways. */
export function hashEdits(
  text: string,
  all: FoundHash[],
  successorsOf: (digest: string) => string[],
  direction: Direction,
): Edit[] {
  const listed = new Set(all.map(({ list, digest }) => `${list} ${digest}`))
  return all.flatMap(found => {
    const { start: at, end, use, digest, list } = found
    const later = successorsOf(digest).filter(other => other !== digest)
    if (later.length === 0) return []
    if (use === 'checksum') {
      const isUpperCase = /[A-F]/.test(text.slice(at, end))
      return { at, end, text: isUpperCase ? later[0].toUpperCase() : later[0] }
    }

    const missing = later.filter(other => !listed.has(`${list} ${other}`))
    if (direction === 'fit') return missing.map(other => addition(found, other))
    // A list that was made after our edit has never had the hash of the file without it.
    return missing.length > 0 ? { at, end, text: withAlgorithm(missing[0]) } : removal(text, found)
  })
}
