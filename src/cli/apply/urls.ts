// Which of a site's files a URL means, and how a document must write the URL of one that we add.
import type { Origin } from '../../io/locate.ts'
import type { BuiltSite } from './site.ts'
import { join } from 'node:path'
import { isFile } from '../../io/files.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { unescapeHtml } from '../../scan/html/escape.ts'

interface Urls {
  origin: Origin
  /** Put before the name of a file at the top. There is none if no URL is sure to lead there. */
  prefix: string | undefined
}

// Stands for wherever the site is served.
const HERE = 'site.invalid'
const COMMENT = /<!--[^]*?(?:-->|$)/g
const BASE = /<base\s(?:[^<>]*?\s)?href\s*=\s*["']?([^"'\s>]*)/i
const RESOURCE = /<(?:link|script)\s(?:[^<>]*?\s)?(?:href|src)\s*=\s*["']?([^"'\s>]+)/gi
const NAMES_ITSELF = /<(?:link|meta)\s[^<>]*?(?:canonical|og:url)[^<>]*>|<loc>[^<]*|^Sitemap:.*/im
const TELLS_HOST = /^(?:CNAME|robots\.txt|sitemap[\w-]*\.xml)$/
// No other host has a different file under a name that holds a hash of the content.
const HASHED_NAME = /[.-](?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{8,}\.[^/]+$/i

/** Site generators link to the site's own files by their full URLs. */
export function ownHostsOf({ files, documents, read }: BuiltSite): Set<string> {
  const hosts = new Set([HERE])
  for (const name of files.keys()) {
    if (!TELLS_HOST.test(name) && documents.get(name) !== 'page') continue
    const text = read(name).toString('latin1')
    const naming = name === 'CNAME' ? `//${text.trim()}` : NAMES_ITSELF.exec(text)?.[0]
    const host = URL.parse(`https:${/\/\/[^/"'\s>]+/.exec(naming ?? '')?.[0] ?? ''}`)?.host
    if (host) hosts.add(host)
  }
  return hosts
}

/** The site may be served under any path, so the longest end of `path` that is a file wins. */
function fileAt(path: string, { root, files }: BuiltSite): string | undefined {
  const steps = path.split('/').slice(1)
  const ends = steps.map((_, index) => steps.slice(index).join('/'))
  const isExact = !steps.includes('..') && (files.has(ends[0]) || isFile(join(root, path)))
  return isExact ? ends[0] : ends.find(name => files.has(name))
}

export function urlsIn(name: string, text: string, site: BuiltSite, hosts: Set<string>): Urls {
  const markup = site.documents.get(name) === 'page' ? text.replace(COMMENT, '') : ''
  const writtenBase = unescapeHtml(BASE.exec(markup)?.[1] ?? '')
  const address = new URL(`https://${HERE}/${name.split('/').map(encodeURIComponent).join('/')}`)
  const base = URL.parse(writtenBase, address.href) ?? address
  const isFixed = (url: string): boolean => /^(?:\/|https?:)/i.test(url)

  function find(written: string): { url: URL; name: string } | undefined {
    const url = URL.parse(written, base.href)
    const mayBeOwn = url && (hosts.has(url.host) || HASHED_NAME.test(url.pathname))
    const name = mayBeOwn && fileAt(pathOfUrl(url.pathname), site)
    return name ? { url, name } : undefined
  }

  // A page that names its files from the top, as a 404 page must, may be served at any path.
  function findPrefix(): string | undefined {
    if (!hosts.has(base.host)) return undefined
    for (const [, written] of markup.matchAll(RESOURCE)) {
      const isTelling =
        /\.(?:css|m?js)(?:$|[?#])/.test(written) && [written, writtenBase].some(isFixed)
      const found = isTelling ? find(written) : undefined
      if (!found || !hosts.has(found.url.host)) continue
      const steps = found.url.pathname.split('/').slice(0, -found.name.split('/').length)
      return ['', ...steps.filter(Boolean), ''].join('/')
    }
    if (isFixed(writtenBase)) return base.pathname === '/' ? '/' : undefined
    return '../'.repeat(base.pathname.split('/').length - 2)
  }

  const origin: Origin = {
    file: join(site.root, name),
    restoreUrl: url => (hosts.has(base.host) ? undefined : URL.parse(url, base.href)?.href),
    locate(url) {
      const found = find(url)
      return found && { file: join(site.root, found.name) }
    },
  }
  return { origin, prefix: findPrefix() }
}
