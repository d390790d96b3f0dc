import type { Edit } from '../common/edits.ts'
import type { SourceMap } from '../common/source-maps.ts'
import { isAbsolute, normalize } from 'node:path'
import { applyEdits } from '../common/edits.ts'
import { mapEdits } from '../common/source-maps.ts'

/** What a hook in the manner of Rollup's `transform` gives back. */
export type EditedModule = { code: string; map: SourceMap | { mappings: '' } } | undefined

export async function editedModule(
  source: string,
  edits: Edit[] | undefined,
  file: string,
  withMap: unknown,
): Promise<EditedModule> {
  if (!edits?.length) return undefined
  const map = withMap ? await mapEdits(source, edits, file) : { mappings: '' as const }
  return { code: applyEdits(source, edits), map }
}

/** Vite's IDs have forward slashes on Windows too, unlike the paths that we compare them with. */
export function fileOf(id: string): string {
  const file = id.replace(/^\0|\?.*/g, '')
  return isAbsolute(file) ? normalize(file) : file
}
