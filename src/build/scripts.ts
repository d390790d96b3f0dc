// Edits the stacks in a site's own scripts, and the stylesheets that are carried in scripts.
import type { Insertion } from '../common/insertions.ts'
import type { Families } from '../scan/css/site.ts'
import type { Link } from '../scan/css/stylesheet.ts'
import type { Options } from '../options/types.ts'
import type { Document } from '../core/documents.ts'
import type { Marked, ScriptName } from '../scan/script/markers.ts'
import type { NameInScript } from '../scan/script/read-script.ts'
import { familyKey } from '../common/faces.ts'
import { COMPONENT, isInPackage, SCRIPT, STYLESHEET } from '../common/file-kinds.ts'
import { Problem } from '../common/problem.ts'
import { isNamedForSymbols } from '../scan/css/family-names.ts'
import { possibleStacks } from '../scan/css/mentions.ts'
import { parseStylesheet, VALUE_RULE } from '../scan/css/stylesheet.ts'
import { isIgnored, overrideNameFor } from '../core/override-name.ts'
import {
  escapeForScript,
  markerFor,
  mayConcernScript,
  overrideAfter,
  replaceMarkers,
} from '../scan/script/markers.ts'
import { digest } from '../io/cache.ts'

/** Plain data, so that a bundler can keep it in its cache. */
export interface ScriptSummary {
  file: string
  css: string
  links: Link[]
}

export interface ReadScript {
  names: NameInScript[]
  summary: ScriptSummary
}

/** Gives a family's declared spelling if its stacks are to be edited. */
export type Choose = (key: string) => string | undefined

/** A server's build leaves packages as they are, so an edit to one would break hydration. */
export function isOwnScript(id: string): boolean {
  const file = id.replace(/\?.*/, '')
  const isStyleBlock = STYLESHEET.test(id) || /[?&](?:type=style|raw\b)/.test(id)
  const isScript = SCRIPT.test(file) || COMPONENT.test(file) || id.includes('html-proxy')
  return isScript && !isStyleBlock && !isInPackage(file) && !id.startsWith('\0')
}

export async function readOwnScript(
  code: string,
  file: string,
  options: Options,
): Promise<ReadScript | undefined> {
  if (!mayConcernScript(code)) return undefined
  const { names, css, links } = (await import('../scan/script/read-script.ts')).readScript(code)
  if (!css && links.length === 0) return undefined
  const lacksOverride = ({ family, stack }: NameInScript): boolean => {
    const override = overrideNameFor(family, options)
    return override !== undefined && !familyKey(stack).includes(familyKey(override))
  }
  const editable = options.editScripts === false ? [] : names.filter(lacksOverride)
  return { names: editable, summary: { file, css, links } }
}

export function scriptDocument({ file, css, links }: ScriptSummary, options: Options): Document {
  const readOnly = options.editScripts === false
  return { kind: 'script', text: css, links, origin: { file }, readOnly }
}

function textAfter(name: ScriptName, choose: Choose, options: Options): string {
  const family = choose(familyKey(name.family))
  // A theme's token may differ from its font's name only by its case.
  if (!family || (name.isLoneWord && family !== name.family)) return ''
  if (isIgnored(family, options) || isNamedForSymbols(family)) return ''
  return overrideAfter(name, overrideNameFor(family, options)!)
}

/** For a host that knows the families already. */
export function overrideEdits(
  names: NameInScript[],
  families: Families,
  options: Options,
): Insertion[] {
  const edits = names.map(name => {
    return {
      at: name.at,
      text: escapeForScript(textAfter(name, key => families.get(key), options)),
    }
  })
  return edits.filter(({ text }) => text)
}

export function markerEdits(names: NameInScript[]): Insertion[] {
  return names.map(({ at, family, quoteMark, isLoneWord }) => ({
    at,
    text: escapeForScript(markerFor({ family, quoteMark, isLoneWord }, 'stack')),
  }))
}

/** Marks each place in a stylesheet where a pass could insert something. */
export function markStylesheet(css: string, file: string): { id: string; insertions: Insertion[] } {
  const id = digest(file + css).slice(0, 12)
  const markAt = (at: number, place: 'stack' | 'rules'): Insertion => {
    return { at, text: markerFor({ stylesheet: id, at }, place) }
  }
  try {
    const sheet = parseStylesheet(css)
    // Any other `@value` may stand for a selector, which a marker would break.
    const stacks = possibleStacks(sheet).filter(({ declaration: { property }, stack }) => {
      const isFontValue = /font|family|face/i.test(property) || stack.entries.at(-1)?.generic
      return !property.startsWith(VALUE_RULE) || isFontValue
    })
    const names = stacks.flatMap(({ stack }) => stack.entries).filter(entry => !entry.generic)
    const ruleEnds = [Math.min(sheet.preambleEnd, css.length), ...sheet.faces.map(({ end }) => end)]
    const insertions = [
      ...names.map(({ end }) => markAt(end, 'stack')),
      ...ruleEnds.map(at => markAt(at, 'rules')),
    ]
    return { id, insertions }
  } catch (error) {
    // The pass warns of it.
    if (error instanceof Problem) return { id, insertions: [] }
    throw error
  }
}

/** The edits that turn the markers in a finished script into their text, or take them out. */
export function markerReplacements(
  code: string,
  edits: Map<Document, Insertion[]>,
  choose: Choose,
  options: Options,
): Insertion[] {
  const embedded = new Map([...edits].map(([document, all]) => [document.embeddedAs, all]))
  return replaceMarkers(code, (marked: Marked) => {
    if ('family' in marked) return textAfter(marked, choose, options)
    const here = embedded.get(marked.stylesheet)?.filter(({ at }) => at === marked.at) ?? []
    // On one line, so that the stylesheet's own source map stays right.
    return here
      .map(({ text }) => text)
      .join('')
      .replace(/[\r\n]/g, '')
  })
}
