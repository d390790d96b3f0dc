// Everything that `apply` adds carries a mark, by which a later run finds it and takes it out.
// This is version 3 of the format, which adds checksums and replaced text to version 2.
// Released marks must be recognised for ever.
import type { Edit } from '../../common/edits.ts'
import type { Asset } from '../../io/assets.ts'
import { extname } from 'node:path'
import { moveEdits } from '../../common/edits.ts'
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
const REPLACED_CSS = /(\/\* steadyfont:was )((?:[^*]|\*\\)*)( \*\/)/dg
const REPLACED_HTML = /(<template data-steadyfont="">)[^]*?(<\/template>)/dg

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

function markAdded(added: string, isXml: boolean): string {
  // One bare ampersand, and a browser refuses the whole of an XML page.
  const text = isXml ? added.replace(/&(?!#?\w+;)/g, '\\26 ') : added
  if (text.startsWith('<')) return markElements(text, isXml)
  if (/^,\S+$/.test(text)) return text + AFTER_NAME.replaceAll(' ', '')
  return text.startsWith(',') ? text + AFTER_NAME : START + text + listOfFaces(text) + END
}

/** Replaced text stays where it is, switched off, so that undoing gives back its very bytes. */
function switchOff(source: string, at: number, end: number): Edit[] {
  const old = source.slice(at, end)
  if (old.startsWith('<')) {
    return [
      { at, text: '<template data-steadyfont="">' },
      { at: end, text: '</template>' },
    ]
  }
  // A backslash after each star keeps a comment in the old text from ending ours.
  const escapes = [...old.matchAll(/\*/g)].map(({ index }) => ({ at: at + index + 1, text: '\\' }))
  return [{ at, text: '/* steadyfont:was ' }, ...escapes, { at: end, text: ' */' }]
}

/** Whatever the edit, the result only inserts. */
export function withMarks({ at, end = at, text }: Edit, source: string, isXml: boolean): Edit[] {
  const added = text ? [{ at: end, text: markAdded(text, isXml) }] : []
  return end > at ? [...switchOff(source, at, end), ...added] : added
}

const removalAt = ([at, end]: [number, number]): Edit => ({ at, end, text: '' })

function switchOnCss(css: string): Edit[] {
  return [...css.matchAll(REPLACED_CSS)].flatMap(({ 2: old, indices }) => {
    const [, opening, [start], closing] = indices as [number, number][]
    const escapes = [...old.matchAll(/(?<=\*)\\/g)].map(removalOf)
    return [removalAt(opening), ...moveEdits(escapes, start), removalAt(closing)]
  })
}

export function switchOnHtml(html: string): Edit[] {
  const matches = [...html.matchAll(REPLACED_HTML)]
  return matches.flatMap(({ indices }) => [indices![1]!, indices![2]!].map(removalAt))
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
  return [...rules, ...names.filter(name => !isInRules(name)), ...switchOnCss(css)]
}

/** The second group of each is what the element holds. */
export function markedElements(html: string): RegExpExecArray[] {
  return [...html.matchAll(ELEMENT)]
}

/** A `<style>` whose checksum no longer holds may have an author's rules in it. */
export function isAsWritten({ 2: content, 3: checksum }: RegExpExecArray): boolean {
  return !checksum || checksum === checksumOf(content)
}
