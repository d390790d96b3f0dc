// Turns whatever a bundler hands over into the stylesheets that it holds.
import type { Position } from '../../common/diagnostic.ts'
import type { WebFace } from '../../common/faces.ts'
import type { Origin } from '../../io/locate.ts'
import type { Link, Stylesheet } from '../../scan/css/stylesheet.ts'
import type { Page, Span } from '../../scan/html/page.ts'
import type { ScriptScan } from '../../scan/script/types.ts'
import { Problem } from '../../common/problem.ts'
import { mayConcernFonts, parseStylesheet } from '../../scan/css/stylesheet.ts'
import { attributeAsCss } from '../../scan/html/escape.ts'
import { readPage } from '../../scan/html/page.ts'

/** A family's name in a script's string. */
export interface NameInString {
  name: string
  at: number
  leadsStack: boolean
  mayBeWebFont: boolean
  /** The script has been given the override's name after it. */
  isEdited?: boolean
}

/** One file or module of a site. It is plain data, but for its origin's functions. */
export interface Document {
  /** The same for each version of it. */
  id: string
  /** A script's text is the faces that it declares, as CSS. See scripts.ts for its edits. */
  kind: 'css' | 'html' | 'script'
  text: string
  origin: Origin
  /** Stylesheets that it loads besides those that its text names. */
  links?: (Link & { at?: number })[]
  /** What a script says about fonts, besides its faces' rules and its links. */
  script?: Pick<ScriptScan, 'faces' | 'computed'> & { names: NameInString[] }
  /** The site uses it, but we cannot change it. */
  readOnly?: boolean
  /** A bundler has fitted its fonts. Even if `readOnly`, such a page can be given preloads. */
  isFitted?: boolean
  /** It must be edited before the whole site is known. */
  isEarly?: boolean
  /** The bundler has yet to process it, perhaps as a CSS module. */
  isUncompiled?: boolean
  /** The bundler hands over this page's `<style>` elements as stylesheets of their own. */
  withoutBlocks?: boolean
  /** This page is served as it is, and so is not one of those that get self-hosted fonts. */
  isCopied?: boolean
  /** A script picks one of several such stylesheets, such as a theme, so none is sure to load. */
  isAlternative?: boolean
  /** Stylesheets with the same value end up in one file. */
  bundle?: string
  /** It loads whenever one of the site's entry points does. */
  isEntry?: boolean
  /** Its hashed name or its text ends up in a script, where a server and a browser must agree. */
  standsAlone?: boolean
  /** A framework writes this stylesheet into every page, so what we add is better in a file. */
  isInPages?: boolean
}

/** A whole stylesheet, a `<style>` element or a `style` attribute. */
export interface Part {
  sheet: Stylesheet
  /** Where the sheet's text starts in the document's. */
  offset: number
  isAttribute?: boolean
  /** A minifier has taken the attribute's quotes, so a space would end it. */
  isUnquoted?: boolean
}

export interface ParsedDocument {
  document: Document
  parts: Part[]
  /** A page with nothing about fonts in it has none. `pageOf` parses it anyway. */
  page?: Page
  /** Why it has to be left as it is. */
  problem?: Problem
}

// A page that has none of these is not worth loading the parser for.
const MAY_CONCERN_PAGE = /font|typekit|<style|style=|\/\/[^"'\s>]+css|content-security/i

/** An `@import` that never ends. A browser closes it at the text's end, so the site may work. */
export class OpenImport extends Problem {}

function editablePart(css: string, offset: number): Part {
  const sheet = parseStylesheet(css)
  if (!sheet.isPreambleOpen) return { sheet, offset }
  throw new OpenImport('its last @import never ends', 'Close the quote, bracket or comment there.')
}

function attributePart(html: string, { name, start, end }: Span & { name: string }): Part[] {
  const value = attributeAsCss(html.slice(start, end))
  const opening = name === 'style' ? 'a{' : `a{${name}:`
  if (value === undefined || !mayConcernFonts(opening + value)) return []
  const sheet = parseStylesheet(`${opening}${value}}`)
  const isUnquoted = !/["']/.test(html[start - 1])
  return [{ sheet, offset: start - opening.length, isAttribute: true, isUnquoted }]
}

export async function parseDocument(document: Document): Promise<ParsedDocument> {
  const { kind, text, withoutBlocks } = document
  try {
    if (kind !== 'html') return { document, parts: [editablePart(text, 0)] }
    if (!MAY_CONCERN_PAGE.test(text)) return { document, parts: [] }
    const page = await readPage(text)
    const blocks = withoutBlocks ? [] : page.blocks
    const inBlocks = blocks.map(({ start, end }) => editablePart(text.slice(start, end), start))
    const inAttributes = page.attributes.flatMap(attribute => attributePart(text, attribute))
    return { document, page, parts: [...inBlocks, ...inAttributes] }
  } catch (error) {
    if (error instanceof Problem) return { document, parts: [], problem: error }
    throw error
  }
}

export async function pageOf(parsed: ParsedDocument): Promise<Page> {
  return (parsed.page ??= await readPage(parsed.document.text))
}

export function facesIn({ parts }: ParsedDocument): WebFace[] {
  return parts.flatMap(({ sheet }) => sheet.faces.map(({ face }) => face))
}

export function positionIn({ kind, origin, text }: Document, offset: number = 0): Position {
  return { file: origin.file, text: kind === 'script' ? undefined : text, offset }
}

export function canHoldRules(document: Document, { isAttribute }: Part): boolean {
  return !isAttribute && !document.readOnly && document.kind !== 'script'
}
