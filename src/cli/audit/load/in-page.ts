// These functions run in the audited page, so each must stand alone.

/** One of `document.fonts`. Times are from the start of the visit. */
export interface SeenFace {
  family: string
  descriptors: [name: string, value: string][]
  display: string
  status: FontFaceLoadStatus
  /** The frames in which text was on screen and the face was on its way. */
  awaited?: { startMs: number; endMs?: number }
}

/** All the text that asks for one font. */
export interface SeenText {
  stack: string
  weight: number
  italic: boolean
  /** What `font-synthesis` allows. */
  mayFake: { bold: boolean; italic: boolean }
  selector: string
  pieces: string[]
  firstScreen: string
  /** Of the largest piece on the first screen, in pixels. */
  size: number
}

export interface SeenPage {
  url: string
  timeOrigin: number
  firstPaintMs?: number
  /** The URLs that held up the first paint. */
  blocking: string[]
  /** The `@font-face` rules that came in no stylesheet from the network. */
  ownRules: string
  faces: SeenFace[]
}

declare global {
  const steadyfontWatch: () => SeenPage
}

export function watchFonts(): void {
  const frame = requestAnimationFrame.bind(window)
  const awaited = new Map<FontFace, SeenFace['awaited']>()
  const sources = new WeakMap<FontFace, string>()
  const paintTime = (): number | undefined =>
    performance.getEntriesByName('first-contentful-paint')[0]?.startTime

  // A face does not tell where a script had it load from.
  window.FontFace = new Proxy(FontFace, {
    construct(target, args, newTarget) {
      const face = Reflect.construct(target, args, newTarget)
      if (typeof args[1] === 'string') sources.set(face, args[1])
      return face
    },
  })

  // No frame comes while a stylesheet blocks rendering, so each is one that a visitor sees.
  let hasText = false
  function onFrame(): void {
    const now = performance.now()
    for (const [face, span] of awaited) if (face.status !== 'loading') span!.endMs ??= now
    for (const face of document.fonts) {
      if (face.status !== 'loading' || awaited.has(face)) continue
      hasText ||= paintTime() !== undefined || Boolean(document.body?.innerText.trim())
      if (hasText) awaited.set(face, { startMs: now })
    }
    frame(onFrame)
  }
  if (window === top) frame(onFrame)

  const describe = (face: FontFace): SeenFace => ({
    family: face.family.replace(/^"(.*)"$/s, '$1').replace(/\\(["\\])/g, '$1'),
    descriptors: [
      ['font-weight', face.weight],
      ['font-style', face.style],
      ['font-stretch', face.stretch],
      ['unicode-range', face.unicodeRange],
      ['src', sources.get(face) ?? ''],
    ],
    display: face.display,
    status: face.status,
    awaited: awaited.get(face),
  })

  function ownRules(): string {
    const sheets = [...document.styleSheets, ...document.adoptedStyleSheets]
    return sheets
      .filter(sheet => !sheet.href || sheet.href.startsWith('blob:'))
      .flatMap(sheet => Array.from(sheet.cssRules, rule => rule.cssText))
      .filter(text => text.includes('@font-face'))
      .join('\n')
  }

  type Timing = PerformanceEntry & { renderBlockingStatus?: string }
  const read = (): SeenPage => ({
    url: document.baseURI,
    timeOrigin: performance.timeOrigin,
    firstPaintMs: paintTime(),
    blocking: performance
      .getEntriesByType('resource')
      .filter((entry: Timing) => entry.renderBlockingStatus === 'blocking')
      .map(({ name }) => name),
    ownRules: ownRules(),
    faces: Array.from(document.fonts, describe),
  })
  Object.defineProperty(window, 'steadyfontWatch', { value: read })
}

/** The whole page's text, below the first screen too. It needs the probe. */
export function readTexts(): SeenText[] {
  const byFont = new Map<string, SeenText>()

  function isOnFirstScreen(element: Element): boolean {
    const { top, bottom, left, right, width } = element.getBoundingClientRect()
    const isInWindow = top < innerHeight && bottom > 0 && left < innerWidth && right > 0
    // Text for screen readers is kept in a box of one pixel.
    return isInWindow && width > 1 && element.checkVisibility({ visibilityProperty: true })
  }

  function add(element: Element, style: CSSStyleDeclaration, written: string): void {
    if (!written.trim()) return
    const { fontFamily: stack, fontWeight, fontStyle, fontSynthesis, textTransform } = style
    const key = [stack, fontWeight, fontStyle, fontSynthesis].join('/')
    const seen = byFont.get(key) ?? {
      stack,
      weight: Number(fontWeight),
      italic: fontStyle !== 'normal',
      mayFake: { bold: fontSynthesis.includes('weight'), italic: fontSynthesis.includes('style') },
      selector: steadyfontProbe.selectorOf(element),
      pieces: [],
      firstScreen: '',
      size: 0,
    }
    byFont.set(key, seen)
    let text = written.trim()
    if (textTransform === 'uppercase') text = text.toUpperCase()
    if (textTransform === 'lowercase') text = text.toLowerCase()
    seen.pieces.push(text)
    if (!isOnFirstScreen(element)) return
    seen.firstScreen += text
    seen.size = Math.max(seen.size, Number.parseFloat(style.fontSize))
  }

  function ownTextOf(element: Element): string {
    if (element instanceof HTMLSelectElement) return element.selectedOptions[0]?.text ?? ''
    if (element instanceof HTMLInputElement) {
      if (/checkbox|radio|range|color/.test(element.type)) return ''
      const shown = element.type === 'password' ? '•'.repeat(element.value.length) : element.value
      return shown + element.placeholder
    }
    const nodes = [...element.childNodes, ...(element.shadowRoot?.childNodes ?? [])]
    return nodes.map(node => (node instanceof Text ? node.data : ' ')).join('')
  }

  for (const element of steadyfontProbe.allElements(document)) {
    const style = getComputedStyle(element)
    const box = style.display === 'contents' ? element.parentElement : element
    if (!box?.checkVisibility()) continue
    add(box, style, ownTextOf(element))
    for (const pseudo of ['::before', '::after']) {
      const generated = getComputedStyle(element, pseudo)
      const [, content = ''] = /^"((?:[^"\\]|\\.)*)"/.exec(generated.content) ?? []
      if (generated.display !== 'none') add(box, generated, content.replace(/\\[\da-f]+ ?/g, ''))
    }
  }
  return [...byFont.values()]
}
