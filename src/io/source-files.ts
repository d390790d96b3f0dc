import type { Project } from './locate.ts'
import { existsSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { FONT_FILE } from '../common/file-kinds.ts'
import { isFile, isWithin, listFiles, packageFolder, relativeUrl } from './files.ts'
import { servedFolders } from './locate.ts'

const NOT_SOURCE = /^(?:\..*|node_modules|venv|__tests__|_next|_nuxt|_astro)$/
// Further in, these are as likely to be a route or a topic: src/pages/build/.
const OUTPUT = /^(?:dist(?:-.*)?|build|out|_site|coverage|storybook-static)$/
// What Composer, Bundler and their frameworks keep beside the manifest.
const NOT_SOURCE_AT_TOP = /^(?:vendor|storage|var|tmp|log|tests?)$/
const TEST_FILE = /\.(?:test|spec|stories)\.\w+$/
// Keeps a walk short when the root turns out to be a home folder.
const MAX_FOLDERS = 20_000

export function isSourceFolder(folder: string, project: Project): boolean {
  const [parent, name] = [dirname(folder), basename(folder)]
  const isAtTop = (): boolean =>
    [project.root, ...servedFolders(project)].includes(parent) ||
    existsSync(join(parent, 'package.json'))
  const isOutput = project.outputFolders?.includes(folder) || (OUTPUT.test(name) && isAtTop())
  return !NOT_SOURCE.test(name) && !isOutput
}

/** The files that the site's authors wrote. Other packages inside its folder are left out. */
export function listSourceFiles(project: Project): string[] {
  const top = packageFolder(project.root)
  let folders = 0
  function enters(folder: string, name: string): boolean {
    const isAtTop = dirname(folder) === top
    if (!isSourceFolder(folder, project) || (isAtTop && NOT_SOURCE_AT_TOP.test(name))) return false
    return ++folders <= MAX_FOLDERS
  }

  const files = listFiles(top, enters)
  const manifests = files.filter(file => basename(file) === 'package.json' && dirname(file) !== top)
  const otherSites = manifests
    .map(dirname)
    .filter(folder => existsSync(join(folder, 'node_modules')))
  const isOtherSite = (file: string): boolean => otherSites.some(site => isWithin(file, site))
  return files.filter(file => !TEST_FILE.test(file) && !isOtherSite(file))
}

/** The path of the project's font file that has this content, if there is one. */
export function fontFileWith(bytes: Uint8Array, project: Project): string | undefined {
  const fonts = listSourceFiles(project).filter(file => FONT_FILE.test(file) && isFile(file))
  const ofSize = fonts.filter(file => statSync(file).size === bytes.length)
  const found = ofSize.find(file => readFileSync(file).equals(bytes))
  return found && relativeUrl(project.root, found)
}
