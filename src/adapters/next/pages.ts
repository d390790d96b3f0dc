// Gives each page that Next has prerendered the preloads of its first screen, beside its route's.
import type { RouteLinks } from '../../core/drivers/routes.ts'
import type { Head } from '../../scan/html/head.ts'
import { readFileSync } from 'node:fs'
import { PAGE } from '../../common/file-kinds.ts'
import { Problem } from '../../common/problem.ts'
import { listFiles } from '../../io/files.ts'
import { writeWithCopies } from '../../io/write.ts'
import { printHead } from '../../scan/html/head.ts'

const STYLESHEET_NAME = /(?<=\/_next\/)static\/[^"?\s]+\.css/g
// The Pages Router counts the elements of its head, which all stand before this.
const FIRST_SCRIPT = /<(?:link|script)\b[^<>]*\/_next\/static\/[^"]*\.js\b/

function linksOf(html: string, stylesheets: string[], linksFor: RouteLinks): Head['links'] {
  try {
    return linksFor(stylesheets, html)
  } catch (error) {
    // A page whose styles cannot be read keeps the preloads of its route.
    if (error instanceof Problem) return []
    throw error
  }
}

/** `linksFor` takes stylesheets by their names in the build's folder. */
export function preloadInPages(folder: string, linksFor: RouteLinks): void {
  for (const file of listFiles(folder).filter(name => PAGE.test(name))) {
    const html = readFileSync(file, 'utf8')
    const head = html.slice(0, html.indexOf('</head>') + 1)
    const at = head.search(FIRST_SCRIPT)
    if (at < 0) continue
    const stylesheets = [...new Set(head.match(STYLESHEET_NAME))]
    const links = linksOf(html, stylesheets, linksFor).filter(({ href }) => !head.includes(href))
    if (links.length === 0) continue
    const edited = html.slice(0, at) + printHead({ links, css: '' }) + html.slice(at)
    writeWithCopies(file, Buffer.from(edited))
  }
}
