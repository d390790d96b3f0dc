// The places in documents where rules can be put.
import type { Insertion } from '../common/insertions.ts'
import type { Options } from '../options/types.ts'
import type { Document, Part } from './documents.ts'
import { groupBy } from '../common/collections.ts'
import { printHead } from '../scan/html/head.ts'
import { stylesheetAsset } from '../io/assets.ts'

export interface Slot {
  document: Document
  at: number
  /** Between two of a page's elements, and not inside a stylesheet. */
  isInMarkup?: boolean
  nonce?: string
  /** The statement before it lacks its semicolon. */
  needsSemicolon?: boolean
}

export interface RulesInSlot {
  slot: Slot
  /** Each begins with a line break. */
  rules: string
}

/** The first place in a stylesheet where a rule does not disable an `@import`. */
export function topOf({ document, sheet, offset }: Part): Slot {
  const needsSemicolon = sheet.preambleEnd > sheet.css.length
  return { document, at: offset + Math.min(sheet.preambleEnd, sheet.css.length), needsSemicolon }
}

/** A file of its own passes a strict content security policy, and is cached between pages. */
function elementFor(css: string, { document, nonce }: Slot, options: Options): string {
  if (options.inlineRules || !document.publish) return printHead({ links: [], css }, nonce)
  const asset = stylesheetAsset(css)
  const link = { rel: 'stylesheet', href: document.publish(asset) }
  return document.text.includes(asset.name) ? '' : printHead({ links: [link], css: '' }, nonce)
}

/** For the rules that go into one document. */
export function insertionsFor(placed: RulesInSlot[], options: Options): Insertion[] {
  return [...groupBy(placed, ({ slot }) => slot.at).values()].flatMap(inSlot => {
    const { slot } = inSlot[0]
    // Two imports may ask for the same faces.
    const joined = [...new Set(inSlot.map(({ rules }) => rules))].join('')
    const css = slot.document.text.includes('\r\n') ? joined.replaceAll('\n', '\r\n') : joined
    const semicolon = slot.needsSemicolon ? ';' : ''
    const text = slot.isInMarkup ? elementFor(css, slot, options) : semicolon + css
    return text ? [{ at: slot.at, text }] : []
  })
}
