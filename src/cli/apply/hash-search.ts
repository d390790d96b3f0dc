// Finds whatever looks like a hash in a text, and what can be done where it stands.
import type { Span } from '../../scan/html/page.ts'
import { lastStartingBy } from '../../common/collections.ts'

export interface FoundHash extends Span {
  /** In lower-case hexadecimal, however it is written. Its length gives the algorithm. */
  digest: string
  /**
   * - `integrity` and `policy` are lists, which pass what matches any one of their hashes.
   * - `checksum` stands alone, and nothing stops working while it is wrong for a moment.
   * - `fixed` may guard a file's loading, and has no room for a second hash.
   */
  use: 'integrity' | 'policy' | 'checksum' | 'fixed'
  /** Where its list starts. */
  list?: number
  /** What a policy has around it, or what an `integrity` needs between two. */
  punctuation?: string
}

export const ALGORITHMS: Record<number, string> = {
  32: 'md5',
  40: 'sha1',
  64: 'sha256',
  96: 'sha384',
  128: 'sha512',
}

// HTML, JSON and URLs each have their own ways to write + / and =.
const ESCAPED = [
  ['+', String.raw`&#0*43;|&#x2b;|&plus;|\\u002b|%2b`],
  ['/', String.raw`&#0*47;|&#x2f;|&sol;|\\u002f|%2f|\\/`],
  ['=', String.raw`&#0*61;|&#x3d;|&equals;|\\u003d|%3d`],
].map(([character, spellings]) => ({ character, spellings: new RegExp(spellings, 'gi') }))
const BASE64 = String.raw`(?:[\w+/=-]|${ESCAPED.map(each => each.spellings.source).join('|')})`
const HASH = new RegExp(
  [
    String.raw`sha(?:1|256|384|512)[-:](?![\da-f]{40,}\b)(${BASE64}{27,88})`,
    String.raw`(?<![\w/])([\da-f]{32,128})(?![\w/]|\.\w)`,
    String.raw`(?<=["'])([\w+/-]{22,86}={1,2}|[\w+/-]{64})(?=\\?["'])`,
  ].join('|'),
  'gi',
)
const INTEGRITY = /\sintegrity\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|([^\s<>"']+))/gi
const DIRECTIVE = /(?:style|script|default)-src[\w-]*\s(?:&#?\w+;|[^;,"<>])*/gi
const QUOTE_BEFORE = /(?<=\s)(?:\\?'|''|&#0*39;|&#x27;|&apos;|\\u0027)$/i
const INLINE_CODE = /<(script|style)\b[^<>]*>([^]*?)(?:<\/\1|$)/dgi

function digestOf([, prefixed, hex, bare]: RegExpExecArray): string {
  if (hex) return hex.toLowerCase()
  let base64 = prefixed ?? bare
  for (const { character, spellings } of ESCAPED) base64 = base64.replace(spellings, character)
  return Buffer.from(base64, 'base64').toString('hex')
}

/** Gives a function from an offset to the match, or the group of one, that holds it. */
function finder(text: string, pattern: RegExp): (at: number) => RegExpExecArray | undefined {
  const spans = Array.from(text.matchAll(pattern), match => {
    const [start, end] = match.indices?.at(-1) ?? [match.index, match.index + match[0].length]
    return { start, end, match }
  })
  return at => {
    const span = lastStartingBy(spans, at)
    return span && at < span.end ? span.match : undefined
  }
}

export function holdsAnyHash(text: string): boolean {
  return text.search(HASH) >= 0
}

export function findHashes(
  text: string,
  isPage: boolean,
  isWanted: (digest: string) => boolean,
): FoundHash[] {
  const matches = [...text.matchAll(HASH)].filter(match => isWanted(digestOf(match)))
  if (matches.length === 0) return []
  const codeAt = finder(isPage ? text : '', INLINE_CODE)
  const integrityAt = finder(isPage ? text : '', INTEGRITY)
  const directiveAt = finder(text, DIRECTIVE)

  function useOf({ index, 2: hex }: RegExpExecArray): Omit<FoundHash, keyof Span | 'digest'> {
    // A policy may hold the hash of that code in turn.
    if (codeAt(index)) return { use: 'fixed' }
    if (hex) return { use: 'checksum' }
    const attribute = integrityAt(index)
    if (attribute) {
      const hasNoQuotes = attribute[1] !== undefined
      return { use: 'integrity', list: attribute.index, punctuation: hasNoQuotes ? '&#32;' : ' ' }
    }
    const list = directiveAt(index)?.index
    const punctuation = QUOTE_BEFORE.exec(text.slice(Math.max(0, index - 8), index))?.[0]
    if (list === undefined || !punctuation) return { use: 'fixed' }
    return { use: 'policy', list, punctuation }
  }

  return matches.map(match => {
    const { index: start, 0: written } = match
    return { start, end: start + written.length, digest: digestOf(match), ...useOf(match) }
  })
}
