// Version 1 of the format had no marks. Its edits are known by their exact form, which no author
// would write by hand, and which nothing else that we print now has.
import type { Edit } from '../../common/edits.ts'
import { applyEdits } from '../../common/edits.ts'
import { familyNameOf, readTokens } from '../../scan/css/tokens.ts'
import { unescapeHtml } from '../../scan/html/escape.ts'
import { removalOf } from './marks.ts'

const STRING = String.raw`"(?:\\.|[^"\\\n])*"`
const NAME = String.raw`"(?:\\.|[^"\\\n])* override"`
const SHARE = String.raw`:[\d.]+%`
const FACE = [
  String.raw`@font-face\{font-family:(${NAME});`,
  String.raw`src:(?:(?:local\(${STRING}\),?)+|url\(data:[^()]*\));font-weight:[\d. ]+;`,
  String.raw`(?:font-(?:style|stretch|display):[^;{}]+;)*unicode-range:[U+\dA-F,-]*`,
  `(?:;size-adjust${SHARE};ascent-override${SHARE};descent-override${SHARE};`,
  String.raw`line-gap-override${SHARE})?\}`,
].join('')
const FOR_WEBKIT = String.raw`@supports \(-webkit-nbsp-mode:space\)\{${FACE}\}`
const RULE = new RegExp(String.raw`\r?\n(?:${FACE}|${FOR_WEBKIT})`, 'g')
const ANY_FACE = new RegExp(String.raw`@font-face\{font-family:(${NAME})`, 'g')
const CONDITION = /\r?\n@(?:media|supports)[^{}\n]*\{$/
// `steadyfont css` prints this before rules that are for an author to paste.
const STACK_COMMENT = /\/\* font-family: [^\n]*\*\/$/
const NAME_IN_STACK = new RegExp(`, (${NAME}|&quot;(?:(?!&quot;)[^"\\n])* override&quot;)`, 'g')
const LINK =
  /<link rel="stylesheet" href="[^"]*?(steadyfont-[\da-f]{10}\.css)"(?: nonce="[^"]*")?>/g
const SCRIPT =
  /<(script)(?: nonce="[^"]*")?>(for\(const f of document\.fonts\)if\(\/\^"\?\(\.\+ override\)"\?\$\/i\.test\(f\.family\)\)f\.load\(\)\.catch\(\(\)=>\{\}\))<\/script>/g
const LOOK_BACK = 1000

export const UNMARKED_FILE: RegExp = /^steadyfont-[\da-f]{10}\.css$/

const before = (text: string, at: number): string => text.slice(Math.max(0, at - LOOK_BACK), at)
const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '')

/** The family that an override's name, in its quotes, stands for. */
function familyIn(name: string): string {
  return letters(familyNameOf(readTokens(name)) ?? '').slice(0, -'override'.length)
}

/** Joins neighbours, and takes in the `@media` and `@supports` blocks that hold nothing else. */
function wholeRuns(css: string, rules: Edit[]): Edit[] {
  const runs: Edit[] = []
  for (const rule of rules) {
    let { at, end = at } = rule
    for (;;) {
      if (runs.at(-1)?.end === at) at = runs.pop()!.at
      const condition = css[end] === '}' && CONDITION.exec(before(css, at))?.[0]
      if (!condition) break
      at -= condition.length
      end++
    }
    runs.push({ at, end, text: '' })
  }
  return runs.filter(({ at }) => !STACK_COMMENT.test(before(css, at)))
}

/** An override that has a face of any other form here is the plugin's, or the author's. */
export function unmarkedRules(css: string): { removals: Edit[]; families: string[] } {
  const matches = [...css.matchAll(RULE)]
  if (matches.length === 0) return { removals: [], families: [] }
  const rest = applyEdits(css, wholeRuns(css, matches.map(removalOf)))
  const others = new Set(Array.from(rest.matchAll(ANY_FACE), ([, name]) => name))
  const nameOf = (match: RegExpExecArray): string => match[1] ?? match[2]
  const own = matches.filter(match => !others.has(nameOf(match)))
  const names = new Set(own.map(nameOf))
  return { removals: wholeRuns(css, own.map(removalOf)), families: [...names].map(familyIn) }
}

/** Only directly after its family, and only for the `families` whose faces are ours too. */
export function unmarkedNames(css: string, families: Set<string>): Edit[] {
  const own = [...css.matchAll(NAME_IN_STACK)].filter(({ 1: name, index }) => {
    const family = familyIn(name.startsWith('&') ? unescapeHtml(name) : name)
    return families.has(family) && letters(unescapeHtml(before(css, index))).endsWith(family)
  })
  return own.map(removalOf)
}

/** `files` are the stylesheets that version 1 added. An author gives a script a line of its own. */
export function unmarkedElements(html: string, files: Set<string>): RegExpExecArray[] {
  const links = [...html.matchAll(LINK)].filter(([, name]) => files.has(name))
  const hasOwnLine = ({ index, 0: tag }: RegExpExecArray): boolean =>
    /\n[ \t]*$/.test(before(html, index)) && /\s/.test(html[index + tag.length] ?? '\n')
  return [...links, ...[...html.matchAll(SCRIPT)].filter(match => !hasOwnLine(match))]
}
