// The stylesheets and pages that a site serves as they are.
import type { DecodedFile } from '../../io/encoding.ts'
import type { Document } from './document.ts'
import type { BuildProject } from './project.ts'
import { readFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { PAGE, PLAIN_CSS } from '../../common/file-kinds.ts'
import { Problem } from '../../common/problem.ts'
import { decodeFile } from '../../io/encoding.ts'
import { isFile, listFiles, relativeUrl } from '../../io/files.ts'
import { pathOfUrl, servedFolders } from '../../io/locate.ts'
import { isSourceFolder } from '../../io/source-files.ts'
import { findStylesheetPaths, HOLE } from '../../scan/css/links.ts'

export interface OpenFile extends DecodedFile {
  /** Its path in the site. */
  name: string
  document: Document
}

interface Listed {
  name: string
  file: string
  readOnly: boolean
}

/** Paths are written in many ways, from a base, an alias or a helper, so only their ends count. */
export function pathMeans(written: string, name: string): boolean {
  const path = `/${pathOfUrl(written).replace(/^(?:[.~@]*\/)+/, '')}`
  return path.endsWith(`/${name}`) || `/${name}`.endsWith(path)
}

/** The same for a path with holes. Some folder or file in it must be named in full. */
function pathMayMean(written: string, name: string): boolean {
  const wanted = written
    .replace(/^(?:[.~@]*\/)+/, '')
    .split('/')
    .reverse()
  const pairs = name
    .split('/')
    .reverse()
    .slice(0, wanted.length)
    .map((part, at) => [part, wanted[at]])
  const fits = ([part, pattern]: string[]): boolean =>
    part.startsWith(pattern.split(HOLE)[0]) && part.endsWith(pattern.split(HOLE).at(-1)!)
  const isSame = ([part, pattern]: string[]): boolean => part === pattern
  return (
    pairs.some(isSame) && pairs.every(pair => (pair[1].includes(HOLE) ? fits(pair) : isSame(pair)))
  )
}

function pathsIn({ kind, text, links = [] }: Document): string[] {
  const imports = kind === 'html' ? text : (text.match(/@import[^;]*/gi)?.join(' ') ?? '')
  return [...findStylesheetPaths(`${imports} `), ...links.map(({ url }) => url)]
}

function list(project: BuildProject): Listed[] {
  const folders = servedFolders(project).filter(folder => !project.outputFolders?.includes(folder))
  return folders.flatMap(folder => {
    const readOnly = !project.editableFolders?.includes(folder)
    const files = listFiles(folder, inner => !readOnly || isSourceFolder(inner, project))
    return files.map(file => ({ name: relativeUrl(folder, file), file, readOnly }))
  })
}

function read({ name, file, readOnly }: Listed): OpenFile[] {
  try {
    if (!isFile(file)) return []
    const decoded = decodeFile(readFileSync(file))
    const kind = PAGE.test(name) ? 'html' : 'css'
    const { text } = decoded
    // Pages find a stylesheet by the end of its ID, which they write with forward slashes.
    const id = file.replaceAll(sep, '/')
    const document: Document = { id, kind, text, origin: { file }, readOnly, isCopied: true }
    return [{ ...decoded, name, document }]
  } catch (error) {
    // Its fonts then count as undeclared, and are warned of where that can be told.
    if (error instanceof Problem) return []
    throw error
  }
}

/** The public pages, and only those stylesheets that something in the site links to. */
export function findPublicFiles(
  documents: Document[],
  project: BuildProject,
  templates: () => Document[] = () => [],
): OpenFile[] {
  const listed = list(project)
  const found = listed.filter(({ name, readOnly }) => PAGE.test(name) && !readOnly).flatMap(read)
  const unlinked = new Set(listed.filter(({ name }) => PLAIN_CSS.test(name)))
  const patterns = new Set<string>()

  function follow(linking: Document[], isAlternative?: boolean): void {
    const paths = [...new Set(linking.flatMap(pathsIn))]
    for (const path of paths) if (path.includes(HOLE)) patterns.add(path)
    const written = paths.filter(path => !patterns.has(path))
    take(name => written.some(path => pathMeans(path, name)), isAlternative)
  }

  function take(isMeant: (name: string) => boolean, isAlternative?: boolean): void {
    const linked = [...unlinked].filter(({ name }) => isMeant(name))
    for (const stylesheet of linked) unlinked.delete(stylesheet)
    const stylesheets = linked.flatMap(read)
    found.push(...stylesheets)
    const opened = stylesheets.map(({ document }) => document)
    for (const document of isAlternative ? opened : []) document.isAlternative = true
    if (opened.length > 0) follow(opened, isAlternative)
  }

  if (unlinked.size > 0) follow([...documents, ...found.map(({ document }) => document)])
  if (unlinked.size > 0) follow(templates())
  take(name => [...patterns].some(pattern => pathMayMean(pattern, name)), true)
  return found
}

/** The file that a server would answer a URL's path with. */
export function readPublicFile(path: string, folders: string[]): OpenFile | undefined {
  const name = path.replace(/^\//, '')
  if (name.split(/[\\/]/).includes('..')) return undefined
  return folders.flatMap(folder => read({ name, file: join(folder, name), readOnly: false }))[0]
}
