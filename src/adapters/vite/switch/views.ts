// Shows a page in its web fonts, their fitted fallbacks or their bare ones. It runs in the page, so
// it must stand alone. It changes stacks and not faces, which may be in another site's stylesheet.

export type View = 'web' | 'fitted' | 'bare'

export interface Views {
  /** Loads the override faces, and says whether any of the page's text has a web font. */
  prepare: () => Promise<boolean>
  show: (view: View) => void
  /** The furthest that any text stands from its place in the web font, in pixels. */
  distanceOf: (view: View) => number
}

/** `sampleOverride` is the name that the family `sample` would get. */
export function createViews(sample: string, sampleOverride: string): Views {
  const MARK = 'data-steadyfont'
  const PARTS = ['', '::before', '::after']
  const sheet = new CSSStyleSheet()
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet]

  const keyOf = (name: string): string => name.replace(/^"|"$/g, '').toLowerCase()
  const overrideOf = (key: string): string => keyOf(sampleOverride.replace(sample, () => key))
  const namesIn = (stack: string): string[] => stack.match(/"(?:[^"\\]|\\.)*"|[^,\s][^,]*/g) ?? []
  const elements = (): Element[] => [document.body, ...document.body.querySelectorAll('*')]

  function families(): { web: Set<string>; overrides: Set<string> } {
    const faces = [...document.fonts] as (FontFace & { sizeAdjust?: string })[]
    // A font whose linked stylesheet did not load has an override, but no faces of its own.
    const stacks = new Set(elements().map(element => getComputedStyle(element).fontFamily))
    const names = [...faces.map(({ family }) => family), ...[...stacks].flatMap(namesIn)]
    const overrides = new Set(names.map(name => overrideOf(keyOf(name))))
    // Another tool's fallback is there without us too.
    const isFallback = ({ family, sizeAdjust = '100%' }: (typeof faces)[0]): boolean =>
      overrides.has(keyOf(family)) || (sizeAdjust !== '100%' && /fallback/i.test(family))
    const web = faces.filter(face => !isFallback(face)).map(({ family }) => keyOf(family))
    return { web: new Set(web), overrides }
  }

  function rulesFor(stacks: string[], id: number, hidden: Set<string>): string[] {
    return stacks.map((stack, at) => {
      const shown = namesIn(stack).filter(name => !hidden.has(keyOf(name)))
      return `[${MARK}="${id}"]${PARTS[at]}{font-family:${shown.join() || 'initial'}!important}`
    })
  }

  function show(view: View): void {
    sheet.replaceSync('')
    for (const element of document.querySelectorAll(`[${MARK}]`)) element.removeAttribute(MARK)
    if (view === 'web') return

    const { web, overrides } = families()
    const hidden = view === 'bare' ? new Set([...web, ...overrides]) : web
    const all = elements()
    const stacks = all.map(each => PARTS.map(part => getComputedStyle(each, part).fontFamily))
    const kinds = [...new Set(stacks.map(each => JSON.stringify(each)))]
    for (const [at, element] of all.entries()) {
      element.setAttribute(MARK, String(kinds.indexOf(JSON.stringify(stacks[at]))))
    }
    const rules = kinds.flatMap((kind, id) => rulesFor(JSON.parse(kind), id, hidden))
    sheet.replaceSync(rules.join(''))
  }

  function topsIn(view: View): number[] {
    show(view)
    const hasText = (element: Element): boolean =>
      [...element.childNodes].some(node => node instanceof Text && node.data.trim() !== '')
    const { top: origin } = document.body.getBoundingClientRect()
    const boxes = elements()
      .filter(hasText)
      .map(element => element.getBoundingClientRect())
    return boxes.flatMap(({ top, bottom, height }) =>
      height > 0 ? [top - origin, bottom - origin] : [0, 0],
    )
  }

  return {
    show,
    async prepare() {
      await document.fonts.ready
      const { web, overrides } = families()
      const ours = [...document.fonts].filter(({ family }) => overrides.has(keyOf(family)))
      await Promise.allSettled(ours.map(face => face.load()))
      return web.size > 0
    },
    distanceOf(view) {
      const [settled, tops] = [topsIn('web'), topsIn(view)]
      return tops.reduce((most, top, at) => Math.max(most, Math.abs(top - settled[at])), 0)
    },
  }
}
