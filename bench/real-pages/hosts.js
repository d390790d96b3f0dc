// Answers for Google Fonts and the CDNs that the templates link to, from the installed packages.
import { existsSync, readFileSync } from 'node:fs'
import { packageFile } from '../fonts.js'

/** Each leads from a URL to a package's name and a path in it. */
const CDNS = [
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

function googleRules(entry) {
  const [family, list] = entry.split(':')
  const id = family.toLowerCase().replaceAll(' ', '-')
  const files = stylesIn(list).map(style => packageFile(`@fontsource/${id}/${style}.css`))
  const faces = files.filter(existsSync).map(file => readFileSync(file, 'utf8'))
  const source = `src: url(https://fonts.gstatic.com/${id}/$1) format('woff2');`
  const css = faces.join('').replace(/src: url\(\.\/(.*?)\).*/g, source)
  const hasClass = css && id.startsWith('material-icons')
  return hasClass ? `${css}.${id}{font-family:'${family}';${ICON_STYLE}}` : css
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
export function contentAt(url) {
  const { host, searchParams } = new URL(url)
  if (host !== 'fonts.googleapis.com') return fileBehind(url) && readFileSync(fileBehind(url))
  const entries = searchParams.getAll('family').flatMap(value => value.split('|'))
  return entries.map(googleRules).join('') || undefined
}
