import type { FittedTypeface } from './fit-typeface.ts'
import { printOverrideFaces } from '../../src/scan/css/print.ts'
import specimenCss from './specimen.css?raw'

/** One page in a frame of its own, so that the browser scores it alone. */
export interface Pane {
  show: (typeface: FittedTypeface) => Promise<void>
  setOverlay: (on: boolean) => void
  holdFont: () => Promise<void>
  releaseFont: () => Promise<void>
}

const NOTICEABLE_PX = 3
// Where a score stops being good, and where it becomes poor.
const SHIFT_LIMITS = [0.01, 0.1]
const PX_LIMITS = [NOTICEABLE_PX, 20]

function gradeOf(value: number, [good, poor]: number[]): string {
  if (value < good) return 'good'
  return value < poor ? 'fair' : 'poor'
}

function copyOf(templateId: string): DocumentFragment {
  return document.importNode(
    document.querySelector<HTMLTemplateElement>(`template#${templateId}`)!.content,
    true,
  )
}

const painted = (): Promise<void> =>
  new Promise(resolve =>
    requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(resolve))),
  )

export async function createPane(section: HTMLElement, fitted: boolean): Promise<Pane> {
  const figure = copyOf('pane').firstElementChild!
  const [name, score, moved] = figure.querySelector('figcaption')!.children
  const frame = figure.querySelector('iframe')!
  figure.classList.add(fitted ? 'with' : 'without')
  name.textContent = fitted ? 'With steadyfont' : 'Without'
  frame.title = `${section.firstElementChild!.textContent}, ${name.textContent.toLowerCase()}`
  frame.srcdoc =
    `<!doctype html><html lang="en"><style>${specimenCss}</style><style></style>` +
    '<div class="web"></div><div class="fallback" aria-hidden="true"></div>'
  section.append(figure)
  await new Promise(resolve => frame.addEventListener('load', resolve, { once: true }))

  const view = frame.contentWindow as Window & typeof globalThis
  const { body, fonts, head } = view.document
  for (const layer of body.children) layer.append(copyOf(section.dataset.page!))
  const tops = (): number[] =>
    [...body.querySelectorAll('.web :is(h1, p, b, .cards > div)')].map(
      block => block.getBoundingClientRect().top,
    )
  const canScore = view.PerformanceObserver.supportedEntryTypes.includes('layout-shift')
  let webFaces: FontFace[] = []

  return {
    async show({ category, overrides, webFaces: files }) {
      webFaces = await Promise.all(
        files.map(({ bytes, ...descriptors }) =>
          new view.FontFace('Specimen', bytes, descriptors).load(),
        ),
      )
      const faces = fitted ? printOverrideFaces('Specimen override', overrides) : ''
      const stack = `:root{--fallback:"Specimen override",${category}}`
      head.lastElementChild!.textContent = faces + stack
      fonts.clear()
      for (const face of webFaces) fonts.add(face)
    },

    setOverlay: on => void body.classList.toggle('overlay', on),

    async holdFont() {
      fonts.clear()
      score.textContent = '–'
      score.removeAttribute('data-grade')
      // As the head script does, so that an inline copy is ready.
      await Promise.allSettled([...fonts].map(face => face.load()))
      moved.textContent = 'waiting for the font'
      await painted()
    },

    async releaseFont() {
      const before = tops()
      const entries: PerformanceEntry[] = []
      const observer = new view.PerformanceObserver(list => entries.push(...list.getEntries()))
      if (canScore) observer.observe({ type: 'layout-shift' })
      for (const face of webFaces) fonts.add(face)
      await painted()
      const shift = [...entries, ...observer.takeRecords()].reduce(
        (total, entry) => total + (entry as PerformanceEntry & { value: number }).value,
        0,
      )
      observer.disconnect()
      const furthest = Math.round(
        Math.max(...tops().map((top, index) => Math.abs(top - before[index]))),
      )
      score.setAttribute(
        'data-grade',
        canScore ? gradeOf(shift, SHIFT_LIMITS) : gradeOf(furthest, PX_LIMITS),
      )
      score.textContent = canScore ? shift.toFixed(3) : `${furthest} px`
      moved.textContent =
        furthest < NOTICEABLE_PX ? 'no block moved' : `blocks moved up to ${furthest} px`
    },
  }
}
