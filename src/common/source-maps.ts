import type { Insertion, SourceMap } from './insertions.ts'
import { mapInsertions } from './insertions.ts'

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
  // It hands a class instance over as one, which loaders do not expect.
  return JSON.parse(remapping([map, earlier as string], () => null).toString()) as SourceMap
}
