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

export interface Page {
  /** The text of each `<style>` element. */
  blocks: Span[]
  /** The value of each `style` attribute, and of each `font-family` attribute in SVG. */
  attributes: (Span & { name: string })[]
  links: PageLink[]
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
  nonces: Nonces
}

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

function attributeOf(element: Element, name: string): string | undefined {
  return element.attrs.find(attribute => attribute.name === name)?.value
}

/** With its quotes, if it has them. */
function valueSpan(html: string, element: Element, name: string): Span | undefined {
  const location = element.sourceCodeLocation!.attrs?.[name]
  if (!location) return undefined
  const written = html.slice(location.startOffset, location.endOffset)
  const prefix = /^[^=]*=\s*/.exec(written)?.[0]
  return prefix
    ? { start: location.startOffset + prefix.length, end: location.endOffset }
    : undefined
}

function placeOf(element: Element): Span {
  const { startOffset: start, endOffset: end } = element.sourceCodeLocation!
  return { start, end }
}

function readLink(element: Element): PageLink | undefined {
  const [href, rel, onload = '', media] = ['href', 'rel', 'onload', 'media'].map(name =>
    attributeOf(element, name),
  )
  // A link can load late by turning itself into a stylesheet, or by changing its own media.
  const applies = /stylesheet/i.test(`${rel} ${onload}`) && !/alternate/i.test(rel ?? '')
  if (!href || !applies) return undefined
  const laterMedia = /media\s*=\s*["']([^"']*)/.exec(onload)?.[1]
  const loadsLate = /media/.test(onload) || media === 'print'
  const isSwitched = ['disabled', 'title'].some(name => attributeOf(element, name) !== undefined)
  const isPlain = !isSwitched && (Boolean(onload) || !loadsLate)
  const applied = laterMedia ?? (loadsLate ? undefined : media)
  return { ...placeOf(element), href, media: applied, isPlain }
}

function readPreload(element: Element): PageLink[] {
  const [href, rel, kind, media] = ['href', 'rel', 'as', 'media'].map(name =>
    attributeOf(element, name),
  )
  return href && rel === 'preload' && kind === 'style' ? [{ ...placeOf(element), href, media }] : []
}

function readBlock(element: Element): Span | undefined {
  const type = attributeOf(element, 'type')
  const { startTag, endTag } = element.sourceCodeLocation!
  if (!endTag || (type && type.toLowerCase() !== 'text/css')) return undefined
  return { start: startTag!.endOffset, end: endTag.startOffset }
}

function readScript(html: string, element: Element): Page['scripts'] {
  const isCode = /^(?:|module|.*script)$/i.test(attributeOf(element, 'type') ?? '')
  const { startTag, endTag } = element.sourceCodeLocation!
  if (!isCode || !endTag) return []
  const code = html.slice(startTag!.endOffset, endTag.startOffset)
  return [{ ...placeOf(element), code, src: attributeOf(element, 'src') }]
}

function findResourcesStart(html: string, elements: Element[]): number {
  const isCharset = (element: Element): boolean =>
    element.tagName === 'meta' &&
    element.attrs.some(({ name, value }) => name === 'charset' || /charset=/i.test(value))
  const afterCharset = elements.slice(elements.findIndex(isCharset) + 1)
  const firstResource = afterCharset.find(({ tagName }) => !BEFORE_RESOURCES.has(tagName))
  const head = elements.find(({ tagName }) => tagName === 'head')
  return Math.min(
    firstResource?.sourceCodeLocation!.startOffset ?? html.length,
    head?.sourceCodeLocation!.endTag?.startOffset ?? html.length,
  )
}

/** A policy may have one nonce for styles and another for scripts. Most have one for both. */
function noncesOf(elements: Element[]): Nonces {
  const marked = elements.filter(element => attributeOf(element, 'nonce'))
  const isStyle = (element: Element): boolean =>
    element.tagName === 'style' || (element.tagName === 'link' && readLink(element) !== undefined)
  const style = marked.find(isStyle) ?? marked[0]
  const script = marked.find(({ tagName }) => tagName === 'script') ?? marked[0]
  return {
    style: style && attributeOf(style, 'nonce'),
    script: script && attributeOf(script, 'nonce'),
  }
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
    preloads: [],
    scripts: [],
    integrity: [],
    policies: [],
    resourcesStart,
    stylesEnd: resourcesStart,
    nonces: noncesOf(elements),
  }

  for (const element of elements) {
    const block = element.tagName === 'style' && readBlock(element)
    if (block) page.blocks.push(block)
    const link = element.tagName === 'link' && readLink(element)
    if (link) page.links.push(link)
    if (element.tagName === 'link') page.preloads.push(...readPreload(element))
    if (element.tagName === 'script') page.scripts.push(...readScript(html, element))
    const isInHead = element.parentNode?.nodeName === 'head'
    if ((block || link) && isInHead) page.stylesEnd = element.sourceCodeLocation!.endOffset
    const integrity = valueSpan(html, element, 'integrity')
    if (integrity) page.integrity.push({ ...integrity, value: attributeOf(element, 'integrity')! })
    const isPolicy = attributeOf(element, 'http-equiv')?.toLowerCase() === 'content-security-policy'
    const policy = isPolicy && valueSpan(html, element, 'content')
    if (policy) page.policies.push(policy)

    for (const name of ['style', 'font-family']) {
      const value = valueSpan(html, element, name)
      if (!value) continue
      const quotes = /["']/.test(html[value.start]) ? 1 : 0
      page.attributes.push({ name, start: value.start + quotes, end: value.end - quotes })
    }
  }
  return page
}
