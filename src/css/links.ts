// Finds stylesheet URLs in text of any language, such as a script's string or a server's template.
import type { Link } from './stylesheet.ts'
import { STYLESHEET_EXTENSIONS } from '../common/file-kinds.ts'
import { parseFontServiceUrl } from './font-service.ts'

const REMOTE_URL = /(?<=["'`])(?:https?:)?\/\/[^"'`<>\n]+|(?<=[(=])(?:https?:)?\/\/[^"'`<>\s)]+/gi
const STYLESHEET_URL = /\.css(?:$|[?#])|\/css2?(?:\/|\?)/i
const TEMPLATE_SYNTAX = /\$\{|\{[{%]|var\(--/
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

/** The conditions of the tag or the object that a URL stands in. */
export function conditionsAround(text: string, start: number, end: number): string[] {
  const before = text.slice(Math.max(0, start - REACH), start).split(/<[a-z]|[{}]/i)
  const after = text.slice(end, end + REACH).split(/["'\s/]>|[{}]/)
  const around = `${before.at(-1)} ${after[0]}"`
  const media = MEDIA.exec(around)?.[2]
  // These are ways to load a stylesheet late, for every visitor.
  return media === 'print' || /onload/i.test(around) ? [] : mediaConditions(media)
}

export function isRemoteStylesheetUrl(url: string): boolean {
  if (!/^(?:https?:)?\/\//i.test(url) || TEMPLATE_SYNTAX.test(url)) return false
  return parseFontServiceUrl(url) !== undefined || STYLESHEET_URL.test(url)
}

export function findRemoteLinks(text: string): Link[] {
  return [...text.matchAll(REMOTE_URL)].flatMap(({ 0: written, index }) => {
    const url = written.replace(/&(?:amp|#0*38|#x26);/gi, '&').trim()
    if (!isRemoteStylesheetUrl(url)) return []
    return [{ url, conditions: conditionsAround(text, index, index + written.length) }]
  })
}

/** Everything that reads like the path of one of the site's own stylesheets. */
export function findStylesheetPaths(text: string): string[] {
  const paths = text.match(STYLESHEET_PATH) ?? []
  return paths.filter(path => !/^(?:\w+:)?\/\//.test(path))
}
