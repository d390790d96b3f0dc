// Next serves the public folder as it is, so its files can be edited only in an export. That is
// written last, with no hook after it, so the edited files are put there as the process ends.
import type { BuildProject } from '../../core/documents/project.ts'
import { join, resolve } from 'node:path'
import { openSource } from '../../core/documents/source.ts'
import { isFile } from '../../io/files.ts'
import { writeWithCopies } from '../../io/write.ts'

export interface ExportConfig {
  output?: string
  distDir?: string
}

/** What an export adds to a project. A hash that a component holds could not follow an edit. */
export function exportProject({ output }: ExportConfig, root: string): Partial<BuildProject> {
  if (output !== 'export') return {}
  const holdsHashes = openSource({ root }).find(/\bintegrity\s*[=:]/)
  return holdsHashes ? {} : { editableFolders: [join(root, 'public')] }
}

export function writeAtExit(
  files: Map<string, Uint8Array>,
  config: ExportConfig,
  root: string,
): void {
  const { distDir = '.next' } = config
  const folder = resolve(root, distDir === '.next' ? 'out' : distDir)
  if (files.size === 0) return
  process.once('exit', code => {
    for (const [name, bytes] of code === 0 ? files : []) {
      if (isFile(join(folder, name))) writeWithCopies(join(folder, name), bytes)
    }
  })
}
