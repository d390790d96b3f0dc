// What a font says of its own licence.
import type { FontFile } from './font-file.ts'

// The OS/2 table's flags.
const PERMISSION = 0xe
const RESTRICTED = 0x2
const NO_SUBSETS_OR_OUTLINES = 0x300

const ADOBE_TERMS = /typekit\.com\/eulas/i

/** Whether its embedding flags forbid making another file from it. */
export function forbidsCopies({ declared: { embedding } }: FontFile): boolean {
  return (embedding & PERMISSION) === RESTRICTED || Boolean(embedding & NO_SUBSETS_OR_OUTLINES)
}

export function hasAdobeTerms(font: FontFile): boolean {
  return ADOBE_TERMS.test(font.notices().join())
}
