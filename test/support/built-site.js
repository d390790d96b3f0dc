// A built site for `apply`, and a check of the hashes in it that owes nothing to our own code.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join, posix, sep } from 'node:path'
import { face } from './css.js'
import { POPPINS, POPPINS_BOLD } from './fonts.js'
import { createProject, filesIn, writeFiles } from './project.js'

export const FACES =
  face('Brand', '../fonts/400.woff2') + face('Brand', '/fonts/700.woff2', 'font-weight: 700')
export const CSS = `${FACES}body { font-family: Brand, sans-serif }\n.last { color: teal }\n`
export const GOOGLE = 'https://fonts.googleapis.com/css2?family=Poppins:wght@400;700&display=swap'

export const link = (href, more = '') => `<link rel="stylesheet" href="${href}"${more}>`
export const page = (head, body = '<p>Text</p>') =>
  `<!doctype html><html><head><meta charset="utf-8">${head}</head><body>${body}</body></html>\n`

export const checksum = (algorithm, content, encoding = 'hex') =>
  createHash(algorithm).update(content).digest(encoding)
export const hash = (algorithm, content) => `${algorithm}-${checksum(algorithm, content, 'base64')}`

/** Every file's bytes, as text that a failed test can show. */
export function snapshotOf(folder) {
  const show = name => {
    const bytes = readFileSync(join(folder, name))
    return bytes.includes(0) ? checksum('sha1', bytes) : bytes.toString('latin1')
  }
  return Object.fromEntries(filesIn(folder).map(name => [name.replaceAll(sep, '/'), show(name)]))
}

export function createSite(files = {}) {
  const root = createProject()
  const folder = writeFiles(join(root, 'site'), {
    'fonts/400.woff2': POPPINS,
    'fonts/700.woff2': POPPINS_BOLD,
    'css/site.css': CSS,
    'index.html': page(link('/css/site.css')),
    ...files,
  })
  return {
    root,
    folder,
    write: more => writeFiles(folder, more),
    bytes: name => readFileSync(join(folder, name)),
    read: name => readFileSync(join(folder, name), 'utf8'),
    snapshot: (other = 'site') => snapshotOf(join(root, other)),
  }
}

/** What a browser would refuse or miss on a page, going by its links and the site's `_headers`. */
export function faultsOfPage(files, name) {
  const html = files[name]
  const faults = []
  for (const [tag, href] of html.matchAll(/<link[^>]* href="(?!https:)([^"]*)"[^>]*>/g)) {
    const css = files[posix.resolve('/', posix.dirname(name), href).slice(1)]
    const integrity = /integrity="([^"]*)"/.exec(tag)?.[1]
    if (css === undefined) faults.push(`${name}: ${href} is missing`)
    else if (integrity?.includes(hash('sha384', css)) === false) faults.push(`${name}: ${href}`)
  }
  for (const [, style] of files._headers ? html.matchAll(/<style>([^<]*)/g) : []) {
    if (!files._headers.includes(hash('sha256', style))) faults.push(`${name}: its style`)
  }
  return faults
}
