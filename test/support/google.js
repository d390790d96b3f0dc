// Answers as Google Fonts, Bunny Fonts and jsDelivr do, from the installed packages.
import { existsSync, readFileSync } from 'node:fs'

const PACKAGES = new URL('../../node_modules/@fontsource/', import.meta.url)
const SHEETS = ['400.css', '400-italic.css', '700.css']

export const isFontService = url =>
  /^(?:fonts\.(?:googleapis\.com|gstatic\.com|bunny\.net)|cdn\.jsdelivr\.net)$/.test(
    new URL(url).hostname,
  )

function rulesFor(family, packages) {
  const id = family.split(':')[0].toLowerCase().replaceAll(' ', '-')
  const sheets = SHEETS.map(name => new URL(`${id}/${name}`, packages)).filter(existsSync)
  const css = sheets.map(sheet => readFileSync(sheet, 'utf8')).join('')
  const source = `src: url(https://fonts.gstatic.com/${id}/$1) format('woff2');`
  const iconClass = `.${id}{font:24px/1 '${family}';display:inline-block;white-space:nowrap}`
  const faces = css.replace(/src: url\(\.\/([^)]+)\).*;/g, source)
  return id === 'material-icons' ? faces + iconClass : faces
}

export function answerAsFontService(url, packages = PACKAGES) {
  const { hostname, pathname, searchParams } = new URL(url)
  const headers = { 'access-control-allow-origin': '*' }
  if (hostname === 'cdn.jsdelivr.net') {
    const file = new URL(pathname.replace('/npm', '..').replace(/(?<=\w)@[^/]+/, ''), PACKAGES)
    if (!existsSync(file)) return { status: 404, headers, body: '' }
    const type = pathname.endsWith('.css') ? { 'content-type': 'text/css' } : {}
    return { status: 200, headers: { ...headers, ...type }, body: readFileSync(file) }
  }
  if (hostname === 'fonts.gstatic.com') {
    return { status: 200, headers, body: readFileSync(new URL(`.${pathname}`, packages)) }
  }
  const families = searchParams.getAll('family').flatMap(list => list.split('|'))
  const body = families.map(family => rulesFor(family, packages)).join('')
  return { status: body ? 200 : 400, headers: { ...headers, 'content-type': 'text/css' }, body }
}

/** A `fetch` that answers for the services, and leaves the rest to `other`. */
export function fetchWithFontServices(other, packages) {
  return async (input, init) => {
    const url = String(input.url ?? input)
    if (!isFontService(url)) return other(input, init)
    const { body, ...response } = answerAsFontService(url, packages)
    return new Response(body, response)
  }
}
