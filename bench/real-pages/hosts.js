// Answers for Google Fonts and the CDNs that the templates link to, from the installed packages.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { packageFile } from '../fonts.js'

/** Each leads from a URL to a package's name and a path in it. */
const CDNS = [
  [/^fonts\.gstatic\.com\/variable\//, '@fontsource-variable/'],
  [/^fonts\.gstatic\.com\//, '@fontsource/'],
  [/^cdn\.jsdelivr\.net\/npm\/([\w-]+)@[^/]+/, '$1'],
  [/^(?:cdnjs\.cloudflare\.com\/ajax\/libs|maxcdn\.bootstrapcdn\.com)\/([\w-]+)\/[^/]+/, '$1'],
  [/^stackpath\.bootstrapcdn\.com\/bootstrap\/4\.3\.1/, 'bootstrap4/dist'],
  [/^code\.ionicframework\.com\/ionicons\/[^/]+/, 'ionicons'],
  [/^use\.fontawesome\.com\/releases\/v5[^/]+/, '@fortawesome/fontawesome-free'],
]
const ICON_STYLE =
  'font-weight:normal;font-style:normal;font-size:24px;line-height:1;letter-spacing:normal;' +
  'text-transform:none;display:inline-block;white-space:nowrap'

/** Fontsource's names for the styles in `400,700i` or `ital,wght@0,400;1,700`. */
function stylesIn(list = '400') {
  const styles = list.includes('@') ? list.split('@')[1].split(';') : list.split(',')
  return styles.map(style => {
    const weight = /\d00/.exec(style)?.[0] ?? '400'
    return /^1,|i/.test(style) ? `${weight}-italic` : weight
  })
}

/** Google cuts a font by `unicode-range` only for browsers. Other clients get one file a style. */
const sheetFor = (style, isBrowser) => (isBrowser ? `${style}.css` : `latin-${style}.css`)

/** For a range, such as `ital,opsz,wght@0,14..32,100..900`. Fontsource names a file by its axis. */
function variableSheets(list) {
  const [axes, values] = list.split('@')
  const axis = axes.split(',').find(name => !['ital', 'wght'].includes(name)) ?? 'wght'
  const isItalic = style => axes.startsWith('ital') && style.startsWith('1,')
  return values.split(';').map(style => (isItalic(style) ? `${axis}-italic.css` : `${axis}.css`))
}

function googleRules(entry, { display, isBrowser }) {
  const [family, list] = entry.split(':')
  const id = family.toLowerCase().replaceAll(' ', '-')
  const isVariable = list?.includes('..')
  const fileOf = sheet => packageFile(`@fontsource${isVariable ? '-variable' : ''}/${id}/${sheet}`)
  const sheets = isVariable
    ? variableSheets(list).filter(sheet => existsSync(fileOf(sheet)))
    : stylesIn(list)
        .filter(style => existsSync(fileOf(`${style}.css`)))
        .map(style => sheetFor(style, isBrowser))
  const folder = isVariable ? `variable/${id}` : id
  const source = `src: url(https://fonts.gstatic.com/${folder}/$1) format('woff2');`
  const css = sheets
    .map(sheet => readFileSync(fileOf(sheet), 'utf8'))
    .join('')
    .replace(/src: url\(\.\/(.*?)\).*/g, source)
    .replaceAll(`${family} Variable`, family)
    // Google names the subset above each face, and states a `font-display` only when asked to.
    .replace(new RegExp(`/\\* ${id}-(.*?)-\\w+-\\w+ ?\\*/`, 'g'), '/* $1 */')
    .replace(/ *font-display:.*\n/g, display ? `  font-display: ${display};\n` : '')
  const hasClass = css && id.startsWith('material-icons')
  return hasClass ? `${css}.${id}{font-family:'${family}';${ICON_STYLE}}` : css
}

export function fontsourceMetadata(id) {
  return JSON.parse(readFileSync(packageFile(`@fontsource/${id}/metadata.json`), 'utf8'))
}

/** Google's list of its families, as far as unifont reads it. */
function googleCatalogue() {
  const familyMetadataList = readdirSync(packageFile('@fontsource')).map(id => {
    const { family, fontName, subsets, weights, styles } = fontsourceMetadata(id)
    const suffixes = styles.map(style => (style === 'italic' ? 'i' : ''))
    const fonts = weights.flatMap(weight => suffixes.map(suffix => [weight + suffix, {}]))
    return { family: family ?? fontName, subsets, axes: [], fonts: Object.fromEntries(fonts) }
  })
  return JSON.stringify({ familyMetadataList })
}

export function fileBehind(url) {
  const { host, pathname } = new URL(url)
  const [pattern, name] = CDNS.find(([start]) => start.test(host + pathname)) ?? []
  if (!pattern) return undefined
  const file = packageFile((host + pathname).replace(pattern, name))
  // cdnjs minifies what a package ships only in full.
  return [file, file.replace('.min.', '.')].find(existsSync)
}

/** Gives nothing for a URL that it cannot answer. */
export function contentAt(url, { isBrowser = true } = {}) {
  const { host, pathname, searchParams } = new URL(url)
  if (host + pathname === 'fonts.google.com/metadata/fonts') return googleCatalogue()
  if (host !== 'fonts.googleapis.com') return fileBehind(url) && readFileSync(fileBehind(url))
  const entries = searchParams.getAll('family').flatMap(value => value.split('|'))
  const request = { display: searchParams.get('display'), isBrowser }
  return entries.map(entry => googleRules(entry, request)).join('') || undefined
}

const TYPES = {
  css: 'text/css',
  html: 'text/html',
  js: 'text/javascript',
  mjs: 'text/javascript',
  json: 'application/json',
  svg: 'image/svg+xml',
  otf: 'font/otf',
  ttf: 'font/ttf',
  woff: 'font/woff',
  woff2: 'font/woff2',
}

export function typeAt(url) {
  const { host, pathname } = new URL(url)
  if (host === 'fonts.googleapis.com') return TYPES.css
  return TYPES[pathname.split('.').at(-1)] ?? 'application/octet-stream'
}
