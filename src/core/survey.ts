// Some hosts show one file at a time. For them, this reads what the site's source leads to: its
// scripts and templates, and the stylesheets that those name. Other stylesheets are never opened.
import type { Context } from './context.ts'
import type { Document } from './documents.ts'
import type { Template } from './templates.ts'
import { realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { groupBy } from '../common/collections.ts'
import { COMPONENT, isInPackage, PAGE, SCRIPT, STYLESHEET } from '../common/file-kinds.ts'
import { MEGABYTE } from '../common/limits.ts'
import { findStylesheetPaths } from '../scan/css/links.ts'
import { mayConcernFonts } from '../scan/css/stylesheet.ts'
import { isFile, readTextOrNothing, relativeUrl } from '../io/files.ts'
import { findInPackages } from '../io/locate.ts'
import { findPublicFiles, pathMeans } from './public-files.ts'
import { MAX_SOURCE_BYTES, templateDocument } from './templates.ts'

export interface Survey {
  /** Scripts, templates and public files are read-only. Stylesheets will be shown by the host. */
  documents: Document[]
  /** The text of each file that the site's authors wrote. */
  ownTexts: Map<string, string>
}

const MAX_STYLESHEET_BYTES = 32 * MEGABYTE
const LISTS_STYLESHEETS = /^(?:angular|project|package)\.json$/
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
  const byName = groupBy(
    files.filter(file => STYLESHEET.test(file)),
    file => basename(file),
  )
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

async function documentsOf(file: string, text: string): Promise<Document[]> {
  const origin = { file }
  if (STYLESHEET.test(file)) return mayConcernFonts(text) ? [{ kind: 'css', text, origin }] : []
  const isMarkup = COMPONENT.test(file) || PAGE.test(file)
  if (isMarkup && !mayConcernFonts(text)) return []

  const markup: Document[] = isMarkup && /<style/.test(text) ? [{ kind: 'html', text, origin }] : []
  const links = isMarkup
    ? [templateDocument({ file, text: text.replace(/<!--[^]*?-->/g, '') })]
    : []
  if (PAGE.test(file) || !/font/i.test(text)) return [...markup, ...links]
  const { readScript } = await import('../scan/script/read-script.ts')
  const { css, links: linked } = readScript(text)
  const script: Document = { kind: 'script', text: css, links: linked, origin, readOnly: true }
  return [...markup, ...links, isMarkup ? { ...script, links: [] } : script]
}

export async function surveySource(
  files: string[],
  templates: Template[],
  { project }: Context,
): Promise<Survey> {
  const findStylesheet = stylesheetFinder(files, project.root)
  const survey: Survey = { documents: templates.map(templateDocument), ownTexts: new Map() }
  const isStart = (file: string): boolean =>
    SCRIPT.test(file) || COMPONENT.test(file) || LISTS_STYLESHEETS.test(basename(file))
  const reached = new Set([...files.filter(isStart), ...templates.map(({ file }) => file)])

  for (const file of reached) {
    const isStylesheet = STYLESHEET.test(file)
    const text = readTextOrNothing(file, isStylesheet ? MAX_STYLESHEET_BYTES : MAX_SOURCE_BYTES)
    if (!isInPackage(file) && !file.endsWith('.json')) survey.ownTexts.set(file, text)
    const isRead = isStylesheet || SCRIPT.test(file) || COMPONENT.test(file) || PAGE.test(file)
    if (isRead) survey.documents.push(...(await documentsOf(file, text)))

    const code = text.replace(LINE_COMMENT, '')
    const imports = [...code.matchAll(STYLE_IMPORT)].map(match => match[1])
    if (!isStylesheet) {
      imports.push(...findStylesheetPaths(code), ...(code.match(FONT_PACKAGE) ?? []))
    }
    for (const found of imports.flatMap(path => findStylesheet(path, file))) reached.add(found)
  }

  const publicFiles = findPublicFiles(survey.documents, () => [], project, [])
  const served = new Set(publicFiles.map(({ document }) => document.origin.file))
  const bundled = survey.documents.filter(({ origin }) => !served.has(origin.file))
  return { ...survey, documents: [...bundled, ...publicFiles.map(({ document }) => document)] }
}
