// Gives each page that Next has prerendered the preloads of its first screen, for its route's.
import type { Head } from '../../scan/html/head.ts'
import { readFileSync } from 'node:fs'
import { escapeRegExp } from '../../common/patterns.ts'
import { PAGE } from '../../common/file-kinds.ts'
import { Problem } from '../../common/problem.ts'
import { listFiles } from '../../io/files.ts'
import { writeWithCopies } from '../../io/write.ts'
import { printHead } from '../../scan/html/head.ts'

/** Takes stylesheets by their names in the build's folder. With no `html`, it is for the route. */
export type LinksByNames = (stylesheets?: string[], html?: string) => Head['links']

const STYLESHEET_NAME = /(?<=\/_next\/)static\/[^"?\s]+\.css/g
// The Pages Router counts the elements of its head, which all stand before this.
const FIRST_SCRIPT = /<(?:link|script)\b[^<>]*\/_next\/static\/[^"]*\.js\b/

/** The page's data for React names it too, and would have it fetched on hydration. */
function withoutPreload(html: string, href: string): string {
  const url = escapeRegExp(href)
  const link = new RegExp(`<link rel="preload"[^<>]* href="${url}"[^<>]*>`)
  const hint = new RegExp(String.raw`(?<=\\n)[\da-f]*:HL\[\\"${url}\\",[^\]]*\]\\n`)
  return html.replace(link, '').replace(hint, '')
}

/** A `<style>` in the head may name the font too, which fetches nothing early. */
function preloads(head: string, href: string): boolean {
  return head.includes(`href="${href}"`)
}

function withLinks(html: string, at: number, links: Head['links']): string {
  return html.slice(0, at) + printHead({ links, css: '' }) + html.slice(at)
}

function withOwnPreloads(html: string, linksFor: LinksByNames): string {
  const head = html.slice(0, html.indexOf('</head>') + 1)
  const at = head.search(FIRST_SCRIPT)
  if (at < 0) return html
  const stylesheets = [...new Set(head.match(STYLESHEET_NAME))]
  const own = linksFor(stylesheets, html)
  // Next 13 has its scripts in the body, and a font that is asked for before them holds them up.
  const late = html.includes('</body>') ? own.filter(each => each.fetchpriority === 'low') : []
  const early = own.filter(link => !late.includes(link))
  const ofRoute = linksFor(stylesheets).map(({ href }) => href)
  const needless = ofRoute.filter(href => !early.some(link => link.href === href))
  const isMissing = ({ href }: Head['links'][number]): boolean =>
    needless.includes(href) || !preloads(head, href)
  const page = needless.reduce(withoutPreload, withLinks(html, at, early.filter(isMissing)))
  return withLinks(page, page.lastIndexOf('</body>'), late.filter(isMissing))
}

export function preloadInPages(folder: string, linksFor: LinksByNames): void {
  for (const file of listFiles(folder).filter(name => PAGE.test(name))) {
    try {
      const html = readFileSync(file, 'utf8')
      const edited = withOwnPreloads(html, linksFor)
      if (edited !== html) writeWithCopies(file, Buffer.from(edited))
    } catch (error) {
      // A page whose styles cannot be read keeps the preloads of its route.
      if (!(error instanceof Problem)) throw error
    }
  }
}
