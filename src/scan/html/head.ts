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

function printAttributes(attributes: Record<string, string | undefined>): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined)
  return given.map(([name, value]) => ` ${name}="${escapeHtml(value!)}"`).join('')
}

export function printHead({ links, css, script }: Head, nonce?: string): string {
  const elements = links.map(link => `<link${printAttributes({ ...link, nonce })}>`)
  if (css) elements.push(`<style${printAttributes({ nonce })}>${css}</style>`)
  if (script) elements.push(`<script${printAttributes({ nonce })}>${script}</script>`)
  return elements.join('')
}
