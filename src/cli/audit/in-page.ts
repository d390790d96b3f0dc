// These functions run in the audited page, so each must stand alone.

export interface Box {
  x: number
  y: number
  width: number
  height: number
}

export interface TextElement {
  selector: string
  text: string
  stack: string
  /** Elements with the same value are drawn with the same face. */
  face: string
  /** The stack comes from a `style` attribute, which is where scripts put it. */
  inline: boolean
  /** Its weight, and `italic` if it is. */
  style: string
  fontSize: number
  isHeading: boolean
  /** It has only private-use characters, perhaps in a `::before`. */
  isIcon: boolean
  box: Box
}

export interface PageFace {
  family: string
  status: FontFaceLoadStatus
  /** It has a `size-adjust` or an override of its metrics. */
  adjusted: boolean
  /** With `font-display: optional`, a late font is never swapped in. */
  isOptional: boolean
}

type LayoutShift = PerformanceEntry & { value: number }

export interface Probe {
  /** Stops timers and animations, so that whatever moves next is the fonts' doing. */
  freeze: () => void
  showFallbacks: () => void
  /** Whether a timer that may render something will fire before this time. */
  hasTimersBefore: (time: number) => boolean
  painted: () => Promise<void>
  takeScore: () => number
  findText: () => TextElement[]
  selectorOf: (element: Element) => string
  /** Those in shadow roots too. */
  allElements: (root: ParentNode) => Iterable<Element>
  elements: Element[]
  boxes: () => Box[]
  /** The entries of an element's stack that draw some of its text. */
  entriesDrawing: (index: number) => string[]
  faces: () => PageFace[]
}

declare global {
  const steadyfontProbe: Probe
}

export function installProbe(): void {
  const MOST_ELEMENTS = 3000
  const HEADING_PX = 24
  const ICONS = /^[\s"]*\p{Co}[\p{Co}\s"/]*$/u
  const [frame, delay] = [requestAnimationFrame.bind(window), setTimeout.bind(window)]
  let frozen = false
  const dueTimes = new Map<unknown, number>()
  for (const name of ['setTimeout', 'setInterval', 'requestAnimationFrame'] as const) {
    const schedule = window[name].bind(window) as (callback: unknown, ...rest: unknown[]) => number
    const guarded = (callback: unknown, ...rest: unknown[]): number => {
      // What a page schedules in answer to its fonts is part of their effect.
      const isAnswer = frozen
      const unlessFrozen = (...args: unknown[]): unknown =>
        frozen && !isAnswer ? undefined : (callback as (...args: unknown[]) => unknown)(...args)
      const id = schedule(typeof callback === 'function' ? unlessFrozen : callback, ...rest)
      if (name !== 'requestAnimationFrame') dueTimes.set(id, Date.now() + (Number(rest[0]) || 0))
      return id
    }
    Object.assign(window, { [name]: guarded })
  }

  for (const name of ['clearTimeout', 'clearInterval'] as const) {
    const clear = window[name].bind(window)
    window[name] = id => {
      dueTimes.delete(id)
      clear(id)
    }
  }

  let shifts: PerformanceEntry[] = []
  const observer = new PerformanceObserver(list => shifts.push(...list.getEntries()))
  observer.observe({ type: 'layout-shift' })

  function boxOf(element: Element): Box {
    const range = document.createRange()
    range.selectNodeContents(element)
    const { x, y, width, height } = (element.firstChild ? range : element).getBoundingClientRect()
    return { x, y, width, height }
  }

  function selectorOf(element: Element, depth: number = 2): string {
    if (element.id) return `${element.localName}#${element.id}`
    const [className] = element.classList
    const own = className ? `${element.localName}.${className}` : element.localName
    const parent = element.parentElement
    const twins = [...(parent?.children ?? [])].filter(
      sibling => sibling.localName === element.localName,
    )
    const position = twins.length > 1 ? `:nth-of-type(${twins.indexOf(element) + 1})` : ''
    const isTop = !parent || parent === document.body || element === document.body
    const path = isTop || depth <= 1 ? '' : `${selectorOf(parent, depth - 1)} > `
    return path + own + position
  }

  function* allElements(root: ParentNode): Generator<Element> {
    for (const element of root.querySelectorAll('*')) {
      yield element
      if (element.shadowRoot) yield* allElements(element.shadowRoot)
    }
  }

  function describe(element: Element): TextElement {
    const pseudo = element.firstChild ? undefined : '::before'
    const { fontFamily, fontWeight, fontStyle, fontSize } = getComputedStyle(element, pseudo)
    const styled = element.closest<HTMLElement>('[style*="font"]')
    const text = element.textContent.replace(/\s+/g, ' ').trim()
    const size = Number.parseFloat(fontSize)
    return {
      selector: selectorOf(element),
      text: text.slice(0, 60),
      stack: fontFamily,
      face: [fontFamily, fontWeight, fontStyle].join('/'),
      inline:
        Boolean(styled?.style.fontFamily) && getComputedStyle(styled!).fontFamily === fontFamily,
      style: fontStyle === 'normal' ? fontWeight : `${fontWeight} italic`,
      fontSize: size,
      isHeading: size >= HEADING_PX || element.closest('h1, h2, h3, h4, h5, h6') !== null,
      isIcon: pseudo !== undefined || ICONS.test(text),
      box: boxOf(element),
    }
  }

  const probe: Probe = {
    elements: [],
    selectorOf,
    allElements,
    freeze() {
      frozen = true
      for (const animation of document.getAnimations()) {
        if (animation.effect?.getComputedTiming().endTime === Infinity) animation.pause()
        else animation.finish()
      }
      probe.showFallbacks()
    },
    // Hidden text is not scored, though it jumps as soon as a font takes three seconds.
    showFallbacks() {
      for (const face of document.fonts) {
        if (face.status === 'loading' && face.display !== 'optional') face.display = 'swap'
      }
    },
    hasTimersBefore: time => [...dueTimes.values()].some(due => due > Date.now() && due < time),
    painted: () => new Promise(resolve => frame(() => frame(() => delay(resolve)))),
    takeScore() {
      const entries = [...shifts, ...observer.takeRecords()] as LayoutShift[]
      shifts = []
      return entries.reduce((total, entry) => total + entry.value, 0)
    },
    findText() {
      const hasText = (element: Element): boolean =>
        [...element.childNodes].some(
          node => node.nodeType === Node.TEXT_NODE && node.nodeValue!.trim() !== '',
        )
      const hasIcon = (element: Element): boolean =>
        !element.firstChild && ICONS.test(getComputedStyle(element, '::before').content)
      probe.elements = [...allElements(document)]
        .filter(element => (hasText(element) || hasIcon(element)) && element.checkVisibility())
        .slice(0, MOST_ELEMENTS)
      return probe.elements.map(describe)
    },
    boxes: () => probe.elements.map(boxOf),
    // DevTools cannot tell a local() face from the same font reached by name, so this sees whether
    // an entry changes the text's width.
    entriesDrawing(index) {
      const { fontFamily, fontWeight, fontStyle } = getComputedStyle(probe.elements[index])
      const entries = fontFamily.match(/"(?:[^"\\]|\\.)*"|[^,\s][^,]*/g) ?? []
      const text = [...probe.elements[index].childNodes]
        .map(node => node.nodeValue ?? '')
        .join('')
        .replace(/\s/g, '')
      const context = document.createElement('canvas').getContext('2d')!
      const widthWith = (count: number, generic: string): number => {
        const stack = [...entries.slice(0, count), generic].join()
        context.font = `${fontStyle} ${fontWeight} 100px ${stack}`
        return context.measureText(text).width
      }
      return entries.filter((_, at) =>
        ['serif', 'monospace'].some(
          generic => widthWith(at, generic) !== widthWith(at + 1, generic),
        ),
      )
    },
    faces: () =>
      [...document.fonts].map(face => ({
        family: face.family.replace(/^"(.*)"$/s, '$1').replace(/\\(["\\])/g, '$1'),
        status: face.status,
        isOptional: face.display === 'optional',
        adjusted:
          face.ascentOverride !== 'normal' ||
          (face as FontFace & { sizeAdjust: string }).sizeAdjust !== '100%',
      })),
  }
  Object.defineProperty(window, 'steadyfontProbe', { value: probe })
}

/** What only the first picture has comes out red, and what only the second has comes out blue. */
export async function blendPictures(urls: string[]): Promise<string> {
  const canvas = document.createElement('canvas')
  const context = canvas.getContext('2d', { willReadFrequently: true })!
  const pixels: ImageData[] = []
  for (const src of urls) {
    const image = Object.assign(new Image(), { src })
    await image.decode()
    Object.assign(canvas, { width: image.width, height: image.height })
    context.filter = 'grayscale(1)'
    context.drawImage(image, 0, 0)
    pixels.push(context.getImageData(0, 0, image.width, image.height))
  }
  const [before, after] = pixels.map(({ data }) => data)
  const isDark =
    before.reduce((total, value, index) => (index % 4 ? total : total + value), 0) <
    (128 * before.length) / 4
  for (let at = 0; at < before.length; at += 4) {
    const [first, second] = isDark ? [255 - before[at], 255 - after[at]] : [before[at], after[at]]
    before.set([second, 0.6 * first + 0.4 * Math.min(first, second), first], at)
  }
  context.putImageData(pixels[0], 0, 0)
  return canvas.toDataURL('image/webp', 0.85)
}
