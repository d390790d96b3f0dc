import type { Fit } from '../../src/common/faces.ts'
import type { FittedTypeface } from './fit-typeface.ts'
import type { Pane } from './pane.ts'
import type { Typeface } from './typefaces.ts'
import { printOverrideFaces, printStackComment } from '../../src/scan/css/print.ts'
import { quote } from '../../src/scan/css/tokens.ts'
import { messageOf, Problem } from '../../src/common/problem.ts'
import { fitTypeface } from './fit-typeface.ts'
import { createPane } from './pane.ts'
import { TYPEFACES, typefaceOf } from './typefaces.ts'

const SLOW_LOAD_MS = 1200
const OVERLAY_KEY = 'The fallback is red and the web font blue. Where they agree, the text is dark.'

const element = (id: string): HTMLElement => document.getElementById(id)!
const { font, fit, files, overlay } = (element('controls') as HTMLFormElement)
  .elements as unknown as {
  font: HTMLSelectElement
  fit: RadioNodeList
  files: HTMLInputElement
  overlay: HTMLInputElement
}
const typefaces = [...TYPEFACES]
const panes = Promise.all(
  [...document.querySelectorAll<HTMLElement>('[data-page]')].flatMap(section => [
    createPane(section, false),
    createPane(section, true),
  ]),
)
let latestRun = 0

async function inEachPane(action: (pane: Pane) => unknown): Promise<void> {
  await Promise.all((await panes).map(action))
}

function say(message: string, state: 'busy' | 'done' | 'failed' = 'done'): void {
  element('status').textContent = message
  element('status').dataset.state = state
}

function showCss({ family, category, overrides }: FittedTypeface): void {
  const name = `${family} override`
  element('family').textContent = family
  element('css').textContent =
    printStackComment(`${quote(family)}, ${quote(name)}, ${category}`) +
    printOverrideFaces(name, overrides)
}

/**
 * Replays the load, with another typeface if one is given. A later run takes over from an earlier
 * one.
 */
async function replay(typeface: Typeface = typefaces[font.selectedIndex]): Promise<void> {
  const run = ++latestRun
  const steps = [
    async () => {
      const fitted = await fitTypeface(typeface, fit.value as Fit)
      if (run !== latestRun) return
      await inEachPane(pane => pane.show(fitted))
      if (!typefaces.includes(typeface)) {
        typefaces.push(typeface)
        font.add(new Option(`${fitted.family} (yours)`, '', true, true))
      }
      showCss(fitted)
    },
    () =>
      inEachPane(pane => {
        pane.setOverlay(false)
        return pane.holdFont()
      }),
    () => new Promise(resolve => setTimeout(resolve, SLOW_LOAD_MS)),
    () => inEachPane(pane => pane.releaseFont()),
    showOverlay,
  ]
  say('The font is on its way…', 'busy')
  try {
    for (const step of steps) if (run === latestRun) await step()
  } catch (error) {
    say(
      error instanceof Problem
        ? `${error.message}. ${error.remedy}`
        : `The browser refused the font: ${messageOf(error)}`,
      'failed',
    )
  }
}

async function showOverlay(): Promise<void> {
  await inEachPane(pane => pane.setOverlay(overlay.checked))
  say(
    overlay.checked
      ? OVERLAY_KEY
      : 'The font has arrived. Each figure is its layout shift. A page may have 0.1 in all.',
  )
}

function take(chosen: FileList | null | undefined): void {
  if (chosen?.length) void replay(typefaceOf([...chosen]))
}

font.append(...typefaces.map(({ family }) => new Option(family)))
element('controls').addEventListener('change', ({ target }) => {
  if (target === files) take(files.files)
  else if (target !== overlay) void replay()
  else if (element('status').dataset.state !== 'busy') void showOverlay()
})
element('replay').addEventListener('click', () => void replay())
element('copy').addEventListener('click', async () => {
  getSelection()!.selectAllChildren(element('css'))
  const copied = await navigator.clipboard?.writeText(element('css').textContent).then(
    () => true,
    () => false,
  )
  element('copy').textContent = copied ? 'Copied' : 'Selected: now copy it'
  setTimeout(() => (element('copy').textContent = 'Copy the CSS'), 2000)
})
addEventListener('dragover', event => event.preventDefault())
addEventListener('drop', event => {
  event.preventDefault()
  take(event.dataTransfer?.files)
})
void replay()
