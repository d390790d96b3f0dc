// Some tools show one file at a time. For them, this reads what the site's source leads to: its
// scripts and templates, and the stylesheets that those name. Other stylesheets are never opened.
import type { Context } from '../../families/context.ts'
import type { Document } from './document.ts'
import type { Source } from './source.ts'
import { realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { groupBy } from '../../common/collections.ts'
import { COMPONENT, PAGE, SCRIPT, STYLESHEET } from '../../common/file-kinds.ts'
import { MEGABYTE } from '../../common/limits.ts'
import { keyFor } from '../../io/cache.ts'
import { isFile, readTextOrNothing, relativeUrl, stampOf } from '../../io/files.ts'
import { findInPackages } from '../../io/locate.ts'
import { findStylesheetPaths } from '../../scan/css/links.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { findPublicFiles, pathMeans } from './public-files.ts'
import { readScript } from './scripts.ts'
import { MAX_SOURCE_BYTES, templateDocument } from './templates.ts'

interface Surveyed {
  stamp: string
  documents: Document[]
  /** The stylesheets that the file names, as it writes them. */
  imports: string[]
}

const MAX_STYLESHEET_BYTES = 32 * MEGABYTE
const MAY_NAME_STYLESHEETS = [SCRIPT, COMPONENT, /(?:^|[\\/])(?:angular|project|package)\.json$/]
const FONT_PACKAGE = /(?<=(?:import|require\()\s*["'])(?:@fontsource|typeface-|@openfonts)[^"']*/g
const STYLE_IMPORT = /@(?:import|use|forward)\s*(?:\(\w+\)\s*|url\(\s*)?["']?([^"'\s);]+)/g
const LINE_COMMENT = /^\s*\/\/.*/gm

/** The names that a bundler or Sass would try for an import. */
function spellingsOf(path: string): string[] {
  const partial = join(dirname(path), `_${basename(path)}`)
  if (STYLESHEET.test(path)) return [path, partial]
  const stems = [path, partial, `${path}/index`, `${path}/_index`]
  return stems.flatMap(stem => ['css', 'scss', 'less'].map(extension => `${stem}.${extension}`))
}

function stylesheetFinder(files: string[], root: string): (path: string, from: string) => string[] {
  const byName = groupBy(files, file => basename(file))
  return (path, from) => {
    const spellings = spellingsOf(path)
    const nearby = spellings.map(name => join(dirname(from), name)).find(isFile)
    if (nearby || path.startsWith('.')) return nearby ? [nearby] : []
    const installed = spellings.flatMap(name => findInPackages(name, dirname(from)) ?? [])
    if (installed.length > 0) return [realpathSync(installed[0])]
    // An alias, or a path from the project's root.
    const ends = spellings.map(name => name.replace(/^[$#@~]\w*\//, ''))
    const fromRoot = ends.map(name => join(root, name)).find(isFile)
    const namesakes = ends.flatMap(name => byName.get(basename(name)) ?? [])
    const isMeant = (file: string): boolean =>
      ends.some(end => pathMeans(end, relativeUrl(root, file)))
    return fromRoot ? [fromRoot] : namesakes.filter(isMeant)
  }
}

async function documentsOf(file: string, text: string, { options }: Context): Promise<Document[]> {
  const document = { id: file, text, origin: { file } }
  if (STYLESHEET.test(file)) return mayConcernFonts(text) ? [{ ...document, kind: 'css' }] : []
  if (SCRIPT.test(file)) {
    const script = await readScript(text, file, { ...options, editScripts: false })
    return script ? [script.document] : []
  }
  if (!(COMPONENT.test(file) || PAGE.test(file)) || !mayConcernFonts(text)) return []
  const links = templateDocument(file, text)
  return /<style/.test(text) ? [{ ...document, kind: 'html' }, links] : [links]
}

async function surveyFile(file: string, stamp: string, context: Context): Promise<Surveyed> {
  const isStylesheet = STYLESHEET.test(file)
  const text = readTextOrNothing(file, isStylesheet ? MAX_STYLESHEET_BYTES : MAX_SOURCE_BYTES)
  const code = text.replace(LINE_COMMENT, '')
  const imports = [...code.matchAll(STYLE_IMPORT)].map(match => match[1])
  if (!isStylesheet) imports.push(...findStylesheetPaths(code), ...(code.match(FONT_PACKAGE) ?? []))
  return { stamp, imports, documents: await documentsOf(file, text, context) }
}

/** What each file gave is kept in the cache, since such tools start us anew for every file. */
export async function readSource(context: Context, source: Source): Promise<Document[]> {
  const { project, cache } = context
  const key = keyFor('survey', project.root)
  const kept = cache.read(key)?.bytes.toString() ?? '[]'
  const before = new Map(JSON.parse(kept) as [string, Surveyed][])
  const now = new Map<string, Surveyed>()

  const findStylesheet = stylesheetFinder(source.files(), project.root)
  const templates = source.templates()
  const starts = source.files().filter(file => MAY_NAME_STYLESHEETS.some(kind => kind.test(file)))
  const reached = new Set([...starts, ...templates.map(({ origin }) => origin.file)])
  for (const file of reached) {
    const stamp = stampOf(file)
    const old = before.get(file)
    const surveyed = old?.stamp === stamp ? old : await surveyFile(file, stamp, context)
    now.set(file, surveyed)
    for (const found of surveyed.imports.flatMap(path => findStylesheet(path, file))) {
      reached.add(found)
    }
  }
  const hasChanged = [...now].some(([file, surveyed]) => before.get(file) !== surveyed)
  if (hasChanged) cache.write(key, Buffer.from(JSON.stringify([...now])))

  const documents = [...templates, ...[...now.values()].flatMap(each => each.documents)]
  const readOnly = { ...project, editableFolders: [] }
  const served = findPublicFiles(documents, readOnly).map(({ document }) => document)
  const servedFiles = new Set(served.map(({ origin }) => origin.file))
  return [...documents.filter(({ origin }) => !servedFiles.has(origin.file)), ...served]
}
