// Finds the styles in a page. Only positions are kept, since a page is never printed again.
import type { DefaultTreeAdapterTypes } from 'parse5'
import type { Nonces } from './head.ts'

type Element = DefaultTreeAdapterTypes.Element
type Node = DefaultTreeAdapterTypes.Node

export interface Span {
  start: number
  end: number
}

export interface PageLink extends Span {
  href: string
  media?: string
  /** It applies from the start, and is not there for a script to switch. */
  isPlain?: boolean
}

export interface LinkElement extends Span {
  attributes: Partial<Record<string, string>>
}

export interface Page {
  /** The text of each `<style>` element. */
  blocks: Span[]
  /** The value of each `style` attribute, and of each `font-family` attribute in SVG. */
  attributes: (Span & { name: string })[]
  links: PageLink[]
  /** Every `<link>`, those in a `<noscript>` too. */
  linkElements: LinkElement[]
  /** Stylesheets that are fetched early, for a script to apply. */
  preloads: PageLink[]
  /** Each `<script>` element that runs. */
  scripts: (Span & { code: string; src?: string })[]
  /** The value of each `integrity` attribute, with its quotes if it has them. */
  integrity: (Span & { value: string })[]
  /** The value of each content security policy in a `<meta>`, with its quotes. */
  policies: Span[]
  /** The place for fonts: after the charset, and before any style or script that may use them. */
  resourcesStart: number
  /** After the last of its stylesheets. */
  stylesEnd: number
  /** After the stylesheets and scripts that its head links to. Inline ones may come later. */
  resourcesEnd: number
  /** Before its `</head>`, if it has one. */
  headEnd?: number
  nonces: Nonces
}

const RESOURCES = new Set(['style', 'link', 'script'])
const BEFORE_RESOURCES = new Set(['html', 'head', 'meta', 'title', 'base'])

/** In the order of the text. A loop, since pages can nest without limit. */
function elementsOf(document: Node): Element[] {
  const elements: Element[] = []
  const waiting = [document]
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    // Elements that the parser supplies, such as a missing <head>, have no place in the text.
    if ('tagName' in node && node.sourceCodeLocation?.startTag) elements.push(node)
    const parent = 'content' in node ? node.content : node
    const children = 'childNodes' in parent ? parent.childNodes : []
    for (const child of children.toReversed()) waiting.push(child)
  }
  return elements
}

/** Of two with one name, such as `href` and `xlink:href`, the first counts. */
function attributesOf({ attrs }: Element): Partial<Record<string, string>> {
  return Object.fromEntries(attrs.toReversed().map(({ name, value }) => [name, value]))
}

/** With its quotes, if it has them. */
function valueSpan(html: string, element: Element, name: string): Span | undefined {
  const location = element.sourceCodeLocation!.attrs?.[name]
  if (!location) return undefined
  const { startOffset: start, endOffset: end } = location
  const prefix = /^[^=]*=\s*/.exec(html.slice(start, end))?.[0]
  return prefix ? { start: start + prefix.length, end } : undefined
}

function readLink(element: Element): Omit<PageLink, keyof Span> | undefined {
  const { href, rel = '', onload = '', media, disabled, title } = attributesOf(element)
  // A link can load late by turning itself into a stylesheet, or by changing its own media.
  const applies = /stylesheet/i.test(`${rel} ${onload}`) && !/alternate/i.test(rel)
  if (element.tagName !== 'link' || !href || !applies) return undefined
  const laterMedia = /media\s*=\s*["']([^"']*)/.exec(onload)?.[1]
  const loadsLate = /media/.test(onload) || media === 'print'
  const isSwitched = disabled !== undefined || title !== undefined
  const isPlain = !isSwitched && (Boolean(onload) || !loadsLate)
  return { href, media: laterMedia ?? (loadsLate ? undefined : media), isPlain }
}

/** Notes a `<style>`, `<link>` or `<script>` in the page. */
function addResource(page: Page, html: string, element: Element): void {
  const { tagName, parentNode, sourceCodeLocation } = element
  const { startOffset: start, endOffset: end, startTag, endTag } = sourceCodeLocation!
  const { type = '', href, rel, as, media, src } = attributesOf(element)
  const content = endTag && { start: startTag!.endOffset, end: endTag.startOffset }

  const block = tagName === 'style' && /^(?:|text\/css)$/i.test(type) && content
  if (block) page.blocks.push(block)
  if (tagName === 'link') page.linkElements.push({ start, end, attributes: attributesOf(element) })
  const link = readLink(element)
  if (link) page.links.push({ start, end, ...link })
  const isInHead = parentNode?.nodeName === 'head'
  if (isInHead && (block || link)) page.stylesEnd = end
  if (isInHead && (link || (content && src))) page.resourcesEnd = end
  if (tagName === 'link' && href && rel === 'preload' && as === 'style') {
    page.preloads.push({ start, end, href, media })
  }
  if (tagName === 'script' && content && /^(?:|module|.*script)$/i.test(type)) {
    page.scripts.push({ start, end, code: html.slice(content.start, content.end), src })
  }
}

function headEndOf(elements: Element[]): number | undefined {
  const head = elements.find(({ tagName }) => tagName === 'head')
  return head?.sourceCodeLocation!.endTag?.startOffset
}

function findResourcesStart(html: string, elements: Element[]): number {
  const isCharset = (element: Element): boolean =>
    element.tagName === 'meta' &&
    element.attrs.some(({ name, value }) => name === 'charset' || /charset=/i.test(value))
  const afterCharset = elements.slice(elements.findIndex(isCharset) + 1)
  const firstResource = afterCharset.find(({ tagName }) => !BEFORE_RESOURCES.has(tagName))
  return Math.min(
    firstResource?.sourceCodeLocation!.startOffset ?? html.length,
    headEndOf(elements) ?? html.length,
  )
}

/** A policy may have one nonce for styles and another for scripts. Most have one for both. */
function noncesOf(elements: Element[]): Nonces {
  const marked = elements.filter(element => attributesOf(element).nonce)
  if (marked.length === 0) return {}
  const style = marked.find(each => each.tagName === 'style' || readLink(each)) ?? marked[0]
  const script = marked.find(({ tagName }) => tagName === 'script') ?? marked[0]
  return { style: attributesOf(style).nonce, script: attributesOf(script).nonce }
}

/** The parser takes what a `<noscript>` holds for text. */
async function linksIn(html: string, { sourceCodeLocation }: Element): Promise<LinkElement[]> {
  const { startTag, endTag } = sourceCodeLocation!
  const offset = startTag!.endOffset
  const content = html.slice(offset, endTag?.startOffset ?? offset)
  const links = /<link\b/i.test(content) ? (await readPage(content)).linkElements : []
  return links.map(link => ({ ...link, start: offset + link.start, end: offset + link.end }))
}

export async function readPage(html: string): Promise<Page> {
  const { parse, defaultTreeAdapter } = await import('parse5')
  // Half of the time would go to joining each text and moving its end, word by word.
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    insertText: parent => defaultTreeAdapter.insertText(parent, ''),
    updateNodeSourceCodeLocation(node, end) {
      if ('tagName' in node) defaultTreeAdapter.updateNodeSourceCodeLocation(node, end)
    },
  }
  // The parser would take a byte order mark for text, and so close the head.
  const markup = html.replace(/^\uFEFF/, ' ')
  const elements = elementsOf(parse(markup, { sourceCodeLocationInfo: true, treeAdapter }))
  const resourcesStart = findResourcesStart(html, elements)
  const page: Page = {
    blocks: [],
    attributes: [],
    links: [],
    linkElements: [],
    preloads: [],
    scripts: [],
    integrity: [],
    policies: [],
    resourcesStart,
    stylesEnd: resourcesStart,
    resourcesEnd: resourcesStart,
    headEnd: headEndOf(elements),
    nonces: noncesOf(elements),
  }

  for (const element of elements) {
    if (RESOURCES.has(element.tagName)) addResource(page, html, element)
    if (element.tagName === 'noscript') page.linkElements.push(...(await linksIn(html, element)))
    const integrity = valueSpan(html, element, 'integrity')
    if (integrity) page.integrity.push({ ...integrity, value: attributesOf(element).integrity! })
    const content = valueSpan(html, element, 'content')
    const header = content && attributesOf(element)['http-equiv']?.toLowerCase()
    if (header === 'content-security-policy') page.policies.push(content!)

    for (const name of ['style', 'font-family']) {
      const value = valueSpan(html, element, name)
      if (!value) continue
      const quotes = /["']/.test(html[value.start]) ? 1 : 0
      page.attributes.push({ name, start: value.start + quotes, end: value.end - quotes })
    }
  }
  return page
}
