// Turns whatever a host hands over into the stylesheets that it holds.
import type { Insertion } from '../common/insertions.ts'
import type { Position } from '../common/warning.ts'
import type { Link, Stylesheet } from '../scan/css/stylesheet.ts'
import type { Page, Span } from '../scan/html/page.ts'
import type { Publish } from '../io/assets.ts'
import type { Origin } from '../io/locate.ts'
import { Problem } from '../common/problem.ts'
import { mayConcernFonts, parseStylesheet } from '../scan/css/stylesheet.ts'
import { attributeAsCss, escapeHtml } from '../scan/html/escape.ts'
import { readPage } from '../scan/html/page.ts'

/** One file or module of a site. */
export interface Document {
  /** A script's text is its faces and stacks, written as CSS. It is edited through markers. */
  kind: 'css' | 'html' | 'script'
  text: string
  origin: Origin
  /** Stylesheets that it loads besides those that its text names. */
  links?: Link[]
  /** The site uses it, but the host cannot change it. */
  readOnly?: boolean
  /** The host hands over this page's `<style>` elements as stylesheets of their own. */
  withoutBlocks?: boolean
  /** The host has yet to process it, perhaps as a CSS module. */
  isUncompiled?: boolean
  /** Stylesheets with the same value end up in one file. */
  bundle?: string
  /** It loads whenever one of the site's entry points does. */
  isEntry?: boolean
  /** Its text is carried in a script, under this ID, and is edited through markers. */
  embeddedAs?: string
  publish?: Publish
}

/** A whole stylesheet, a `<style>` element or a `style` attribute. */
export interface Part {
  document: Document
  sheet: Stylesheet
  /** Where the sheet's text starts in the document's. */
  offset: number
  isAttribute?: boolean
}

export interface ReadDocument {
  document: Document
  parts: Part[]
  page?: Page
  /** Why it has to be left as it is. */
  problem?: Problem
}

// A page that has none of these is not worth loading the parser for.
const MAY_CONCERN_PAGE = /font|typekit|<style|style=|\/\/[^"'\s>]+css/i

const readBefore = new WeakMap<Document, Promise<ReadDocument>>()

function attributePart(document: Document, { name, start, end }: Span & { name: string }): Part[] {
  const value = attributeAsCss(document.text.slice(start, end))
  const opening = name === 'style' ? 'a{' : `a{${name}:`
  if (value === undefined || !mayConcernFonts(opening + value)) return []
  const sheet = parseStylesheet(`${opening}${value}}`)
  return [{ document, sheet, offset: start - opening.length, isAttribute: true }]
}

async function readHtml(document: Document): Promise<ReadDocument> {
  const { text, withoutBlocks } = document
  if (!MAY_CONCERN_PAGE.test(text)) return { document, parts: [] }
  const page = await readPage(text)
  const blocks = (withoutBlocks ? [] : page.blocks).map(({ start, end }) => ({
    document,
    sheet: parseStylesheet(text.slice(start, end)),
    offset: start,
  }))
  const attributes = page.attributes.flatMap(attribute => attributePart(document, attribute))
  return { document, page, parts: [...blocks, ...attributes] }
}

async function readAnew(document: Document): Promise<ReadDocument> {
  try {
    if (document.kind === 'html') return await readHtml(document)
    return { document, parts: [{ document, sheet: parseStylesheet(document.text), offset: 0 }] }
  } catch (error) {
    if (error instanceof Problem) return { document, parts: [], problem: error }
    throw error
  }
}

export function readDocument(document: Document): Promise<ReadDocument> {
  if (!readBefore.has(document)) readBefore.set(document, readAnew(document))
  return readBefore.get(document)!
}

export function positionIn({ origin, text }: Document, offset: number = 0): Position {
  return { file: origin.file, text, offset }
}

export function canHoldRules({ document, isAttribute }: Part): boolean {
  return !isAttribute && !document.readOnly && document.kind !== 'script'
}

/** From a place in a part's CSS to the same place in its document. */
export function inDocument({ offset, isAttribute }: Part, at: number, css: string): Insertion {
  return { at: offset + at, text: isAttribute ? escapeHtml(css) : css }
}
