// Where a script writes out the URL of a stylesheet that it surely links to, so that `optimize` can
// put another in its place. A URL that may be fetched, shown or compared is never among these.
import type { Edit } from '../../common/edits.ts'
import { surroundings } from '../css/links.ts'

interface Span {
  at: number
  end: number
}

const URL_IN_QUOTES = /(?<=["'`])(?:https?:)?\/\/[^"'`<>\n\\]+(?=\\?["'`])/y
const AMPERSAND = /&(?:amp|#0*38|#x26);/gi
const AFTER_HREF = /\bhref\\?["']?\s*[=:]\s*\{?\s*\\?["'`]$/
const LOADS_STYLES = /\brel\W{1,6}stylesheet\b|\bas\W{1,6}style\b/i
const FONT_HOST =
  /(?<=["'`])(?:https?:)?\/\/fonts\.(?:googleapis\.com|gstatic\.com|bunny\.net)\/?(?=\\?["'`])/g
const IS_HINT = /\brel\W{1,6}(?:preconnect|dns-prefetch)\b/i

function isHref(code: string, at: number): boolean {
  return AFTER_HREF.test(code.slice(Math.max(0, at - 20), at))
}

/** `at` is where the scan found `url`. A link with `integrity` would refuse any other file. */
export function spanOfLink(code: string, url: string, at: number): Span | undefined {
  URL_IN_QUOTES.lastIndex = at
  const written = URL_IN_QUOTES.exec(code)?.[0]
  if (written?.replace(AMPERSAND, '&') !== url || !isHref(code, at)) return undefined
  const end = at + written.length
  const around = surroundings(code, at, end)
  return LOADS_STYLES.test(around) && !/integrity/i.test(around) ? { at, end } : undefined
}

/**
 * An element cannot be taken out of a script, so each of these hints gets `ownUrl`, of which only
 * the host counts. It must lead to a file, since a prerenderer may follow it.
 */
export function hintEdits(code: string, ownUrl: string): Edit[] {
  return [...code.matchAll(FONT_HOST)].flatMap(({ 0: url, index: at }) => {
    const end = at + url.length
    return isHref(code, at) && IS_HINT.test(surroundings(code, at, end))
      ? { at, end, text: ownUrl }
      : []
  })
}
