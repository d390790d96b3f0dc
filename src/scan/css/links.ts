// Finds stylesheet URLs in text of any language, such as a script's string or a server's template.
import type { Link } from './stylesheet.ts'
import { STYLESHEET_EXTENSIONS } from '../../common/file-kinds.ts'
import { parseFontServiceUrl } from './font-service.ts'

const REMOTE_URL = /(?<=["'`])(?:https?:)?\/\/[^"'`<>\n]+|(?<=[(=])(?:https?:)?\/\/[^"'`<>\s)]+/gi
const STYLESHEET_URL = /\.css(?:$|[?#])|\/css2?(?:\/|\?)/i
const TEMPLATE_SYNTAX = /\$\{|\{[{%]|var\(--/
const ADOBE_KIT = /^(?:https?:)?\/\/use\.typekit\.net\/\w+\.js$/
const SCRIPT_COMMENT = /^\s*\/\/.*|(?<![\w"'])\/\*[^]*?\*\//gm
// In a page's script, a whole tag is more often a sample or data than a request.
const QUOTED_TAG = /<link\b[^<>]*>/gi
const LOADER_FAMILIES = /\bgoogle["']?\s*:\s*\{[^{}]{0,200}?families["']?\s*:\s*\[([^\]]*)\]/g
const STYLESHEET_PATH = new RegExp(
  `(?<=["'\`(=\\s])[^"'\`()=<>\\s]{1,300}\\.(?:${STYLESHEET_EXTENSIONS})(?=[?#"'\`)>\\s])`,
  'gi',
)
const MEDIA = /\bmedia["']?\s*[=:]\s*(["'`])(.*?)\1/
// How far from a URL the rest of its tag or object is looked for.
const REACH = 400

/** Whether it can be put in a rule, or a `<style>` element, without breaking out of that. */
export function isSafeCondition(prelude: string): boolean {
  return /^@[\w\s(),:.=<>/*+-]+$/.test(prelude) && !/<\/|\/\*/.test(prelude)
}

/** Gives none for a query that always holds. */
export function mediaConditions(media: string = ''): string[] {
  const prelude = `@media ${media.trim()}`
  return /^(?:all)?$/.test(media.trim()) || !isSafeCondition(prelude) ? [] : [prelude]
}

/** The rest of the tag or the object that a URL stands in. */
export function surroundings(text: string, start: number, end: number): string {
  const before = text.slice(Math.max(0, start - REACH), start).split(/<[a-z]|[{}]/i)
  const after = text.slice(end, end + REACH).split(/["'\s/]>|[{}]/)
  return `${before.at(-1)} ${after[0]}"`
}

export function conditionsAround(text: string, start: number, end: number): string[] {
  const around = surroundings(text, start, end)
  const media = MEDIA.exec(around)?.[2]
  // These are ways to load a stylesheet late, for every visitor.
  return media === 'print' || /onload/i.test(around) ? [] : mediaConditions(media)
}

/** A service's URL whose query is worked out at run time loses it, and so names no family. */
export function remoteStylesheetUrl(text: string): string | undefined {
  if (!/^(?:https?:)?\/\//i.test(text)) return undefined
  const isService = parseFontServiceUrl(text) !== undefined
  if (TEMPLATE_SYNTAX.test(text)) return isService ? text.replace(/\?[^]*/, '?') : undefined
  return isService || STYLESHEET_URL.test(text) ? text : undefined
}

/** The Google fonts in a config of Web Font Loader, as the link that it will add. */
export function findLoaderLinks(code: string): Link[] {
  return [...code.matchAll(LOADER_FAMILIES)].map(([, list]) => {
    const entries = [...list.matchAll(/(["'`])(.+?)\1/g)].map(([, , entry]) => entry)
    const known = entries.filter(entry => !TEMPLATE_SYNTAX.test(entry))
    // A third part names subsets.
    const families = known.map(entry => entry.split(':').slice(0, 2).filter(Boolean).join(':'))
    const query = families.join('|').replaceAll(' ', '+')
    return { url: `https://fonts.googleapis.com/css?family=${query}`, conditions: [] }
  })
}

export function findRemoteLinks(text: string): Link[] {
  return [...text.matchAll(REMOTE_URL)].flatMap(({ 0: written, index }) => {
    const url = remoteStylesheetUrl(written.replace(/&(?:amp|#0*38|#x26);/gi, '&').trim())
    if (!url) return []
    return [{ url, conditions: conditionsAround(text, index, index + written.length) }]
  })
}

/** The fonts that a `<script>` in a page asks a service for. */
export function findLinksInScriptElement(code: string, src: string = ''): Link[] {
  // Adobe serves each kit both as a script and as a stylesheet.
  if (ADOBE_KIT.test(src)) return [{ url: src.replace(/js$/, 'css'), conditions: [] }]
  const live = code.replace(SCRIPT_COMMENT, '').replace(QUOTED_TAG, '')
  // A URL with escapes is in the page's data, which frameworks put in scripts too.
  const isRequest = ({ url }: Link): boolean =>
    parseFontServiceUrl(url) !== undefined && !url.includes('\\')
  return [...findRemoteLinks(live).filter(isRequest), ...findLoaderLinks(live)]
}

/** Stands in a path for what a script fills in, as in `/themes/${name}.css`. */
export const HOLE = '\0'

/** Everything that reads like the path of one of the site's own stylesheets. */
export function findStylesheetPaths(text: string): string[] {
  const paths = text.match(STYLESHEET_PATH) ?? []
  return paths.filter(path => !/^(?:\w+:)?\/\//.test(path))
}
