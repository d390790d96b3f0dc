// The switch itself. It runs in the page, so it must stand alone.
import type { View, Views } from './views.ts'

export function showPanel(views: Views): void {
  const QUIET_MS = 300
  const LABELS: Record<View, string> = {
    web: 'Web font',
    fitted: 'Fitted fallback',
    bare: 'Bare fallback',
  }
  const STYLE = `
    :host { all: initial !important }
    fieldset { position: fixed; right: 12px; bottom: 12px; z-index: 2147483647; margin: 0;
      min-width: 16em; padding: 10px 14px; border: 1px solid #777; border-radius: 8px;
      font: 14px/1.5 system-ui, sans-serif; color: #fff; background: #1d1b18; color-scheme: dark }
    legend { float: left; width: 100%; padding: 0 0 4px; font-weight: 600 }
    label { clear: both; display: flex; gap: 8px; align-items: center; padding: 3px 0 }
    input { margin: 0; outline-offset: 2px }
    output { margin-left: auto; padding-left: 12px; color: #d9d3c7 }`

  function add<Tag extends keyof HTMLElementTagNameMap>(
    parent: ParentNode,
    tag: Tag,
    fields: Partial<HTMLElementTagNameMap[Tag]> = {},
  ): HTMLElementTagNameMap[Tag] {
    return parent.appendChild(Object.assign(document.createElement(tag), fields))
  }

  const host = document.createElement('steadyfont-switch')
  const root = host.attachShadow({ mode: 'open' })
  root.adoptedStyleSheets = [new CSSStyleSheet()]
  root.adoptedStyleSheets[0].replaceSync(STYLE)
  const group = add(root, 'fieldset')
  const legend = add(group, 'legend', { textContent: 'steadyfont' })
  const choices = (Object.keys(LABELS) as View[]).map(view => {
    const label = add(group, 'label')
    const input = add(label, 'input', { type: 'radio', name: 'view', checked: view === 'web' })
    label.append(LABELS[view])
    return { view, input, output: add(label, 'output') }
  })

  async function update(): Promise<void> {
    const hasWebFonts = await views.prepare()
    legend.textContent = hasWebFonts ? 'steadyfont' : 'steadyfont: this page has no web font'
    for (const { view, output } of choices.slice(1)) {
      output.value = `moves ${Math.round(views.distanceOf(view))} px`
    }
    views.show(choices.find(({ input }) => input.checked)!.view)
  }

  let timer: number
  function updateSoon(): void {
    clearTimeout(timer)
    timer = window.setTimeout(update, QUIET_MS)
  }

  function start(): void {
    document.documentElement.append(host)
    choices[0].input.focus({ preventScroll: true })
    group.addEventListener('change', update)
    // The page may use the arrow keys too.
    group.addEventListener('keydown', event => event.stopPropagation())
    window.addEventListener('resize', updateSoon)
    document.fonts.addEventListener('loadingdone', updateSoon)
    const changes = { childList: true, subtree: true }
    new MutationObserver(updateSoon).observe(document.documentElement, changes)
    void update()
  }

  // A framework that hydrates the body expects only what it rendered there.
  document.currentScript?.remove()
  if (document.readyState === 'complete') start()
  else window.addEventListener('load', start)
}
