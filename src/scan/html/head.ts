import { escapeHtml } from './escape.ts'

/** What we add to a page's head. */
export interface Head {
  /** The attributes of each `<link>`. */
  links: Record<string, string>[]
  /** Rules for a `<style>` element. Nothing in them can end it. */
  css: string
  /** It belongs after the page's stylesheets. */
  script?: string
}

/** What a page's own styles and scripts show to its content security policy. */
export interface Nonces {
  style?: string
  script?: string
}

function printAttributes(attributes: Record<string, string | undefined>): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined)
  return given.map(([name, value]) => ` ${name}="${escapeHtml(value!)}"`).join('')
}

export function printHead({ links, css, script }: Head, nonces: Nonces = {}): string {
  const nonce = nonces.style
  const elements = links.map(link => `<link${printAttributes({ ...link, nonce })}>`)
  if (css) elements.push(`<style${printAttributes({ nonce })}>${css}</style>`)
  if (script) {
    elements.push(`<script${printAttributes({ nonce: nonces.script })}>${script}</script>`)
  }
  return elements.join('')
}
