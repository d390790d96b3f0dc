import { posix } from 'node:path'

const FILE_URL = /(?<=["'=])[^"'\s=<>?#]+\.(?:css|m?js)(?=[?#"'\s>])/g

export function relativeTo(from: string, file: string): string {
  return posix.relative(posix.dirname(from), file)
}

/** What a page puts before the names of the site's scripts and stylesheets, if it has any. */
export function prefixUsedBy(html: string, names: string[]): string | undefined {
  const longestFirst = names.toSorted((a, b) => b.length - a.length)
  for (const url of html.match(FILE_URL) ?? []) {
    const name = longestFirst.find(candidate => `/${url}`.endsWith(`/${candidate}`))
    if (name) return url.slice(0, -name.length)
  }
}
