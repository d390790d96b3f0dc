// A template for HTML in which every value is escaped, unless it was made here.
import { escapeHtml } from '../../scan/html/escape.ts'

export class Markup {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

function print(value: unknown): string {
  if (value instanceof Markup) return value.text
  return Array.isArray(value) ? value.map(print).join('') : escapeHtml(String(value))
}

export function html(parts: TemplateStringsArray, ...values: unknown[]): Markup {
  return new Markup(String.raw({ raw: parts }, ...values.map(print)))
}

/** Messages put code between backticks. */
export function withCode(message: string): Markup {
  const pieces = message.split(/`([^`]*)`/)
  return html`${pieces.map((piece, index) => (index % 2 ? html`<code>${piece}</code>` : piece))}`
}
