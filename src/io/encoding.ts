// Reads a stylesheet or a page in its own encoding, and edits it without changing its other bytes.
import type { Edit } from '../common/edits.ts'
import { isUtf8 } from 'node:buffer'
import { applyEdits } from '../common/edits.ts'
import { Problem } from '../common/problem.ts'

export interface DecodedFile {
  text: string
  withEdits: (edits: Edit[]) => Buffer
}

const DECLARED_CHARSET =
  /^@charset "([^"]+)";|(?:<meta\s[^>]*charset|^<\?xml\s[^>]*encoding)\s*=\s*["']?([\w:.-]+)/i
const SNIFFED_BYTES = 1024

function unicodeFile(
  text: string,
  encode = (text: string): Buffer => Buffer.from(text),
): DecodedFile {
  return { text, withEdits: edits => encode(applyEdits(text, edits)) }
}

function decoderFor(charset: string): TextDecoder {
  try {
    const decoder = new TextDecoder(charset)
    // Its ASCII bytes mean other things after an escape, so nothing can be put among them.
    if (decoder.encoding !== 'iso-2022-jp') return decoder
  } catch {
    // An unknown name is refused in the same words.
  }
  throw new Problem(`its encoding, ${charset}, is not supported`, 'Save it as UTF-8.')
}

/** What we insert is CSS, whose escapes can spell any character in ASCII. */
function inAscii(css: string): Buffer {
  const escape = (character: string): string => `\\${character.codePointAt(0)!.toString(16)} `
  return Buffer.from(css.replace(/[^\0-\x7f]/gu, escape))
}

/** Byte by byte, to learn where the characters before `limit` end. */
function byteOffsetsOf(bytes: Buffer, encoding: string, limit: number): number[] {
  const decoder = new TextDecoder(encoding)
  const offsets = [0]
  for (let at = 0; at < bytes.length && offsets.length <= limit; at++) {
    const { length } = decoder.decode(bytes.subarray(at, at + 1), { stream: true })
    for (let count = 0; count < length; count++) offsets.push(at + 1)
  }
  return offsets
}

function legacyFile(bytes: Buffer, decoder: TextDecoder): DecodedFile {
  const text = decoder.decode(bytes, { stream: true })

  function withEdits(edits: Edit[]): Buffer {
    const last = edits.reduce((most, { at, end = at }) => Math.max(most, end), 0)
    const isOneToOne = text.length === bytes.length
    const offsets = isOneToOne ? undefined : byteOffsetsOf(bytes, decoder.encoding, last)
    const inBytes = edits.map(({ at, end = at, text: added }) => ({
      at: offsets?.[at] ?? at,
      end: offsets?.[end] ?? end,
      text: inAscii(added).toString('latin1'),
    }))
    return Buffer.from(applyEdits(bytes.toString('latin1'), inBytes), 'latin1')
  }
  return { text, withEdits }
}

/** A browser reads past a stray NUL, so it takes a few to tell data from text. */
export function isBinary(text: string): boolean {
  const start = text.slice(0, SNIFFED_BYTES)
  const controls = start.match(/[^\t\n\f\r -\uffff]/g) ?? []
  return start.includes('\0') && controls.length > start.length / 20
}

export function decodeFile(content: string | Uint8Array): DecodedFile {
  if (typeof content === 'string') return unicodeFile(content)
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length)
  const start = bytes.toString('latin1', 0, SNIFFED_BYTES)
  const isWholeUtf16 = bytes.length % 2 === 0
  if (start.startsWith('\xff\xfe') && isWholeUtf16) {
    return unicodeFile(bytes.toString('utf16le'), text => Buffer.from(text, 'utf16le'))
  }
  if (start.startsWith('\xfe\xff') && isWholeUtf16) {
    const swapped = Buffer.from(bytes).swap16().toString('utf16le')
    return unicodeFile(swapped, text => Buffer.from(text, 'utf16le').swap16())
  }

  const match = start.startsWith('\xef\xbb\xbf') ? undefined : DECLARED_CHARSET.exec(start)
  const declared = match?.[1] ?? match?.[2]
  // Browsers read a file that claims UTF-16 in ASCII letters as UTF-8.
  const claimsUnicode = !declared || /^(?:utf-?(?:8|16.*)|unicode.*)$/i.test(declared)
  if (claimsUnicode && isUtf8(bytes)) return unicodeFile(bytes.toString())
  return legacyFile(bytes, decoderFor(claimsUnicode ? 'windows-1252' : declared))
}
