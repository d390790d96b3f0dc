// What a script says about fonts. Plain JSON, as it is cached. Each `at` is an offset in the code.
import type { Link } from '../css/stylesheet.ts'

/** A family in a stack that can be nothing but CSS. */
export interface NameInScript {
  family: string
  /** Where the name ends, and so where its override goes. */
  at: number
  /** It is not the name of a font that systems come with, of icons, or of a fallback. */
  mayBeWebFont: boolean
  /** Every name in its stack, in order. */
  stack: string[]
  /** Its closing quotation mark as the code writes it, such as `\"` or `&quot;`, or nothing. */
  quoteMark: string
  /** In JSX's own attributes and text, a backslash is an ordinary character. */
  isInJsx: boolean
}

export interface ScriptScan {
  /** Its `@import` rules and then its whole `@font-face` rules. */
  css: string
  /** Where each rule's family is declared, in the order of the rules. */
  faces: { family: string; at: number }[]
  /** The stylesheets that it links to. Modules that it imports are the bundler's business. */
  links: (Link & { at: number })[]
  names: NameInScript[]
  /** The names in strings that look like a font, a stack or CSS, but are not surely used so. */
  data: { family: string; at: number; leadsStack: boolean; mayBeWebFont: boolean }[]
  /** Font service URLs and faces whose family is put together at run time. */
  computed: { kind: 'link' | 'face'; at: number }[]
}
