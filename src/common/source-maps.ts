import type { Insertion } from './insertions.ts'

export interface SourceMap {
  version: 3
  file?: string
  sources: string[]
  sourcesContent?: string[]
  names: string[]
  mappings: string
}

export async function mapInsertions(
  source: string,
  insertions: Insertion[],
  file: string,
): Promise<SourceMap> {
  const { default: MagicString } = await import('magic-string')
  const edited = new MagicString(source)
  for (const { at, text, end } of insertions) {
    if (end === undefined) edited.appendLeft(at, text)
    else edited.update(at, end, text)
  }
  const { names, mappings } = edited.generateMap({ hires: 'boundary' })
  return { version: 3, sources: [file], sourcesContent: [source], names, mappings }
}

/** The map of `source` after the insertions, leading back through `earlier` if there is one. */
export async function extendMap(
  earlier: object | string | null | undefined,
  source: string,
  insertions: Insertion[],
  file: string,
): Promise<SourceMap> {
  const map = await mapInsertions(source, insertions, file)
  if (!earlier) return map
  const { default: remapping } = await import('@jridgewell/remapping')
  const joined = remapping([map, earlier as string], () => null)
  // It is a class instance, which loaders do not expect.
  return JSON.parse(joined.toString()) as SourceMap
}

const INLINE_MAP = /\/\*# sourceMappingURL=data:[^,]*;base64,([\w+/=]*)\s*\*\/\s*$/

/** The map that a stylesheet carries in its last comment. */
export function inlineMapOf(css: string): string | undefined {
  const base64 = INLINE_MAP.exec(css)?.[1]
  return base64 && Buffer.from(base64, 'base64').toString()
}

/** The edit that gives a stylesheet this map in place of the one that it carries. */
export function inlineMapEdit(css: string, map: SourceMap): Insertion {
  const base64 = Buffer.from(JSON.stringify(map)).toString('base64')
  const comment = `/*# sourceMappingURL=data:application/json;base64,${base64} */\n`
  const at = css.search(INLINE_MAP)
  return at < 0 ? { at: css.length, text: `\n${comment}` } : { at, end: css.length, text: comment }
}
