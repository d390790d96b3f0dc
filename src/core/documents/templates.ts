// The pages that a server or a site generator writes, which no bundler sees.
import type { Project } from '../../io/locate.ts'
import type { Document } from './document.ts'
import { basename } from 'node:path'
import { PAGE, TEMPLATE } from '../../common/file-kinds.ts'
import { MEGABYTE } from '../../common/limits.ts'
import { findLoaderLinks, findRemoteLinks, findStylesheetPaths } from '../../scan/css/links.ts'
import { isWithin, readTextOrNothing } from '../../io/files.ts'
import { servedFolders } from '../../io/locate.ts'

export const MAX_SOURCE_BYTES: number = MEGABYTE

// Scripts that write the page's head, and that a build for the browser never imports.
const SERVER_SCRIPT =
  /^(?:gatsby-ssr|html|_document|layout|(?:entry|hooks)[.-]server)\.[cm]?[jt]sx?$/
const COMMENT =
  /<!--[^]*?-->|\{\{--[^]*?--\}\}|\{#\s[^]*?#\}|<%#[^]*?%>|\{\{!.*?\}\}|@\*[^]*?\*@|^\s*\/\/.*/gm

/** A build that makes its own pages has no use for other HTML files. */
export function readTemplates(files: string[], project: Project, hasPages: boolean): Document[] {
  const served = servedFolders(project)
  function isTemplate(file: string): boolean {
    if (!PAGE.test(file)) return TEMPLATE.test(file) || SERVER_SCRIPT.test(basename(file))
    // Other pages in a public folder stand alone. Its index is the template of many tools.
    const standsAlone =
      served.some(folder => isWithin(file, folder)) && basename(file) !== 'index.html'
    return !hasPages && !standsAlone
  }
  return files
    .filter(isTemplate)
    .map(file => templateDocument(file, readTextOrNothing(file, MAX_SOURCE_BYTES)))
}

/** A template, as a document that holds only its links. */
export function templateDocument(file: string, written: string): Document {
  const text = written.replace(COMMENT, '')
  const paths = findStylesheetPaths(text).map(url => ({ url, conditions: [] }))
  const links = [...findRemoteLinks(text), ...findLoaderLinks(text), ...paths]
  const id = `template:${file}`
  return { id, kind: 'script', text: '', origin: { file }, links, readOnly: true }
}
