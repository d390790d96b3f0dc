export interface Span {
  start: number
  end: number
}

export interface HtmlStyles {
  /** The text of each `<style>` element. */
  blocks: Span[]
  /** The value of each quoted `style` attribute. */
  attributes: Span[]
  links: (Span & { href: string; nonce?: string })[]
}

// Comments and elements of raw text are matched whole, so that what they hold is never taken for markup.
const MARKUP =
  /<!--[^]*?(?:-->|$)|<(script|style|textarea|title|noscript)(?=[\s>])((?:"[^"]*"|'[^']*'|[^"'<>])*)>([^]*?)(?:<\/\1\s*>|$)|<([a-z][^\s/<>]*)(?=[\s/>])((?:"[^"]*"|'[^']*'|[^"'<>])*)>/dgi
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/dg

export function escapeHtml(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;')
    .replaceAll("'", '&#39;')
}

function readAttributes(
  source: string,
  offset: number,
): Map<string, Span & { value: string; quoted: boolean }> {
  return new Map(
    [...source.matchAll(ATTRIBUTE)].map(match => {
      const [start, end] = match.indices![2] ?? match.indices![3] ?? match.indices![4] ?? [0, 0]
      return [
        match[1].toLowerCase(),
        {
          value: source.slice(start, end),
          start: offset + start,
          end: offset + end,
          quoted: match[4] === undefined,
        },
      ]
    }),
  )
}

export function findHtmlStyles(html: string): HtmlStyles {
  const styles: HtmlStyles = { blocks: [], attributes: [], links: [] }
  for (const match of html.matchAll(MARKUP)) {
    if (match[1]?.toLowerCase() === 'style')
      styles.blocks.push({ start: match.indices![3]![0], end: match.indices![3]![1] })
    if (!match[4] || !/font/i.test(match[5])) continue
    const attributes = readAttributes(match[5], match.indices![5]![0])
    const style = attributes.get('style')
    if (style?.quoted) styles.attributes.push({ start: style.start, end: style.end })
    const href = attributes.get('href')?.value.replace(/&(?:amp|#38|#x26);/gi, '&')
    // A preload that turns itself into a stylesheet is a common way to load fonts late.
    const applies = /stylesheet/i.test(
      `${attributes.get('rel')?.value} ${attributes.get('onload')?.value}`,
    )
    if (match[4].toLowerCase() === 'link' && href && applies) {
      styles.links.push({
        href,
        nonce: attributes.get('nonce')?.value,
        start: match.index,
        end: match.index + match[0].length,
      })
    }
  }
  return styles
}

/** An attribute's value as CSS of the same length, so that offsets carry over. Gives nothing if that cannot be done. */
export function attributeAsCss(value: string): string | undefined {
  const padded = value.replace(
    /(&quot;|&#0*3[49];|&#x2[27];|&apos;)([^&"']*)\1/gi,
    (_, entity: string, text: string) => {
      return `"${text}"`.padStart(text.length + 2 * entity.length)
    },
  )
  return padded.includes('&') ? undefined : padded
}

/** The place for fonts in a page: after the charset, and before any style or script that might use them. */
export function startOfHeadResources(html: string): number {
  const tags = [...html.matchAll(MARKUP)].map(match => ({
    name: (match[1] ?? match[4])?.toLowerCase(),
    start: match.index,
    text: match[0],
  }))
  const charset = tags.findIndex(({ name, text }) => name === 'meta' && /charset/i.test(text))
  const next =
    tags
      .slice(charset + 1)
      .find(({ name }) => name && !/^(?:html|head|meta|title|base)$/.test(name))?.start ??
    html.length
  const headEnd = html.search(/<\/head\s*>/i)
  return headEnd >= 0 ? Math.min(headEnd, next) : next
}
