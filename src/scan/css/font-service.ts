import type { Range } from '../../common/ranges.ts'
import { parseWeight } from './font-face.ts'

export interface RequestedVariant {
  weight: Range
  italic: boolean
  /** Axes other than `wght` and `ital`. */
  axes: Record<string, Range>
}

export interface FontRequest {
  families: { family: string; variants: RequestedVariant[] }[]
  /** The only characters that the fonts will hold. */
  text?: string
  display?: string
}

const SERVICE = /^(?:https?:)?\/\/fonts\.(?:googleapis\.(?:com|cn)|bunny\.net)\/(?:css2?|icon)\?/i
const RENTING_SERVICE =
  /^(?:https?:)?\/\/(?:[\w-]+\.)*(?:typekit\.(?:net|com)|fonts\.(?:net|com)|(?:typography|typenetwork|webtype|fontstand)\.com)\//i
// They hand out open fonts and npm's packages, which anyone may serve.
const OPEN_HOSTS = [
  String.raw`fonts\.(?:googleapis|gstatic)\.(?:com|cn)|fonts\.bunny\.net`,
  String.raw`\w+\.jsdelivr\.net|unpkg\.com|esm\.sh|cdnjs\.cloudflare\.com|\w+\.bootstrapcdn\.com`,
  String.raw`use\.fontawesome\.com(?=/releases/)`,
]
const OPEN_HOST = new RegExp(`^(?:https?:)?//(?:${OPEN_HOSTS.join('|')})/`, 'i')
const REGULAR: RequestedVariant = { weight: [400, 400], italic: false, axes: {} }

function parseSpan(text: string): Range {
  const [first, last = first] = text.split('..').map(Number)
  return [first, last]
}

/** Version 2 of the API: `ital,wght@0,400;1,300..700`. */
function parseTuples(spec: string): RequestedVariant[] {
  const [tags, tuples] = spec.split('@')
  return tuples.split(';').flatMap(tuple => {
    const values = tuple.split(',')
    const spans = tags.split(',').map((tag, at) => [tag, parseSpan(values[at] ?? '')] as const)
    const { wght = REGULAR.weight, ital = [0, 0], ...axes } = Object.fromEntries(spans)
    const weight = parseWeight(wght.join(' '))
    return weight ? [...new Set(ital)].map(italic => ({ weight, italic: italic === 1, axes })) : []
  })
}

/** Version 1: `400,700i,bolditalic,b`. */
function parseStyleList(spec: string): RequestedVariant[] {
  const styles = spec.toLowerCase().split(',')
  return styles.map(style => {
    const named = /^\d+/.exec(style)?.[0] ?? (style.startsWith('b') ? 'bold' : 'normal')
    const weight = parseWeight(named) ?? REGULAR.weight
    return { weight, italic: /(?:i|italic)$/.test(style), axes: {} }
  })
}

/** Reads a stylesheet URL of Google Fonts or Bunny Fonts. Gives nothing for any other URL. */
export function parseFontServiceUrl(url: string): FontRequest | undefined {
  if (!SERVICE.test(url.trim())) return undefined
  const query = new URL(url, 'https://localhost').searchParams
  const families = query
    .getAll('family')
    .flatMap(list => list.split('|'))
    .filter(Boolean)
    .map(entry => {
      const [name, spec] = entry.split(':')
      // Bunny takes "work-sans" and serves "Work Sans".
      const family = /^[a-z\d-]+$/.test(name)
        ? name.replaceAll('-', ' ').replace(/\b[a-z]/g, letter => letter.toUpperCase())
        : name.trim()
      if (!spec) return { family, variants: [REGULAR] }
      return { family, variants: spec.includes('@') ? parseTuples(spec) : parseStyleList(spec) }
    })
  const [text, display] = ['text', 'display'].map(name => query.get(name) ?? undefined)
  return { families, text, display }
}

/** Whether a font's URL is that of a service whose licence covers its own hosting only. */
export function isRented(url: string): boolean {
  return RENTING_SERVICE.test(url)
}

export function mayBeSelfHosted(url: string): boolean {
  return OPEN_HOST.test(url.trim())
}
