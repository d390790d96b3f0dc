// A site's pages do not fit in memory together, but few of them say anything new about fonts.
// Those few stand for the rest wherever the whole site has to be seen.
import type { Document } from '../../core/documents/document.ts'
import type { Page } from '../../scan/html/page.ts'
import { PAGES_FOR_TEXT } from '../../common/main-pages.ts'
import { digest } from '../../io/cache.ts'
import { isRemote } from '../../io/locate.ts'
import { findLinksInScriptElement } from '../../scan/css/links.ts'
import { readPage } from '../../scan/html/page.ts'

const MOST_PAGES = 300
const MOST_CHARACTERS = 16_000_000
const CONCERNS_FONTS = /font|--|@import|\dch\b/i
const NAMES_FAMILY = /font-?family|["']/i

function factsInCss(css: string, where: string): string[] {
  const statements = css.split(/[{}]|(?<!&\w+);/).filter(each => CONCERNS_FONTS.test(each))
  // Sizes and colours differ from page to page, and make no difference.
  const withoutNumbers = (text: string): string => text.replace(/#[\da-f]+|[\d.]+/gi, '0')
  return statements.map(each => where + (NAMES_FAMILY.test(each) ? each : withoutNumbers(each)))
}

/** The links are one fact, since it matters too that a page lacks one. */
function factsIn(html: string, page: Page): string[] {
  const inScripts = page.scripts.flatMap(({ code, src }) => findLinksInScriptElement(code, src))
  const links = [
    ...[...page.links, ...page.preloads].map(({ href, media }) => `${href.trim()} ${media}`),
    ...inScripts.map(({ url }) => url),
  ]
  const inBlocks = page.blocks.flatMap(({ start, end }) => factsInCss(html.slice(start, end), ''))
  const inAttributes = page.attributes.flatMap(({ name, start, end }) =>
    factsInCss(`${name}:${html.slice(start, end)}`, '='),
  )
  const imports = inBlocks.filter(fact => /@import/i.test(fact))
  const policies = page.policies.map(({ start, end }) =>
    html.slice(start, end).replace(/(?:sha\d+|nonce)-[\w+/=-]+/g, ''),
  )
  return [[...links.filter(isRemote), ...imports].join(), ...policies, ...inBlocks, ...inAttributes]
}

/** The first pages are kept whatever they say, as the fit reads their text. */
export async function samplePages(pages: Iterable<Document>): Promise<Document[]> {
  const known = new Set<string>()
  const sample: Document[] = []
  let size = 0
  for (const page of pages) {
    const facts = new Set(factsIn(page.text, await readPage(page.text)))
    const news = [...facts].map(digest).filter(fact => !known.has(fact))
    if (news.length === 0 && sample.length >= PAGES_FOR_TEXT) continue
    for (const fact of news) known.add(fact)
    size += page.text.length
    if (sample.push(page) >= MOST_PAGES || size >= MOST_CHARACTERS) break
  }
  return sample
}
