// The stylesheets that a script asks for: by URL, by `@import`, or through Web Font Loader.
import type { Link } from '../css/stylesheet.ts'
import type { Script } from './syntax/script.ts'
import type { Text } from './syntax/texts.ts'
import { parseFontServiceUrl } from '../css/font-service.ts'
import {
  conditionsAround,
  findLoaderLinks,
  findRemoteLinks,
  findStylesheetPaths,
  HOLE,
  remoteStylesheetUrl,
} from '../css/links.ts'
import { filledValue } from './fill.ts'
import { positionOf, UNKNOWN } from './syntax/texts.ts'
import { keyOf, propertyOf, unwrap } from './syntax/tree.ts'

export interface LinkInScript extends Link {
  at: number
  /** Its families are only known at run time. */
  isComputed?: boolean
}

const IMPORT = /@import\s*(?:url\(\s*(?:"[^"]*"|'[^']*'|[^)]*)\s*\)|"[^"]*"|'[^']*')[^;{}<\n]*/gi

function familiesOf(url: string): number | undefined {
  return parseFontServiceUrl(url)?.families.length
}

/** Gives the whole `@import` rules, and the text with those blanked. */
export function importsInCss(text: Text): { rules: string[]; rest: Text } {
  const rules: string[] = []
  const value = text.value.replace(IMPORT, rule => {
    if (rule.includes(UNKNOWN)) return rule
    rules.push(`${rule};`)
    return ' '.repeat(rule.length)
  })
  return { rules, rest: { ...text, value } }
}

function linksIn({ code }: Script, { value, node }: Text): Link[] {
  const url = remoteStylesheetUrl(value)
  const conditions = url ? conditionsAround(code, node.start + 1, node.end - 1) : []
  if (url) return [{ url, conditions, isWholeString: true }]
  const paths = findStylesheetPaths(` ${value.replaceAll(UNKNOWN, HOLE)} `)
  return [...findRemoteLinks(value), ...paths.map(path => ({ url: path, conditions: [] }))]
}

export function linksInText(script: Script, text: Text): LinkInScript[] {
  return linksIn(script, text).map(link => {
    const index = text.value.indexOf(link.url.split('&')[0].split(HOLE)[0])
    const at = positionOf(text, Math.max(0, index))
    return { ...link, at, isComputed: familiesOf(link.url) === 0 }
  })
}

export function loaderLinks(script: Script): LinkInScript[] {
  return script.nodes.flatMap(node => {
    if (node.type !== 'Property' || keyOf(node) !== 'google') return []
    const list = propertyOf(unwrap(node.value), 'families')
    if (!list) return []
    const items = list.type === 'ArrayExpression' ? list.elements.filter(item => !!item) : [list]
    const entries = items.map(item => filledValue(script, item))
    const known = entries.filter(entry => !entry.includes(UNKNOWN))
    const config = `google:{families:${JSON.stringify(known)}}`
    const links = known.length > 0 ? findLoaderLinks(config) : []
    const rest =
      known.length < entries.length ? [{ url: '', conditions: [], isComputed: true }] : []
    return [...links, ...rest].map(link => ({ ...link, at: list.start }))
  })
}

/** With no syntax tree, only a font service's URL is telling enough. */
export function linksInUnparsed(code: string): LinkInScript[] {
  const links = [...findRemoteLinks(code), ...findLoaderLinks(code)]
  return links
    .filter(({ url }) => familiesOf(url))
    .map(link => ({ ...link, at: Math.max(0, code.indexOf(link.url.split('&')[0])) }))
}
