// Which connection a request takes, and which ones a page opens ahead of need.
import { readPage } from '../../../scan/html/page.ts'

/** A CORS request to another origin goes without cookies, and so on a connection of its own. */
export function connectionFor(url: string, isCors: boolean, pageUrl: string): string {
  const { origin } = new URL(url)
  return isCors && origin !== new URL(pageUrl).origin ? `${origin} anonymous` : origin
}

type Hint = { href?: string; isCors: boolean }

function hintsInHeader(header: string): Hint[] {
  return [...header.matchAll(/<([^>]*)>([^<]*)/g)]
    .filter(([, , settings]) => /\bpreconnect\b/i.test(settings))
    .map(([, href, settings]) => ({ href, isCors: /\bcrossorigin\b/i.test(settings) }))
}

async function hintsInPage(html: string): Promise<Hint[]> {
  if (!/preconnect/i.test(html)) return []
  const { linkElements } = await readPage(html)
  return linkElements
    .filter(({ attributes }) => /\bpreconnect\b/i.test(attributes.rel ?? ''))
    .map(({ attributes }) => ({ href: attributes.href, isCors: 'crossorigin' in attributes }))
}

export async function preconnections(
  pageUrl: string,
  html: string,
  linkHeader: string = '',
): Promise<string[]> {
  const hints = [...hintsInHeader(linkHeader), ...(await hintsInPage(html))]
  return hints.flatMap(({ href, isCors }) =>
    href && URL.canParse(href, pageUrl)
      ? connectionFor(new URL(href, pageUrl).href, isCors, pageUrl)
      : [],
  )
}
