// Keeps source maps right, whatever an edit inserts or replaces.
import type { Edit } from './edits.ts'
import { applyEdits } from './edits.ts'
import { shiftMappings } from './map-shift.ts'

export interface SourceMap {
  version: 3
  file?: string
  sources: string[]
  sourcesContent?: string[]
  names: string[]
  mappings: string
}

const MAPPINGS = /(?<="mappings"\s*:\s*")[\w+/,;]*(?=")/g
const INLINE_MAP = /\/\*# sourceMappingURL=data:[^,]*;base64,([\w+/=]*)\s*\*\/\s*$/

const base64Of = (text: string): string => Buffer.from(text).toString('base64')

/** A new map, from the edited text to `source`. */
export async function mapEdits(source: string, edits: Edit[], file: string): Promise<SourceMap> {
  const { default: MagicString } = await import('magic-string')
  const edited = new MagicString(source)
  for (const { at, text, end = at } of edits) {
    if (end === at) edited.appendLeft(at, text)
    else edited.update(at, end, text)
  }
  const { names, mappings } = edited.generateMap({ hires: 'boundary' })
  return { version: 3, sources: [file], sourcesContent: [source], names, mappings }
}

/** The map of `source` after the edits, leading back through `earlier` if there is one. */
export async function extendMap(
  earlier: object | string | null | undefined,
  source: string,
  edits: Edit[],
  file: string,
): Promise<SourceMap> {
  if (!earlier) return mapEdits(source, edits, file)
  // A class instance, such as PostCSS's, has its data behind `toJSON`.
  const json = typeof earlier === 'string' ? earlier : JSON.stringify(earlier)
  const map = JSON.parse(json) as SourceMap
  return { ...map, mappings: shiftMappings(map.mappings ?? '', source, edits) ?? map.mappings }
}

/** The map that a stylesheet carries in its last comment. */
export function inlineMapOf(css: string): string | undefined {
  const base64 = INLINE_MAP.exec(css)?.[1]
  return base64 && Buffer.from(base64, 'base64').toString()
}

export function mapComment(map: SourceMap): string {
  return `\n/*# sourceMappingURL=data:application/json;base64,${base64Of(JSON.stringify(map))} */\n`
}

function isJson(map: string): boolean {
  try {
    // A map may begin with a line that keeps it from being run as a script.
    return Boolean(JSON.parse(map.replace(/^\uFEFF?(?:\)\]\}.*)?/, '')))
  } catch {
    return false
  }
}

/** Gives nothing for a map that is damaged, in sections, or has its segments out of order. */
export function mapFileEdits(map: string, css: string, edits: Edit[]): Edit[] | undefined {
  const [found, ...others] = map.matchAll(MAPPINGS)
  if (!found || others.length > 0 || !isJson(map)) return undefined
  const text = shiftMappings(found[0], css, edits)
  if (text === undefined) return undefined
  return text ? [{ at: found.index, end: found.index + found[0].length, text }] : []
}

/** For a map in the stylesheet's last comment. */
export function inlineMapEdits(css: string, edits: Edit[]): Edit[] | undefined {
  const map = inlineMapOf(css)
  if (!map) return css.includes('/*# sourceMappingURL=data:') ? undefined : []
  const inMap = mapFileEdits(map, css, edits)
  if (!inMap?.length) return inMap
  const [before, after] = [map, applyEdits(map, inMap)].map(base64Of)
  const at = css.lastIndexOf(before)
  return at < 0 ? undefined : [{ at, end: at + before.length, text: after }]
}
