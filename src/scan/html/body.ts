// A quick look at a page's text, without parsing it.

const MOST_MARKUP = 200_000
// With fewer characters than this, a page is the shell of an app.
const LEAST_TEXT = 60
const NOT_SHOWN = /<(style|script|noscript|svg|title)\b[^]*?(?:<\/\1\s*>|$)|<!--[^]*?(?:-->|$)/gi

/** The start of a page, without the parts that hold no text to read. */
export function bodyMarkupOf(html: string): string {
  return html.replace(NOT_SHOWN, '').slice(0, MOST_MARKUP)
}

export function hasText(markup: string): boolean {
  return markup.replace(/<[^<>]*>|\s+/g, '').length >= LEAST_TEXT
}
