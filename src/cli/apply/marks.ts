// Everything that `apply` adds carries a mark, by which a later run finds it and takes it out.
// This is version 3 of the format, which adds checksums to version 2.
// Released marks must be recognised for ever.
import type { Edit } from '../../common/edits.ts'
import type { Asset } from '../../io/assets.ts'
import { extname } from 'node:path'
import { digest } from '../../io/cache.ts'
import { checksumOf, listOfFaces, withoutOwnFaces } from './own-faces.ts'

const START = '/* steadyfont:start */'
const END = '/* steadyfont:end */'
const AFTER_NAME = '/* steadyfont */'

// A formatter may have changed the spaces and the quotes since.
const RULES =
  /\/\*\s*steadyfont:start\s*\*\/((?:(?!steadyfont:start)[^])*?)\/\*\s*steadyfont:end\s*\*\//g
const NAME =
  /,\s*(["']|&quot;|&#39;)(?:\\.|(?!\1)[^\\\n]){1,400} override\1\s*\/\*\s*steadyfont\s*\*\//g
// In an attribute with no quotes.
const BARE_NAME = /,[\w\\]{1,999}\\000020override\/\*steadyfont\*\//g
const OWN_IMPORT = /;?\s*@import url\([^()]*steadyfont-apply-[^()]*\)/g
const EMPTY_BLOCK = /\s*@(?:media|supports)[^{}]*\{\s*\}/g
const ELEMENT =
  /<link(?=[^<>]*[\s"']data-steadyfont\b)\s[^<>]*>|<(style|script)(?=[^<>]*[\s"']data-steadyfont\b)\s[^<>]*>([^<]*)<\/\1>(?:\s*<!--\s*steadyfont:(\w+)\s*-->)?/g

export const ANY_MARK: RegExp = /\/\*\s*steadyfont:(?:start|end)\s*\*\//
export const OWN_FILE: RegExp = /^steadyfont-apply-[\da-f]{10}\.\w+$/

export function isElement({ text }: Edit): boolean {
  return text.startsWith('<')
}

function markElements(html: string, isXml: boolean): string {
  const marked = html
    .replace(/<(?:link|style|script)\b/g, '$& data-steadyfont=""')
    .replace(/>([^<]*)<\/style>/g, (all, css) => `${all}<!--steadyfont:${checksumOf(css)}-->`)
  return isXml ? marked.replace(/(<link[^>]*)>/g, '$1/>') : marked
}

export function withMark(edit: Edit, isXml: boolean): Edit {
  const { at } = edit
  // One bare ampersand, and a browser refuses the whole of an XML page.
  const text = isXml ? edit.text.replace(/&(?!#?\w+;)/g, '\\26 ') : edit.text
  if (isElement(edit)) return { at, text: markElements(text, isXml) }
  if (/^,\S+$/.test(text)) return { at, text: text + AFTER_NAME.replaceAll(' ', '') }
  return {
    at,
    text: text.startsWith(',') ? text + AFTER_NAME : START + text + listOfFaces(text) + END,
  }
}

/** It differs from the plugin's, whose files `apply` must never remove. */
export function ownFileName({ name, bytes }: Asset): string {
  return `steadyfont-apply-${digest(bytes).slice(0, 10)}${extname(name)}`
}

/** What an author has since written between the marks. */
function othersAmong(rules: string): string {
  let rest = withoutOwnFaces(rules).replace(OWN_IMPORT, '').replace(NAME, '')
  for (let before = ''; before !== rest;) {
    before = rest
    rest = rest.replace(EMPTY_BLOCK, '')
  }
  return /^[\s;]*$/.test(rest) ? '' : rest
}

export function removalOf({ index, 0: text }: RegExpExecArray): Edit {
  return { at: index, end: index + text.length, text: '' }
}

export function markedCss(css: string): Edit[] {
  const rules = [...css.matchAll(RULES)].map(match => {
    return { ...removalOf(match), text: othersAmong(match[1]) }
  })
  const isInRules = ({ at }: Edit): boolean => rules.some(r => r.at <= at && at < r.end!)
  const names = [...css.matchAll(NAME), ...css.matchAll(BARE_NAME)].map(removalOf)
  return [...rules, ...names.filter(name => !isInRules(name))]
}

/** The second group of each is what the element holds. */
export function markedElements(html: string): RegExpExecArray[] {
  return [...html.matchAll(ELEMENT)]
}

/** A `<style>` whose checksum no longer holds may have an author's rules in it. */
export function isAsWritten({ 2: content, 3: checksum }: RegExpExecArray): boolean {
  return !checksum || checksum === checksumOf(content)
}
