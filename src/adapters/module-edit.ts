import type { Insertion } from '../common/insertions.ts'
import type { SourceMap } from '../common/source-maps.ts'
import { isAbsolute, normalize } from 'node:path'
import { applyInsertions } from '../common/insertions.ts'
import { mapInsertions } from '../common/source-maps.ts'

/** What a hook in the manner of Rollup's `transform` gives back. */
export type EditedModule = { code: string; map: SourceMap | { mappings: '' } } | undefined

export async function editedModule(
  source: string,
  insertions: Insertion[] | undefined,
  file: string,
  withMap: unknown,
): Promise<EditedModule> {
  if (!insertions?.length) return undefined
  const map = withMap ? await mapInsertions(source, insertions, file) : { mappings: '' as const }
  return { code: applyInsertions(source, insertions), map }
}

/** Vite's IDs have forward slashes on Windows too, unlike the paths that we compare them with. */
export function fileOf(id: string): string {
  const file = id.replace(/^\0|\?.*/g, '')
  return isAbsolute(file) ? normalize(file) : file
}
