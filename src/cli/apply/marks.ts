// Everything that `apply` adds carries a mark, by which a later run finds it and takes it out.
// This is version 3 of the format, which adds checksums and replaced text to version 2.
// Released marks must be recognised for ever.
import type { Edit } from '../../common/edits.ts'
import type { Asset } from '../../io/assets.ts'
import { extname } from 'node:path'
import { remember } from '../../common/collections.ts'
import { moveEdits } from '../../common/edits.ts'
import { OPTIMIZED_FONT } from '../../common/file-kinds.ts'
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
// The new link has another mark than an added one, so that it goes only if the old one comes back.
const REPLACED_HTML =
  /(<!--steadyfont:was )((?:[^-]|-\\)*)( -->(?:\s*<link(?=[^<>]*\sdata-replaced-by="steadyfont")[^<>]*>)?)/dg
const TEXT_CHECKSUM = /\/\*\s*steadyfont:text (\w+)\s*\*\/\s*$/
// Printable ASCII from a letter to a letter, with no star or hyphen, after which a backslash goes.
const RUN_OF_LETTERS = /[a-z](?:[ -)+,.-~]*[a-z])?/gi

export const ANY_MARK: RegExp = /\/\*\s*steadyfont:(?:start|end)\s*\*\//
export const OWN_FILE: RegExp = /^steadyfont-apply-(?:whole-|cut-)?[\da-f]{10}\.\w+$/

const hashes = new WeakMap<Uint8Array, string>()

export function isElement({ text }: Edit): boolean {
  return text.startsWith('<')
}

function markElements(html: string, isXml: boolean, isReplacement: boolean): string {
  const mark = isReplacement ? 'data-replaced-by="steadyfont"' : 'data-steadyfont=""'
  const marked = html
    .replace(/<(?:link|style|script)\b/g, `$& ${mark}`)
    .replace(/>([^<]*)<\/style>/g, (all, css) => `${all}<!--steadyfont:${checksumOf(css)}-->`)
  return isXml ? marked.replace(/(<link[^>]*)>/g, '$1/>') : marked
}

function markCss(css: string): string {
  const listed = css + listOfFaces(css)
  const isOnlyFaces = othersAmong(listed) === ''
  return START + (isOnlyFaces ? listed : `${css}/* steadyfont:text ${checksumOf(css)} */`) + END
}

function markAdded(added: string, isXml: boolean, isReplacement: boolean): string {
  // One bare ampersand, and a browser refuses the whole of an XML page.
  const text = isXml ? added.replace(/&(?!#?\w+;)/g, '\\26 ') : added
  if (text.startsWith('<')) return markElements(text, isXml, isReplacement)
  if (/^,\S+$/.test(text)) return text + AFTER_NAME.replaceAll(' ', '')
  return text.startsWith(',') ? text + AFTER_NAME : markCss(text)
}

/** ROT13, which is its own inverse, and leaves every character in its place. */
function rotations(text: string): Edit[] {
  function rotate(letter: string): string {
    const first = letter < 'a' ? 0x41 : 0x61
    return String.fromCharCode(first + ((letter.charCodeAt(0) - first + 13) % 26))
  }
  return Array.from(text.matchAll(RUN_OF_LETTERS), run => {
    return { ...removalOf(run), text: run[0].replace(/[a-z]/gi, rotate) }
  })
}

/**
 * Replaced text stays where it is, in a comment, so that undoing gives back its very bytes. Its
 * letters are rotated, so that no search of the site finds a host that it no longer uses.
 */
function switchOff(source: string, at: number, end: number): Edit[] {
  const old = source.slice(at, end)
  const [opening, sign, closing] = old.startsWith('<')
    ? ['<!--', /-/g, '-->']
    : ['/* ', /\*/g, '*/']
  // A backslash after each sign keeps the old text from ending our comment.
  const escapes = Array.from(old.matchAll(sign), ({ index }) => ({ at: index + 1, text: '\\' }))
  const inside = moveEdits([...escapes, ...rotations(old)], at)
  return [{ at, text: `${opening}steadyfont:was ` }, ...inside, { at: end, text: ` ${closing}` }]
}

/** Whatever the edit, the result moves no old character but by inserting. */
export function withMarks({ at, end = at, text }: Edit, source: string, isXml: boolean): Edit[] {
  const added = text ? [{ at: end, text: markAdded(text, isXml, end > at) }] : []
  return end > at ? [...switchOff(source, at, end), ...added] : added
}

const removalAt = ([at, end]: [number, number]): Edit => ({ at, end, text: '' })

function switchOn({ 2: old, indices }: RegExpExecArray, escape: RegExp): Edit[] {
  const [, opening, [start], closing] = indices as [number, number][]
  const escapes = [...old.matchAll(escape)].map(removalOf)
  // A run is found in the text that has its escapes, which hold no letter to end one.
  const inside = moveEdits([...escapes, ...rotations(old)], start)
  return [removalAt(opening), ...inside, removalAt(closing)]
}

export function switchOnHtml(html: string): Edit[] {
  return [...html.matchAll(REPLACED_HTML)].flatMap(match => switchOn(match, /(?<=-)\\/g))
}

/** Whether undoing has found something of the author's between a pair of marks, and kept that. */
export function keepsOthers({ at, end, text }: Edit): boolean {
  return text !== '' && text.length !== end! - at
}

/** It differs from the plugin's, whose files `apply` must never remove. */
export function ownFileName({ name, bytes }: Asset): string {
  const role = OPTIMIZED_FONT.exec(name)?.[1]
  // Each page asks again for each file that its stylesheets name.
  const hash = remember(hashes, bytes, () => digest(bytes).slice(0, 10))
  return `steadyfont-apply-${role ? `${role}-` : ''}${hash}${extname(name)}`
}

/** What an author has since written between the marks. */
function othersAmong(rules: string): string {
  const text = rules.replace(TEXT_CHECKSUM, '')
  if (text !== rules) return TEXT_CHECKSUM.exec(rules)![1] === checksumOf(text) ? '' : text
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
  // Where the author has changed the new text, the old must not come back beside it.
  const changed = new Set(rules.filter(keepsOthers).map(({ at }) => at))
  const replaced = [...css.matchAll(REPLACED_CSS)].filter(
    each => !changed.has(removalOf(each).end!),
  )
  const restored = replaced.flatMap(match => switchOn(match, /(?<=\*)\\/g))
  return [...rules, ...names.filter(name => !isInRules(name)), ...restored]
}

/** The second group of each is what the element holds. */
export function markedElements(html: string): RegExpExecArray[] {
  return [...html.matchAll(ELEMENT)]
}

/** A `<style>` whose checksum no longer holds may have an author's rules in it. */
export function isAsWritten({ 2: content, 3: checksum }: RegExpExecArray): boolean {
  return !checksum || checksum === checksumOf(content)
}
