// Next writes its pages and its export last, with no hook after them. So they are edited as the
// process ends.
import type { BuildProject } from '../../core/documents/project.ts'
import { join, relative, resolve } from 'node:path'
import { openSource } from '../../core/documents/source.ts'
import { ancestorsOf, isFile } from '../../io/files.ts'
import { writeWithCopies } from '../../io/write.ts'

export interface NextOutput {
  output?: string
  distDir?: string
}

/**
 * Next serves the public folder as it is, so its files can be edited only in an export. A hash that
 * a component holds could not follow an edit.
 */
export function exportProject(config: NextOutput, root: string): Partial<BuildProject> {
  if (config.output !== 'export') return {}
  const source = openSource({ root, outputFolders: [exportFolder(config, root)] })
  const holdsHashes = source.find(/\bintegrity\s*[=:]/)
  return holdsHashes ? {} : { editableFolders: [join(root, 'public')] }
}

function exportFolder({ distDir = '.next' }: NextOutput, root: string): string {
  return resolve(root, distDir === '.next' ? 'out' : distDir)
}

/** A standalone server has a copy of the build's folder, under its path from the workspace. */
function standaloneCopies(root: string, distDir: string): string[] {
  const workspaces = ancestorsOf(root)
  return workspaces.map(folder => join(distDir, 'standalone', relative(folder, distDir)))
}

/** Those that may hold prerendered pages. */
export function pageFolders(config: NextOutput, root: string, distDir: string): string[] {
  if (config.output === 'export') return [exportFolder(config, root)]
  const builds = [distDir, ...standaloneCopies(root, distDir)]
  return builds.map(folder => join(folder, 'server'))
}

export function afterBuild(step: () => void): void {
  process.once('exit', code => code === 0 && step())
}

export function writeAtExit(
  files: Map<string, Uint8Array>,
  config: NextOutput,
  root: string,
): void {
  const folder = exportFolder(config, root)
  if (files.size === 0) return
  afterBuild(() => {
    for (const [name, bytes] of files) {
      if (isFile(join(folder, name))) writeWithCopies(join(folder, name), bytes)
    }
  })
}
