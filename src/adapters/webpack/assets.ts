// The two rounds over a compilation's assets.
import type { Compilation } from 'webpack'
import type { Insertion } from '../../common/insertions.ts'
import type { Document } from '../../core/document.ts'
import type { OutputFile } from '../../core/output.ts'
import type { Site } from '../../core/site.ts'
import type { Session } from './session.ts'
import { isUtf8 } from 'node:buffer'
import { PAGE, PLAIN_CSS } from '../../common/file-kinds.ts'
import { Problem } from '../../common/problem.ts'
import { helpFor } from '../../core/messages.ts'
import { finishOutput, originsIn } from '../../core/output.ts'
import { plan } from '../../core/plan.ts'
import { restOfEdited } from '../../core/site.ts'
import { compressedCopies } from '../../io/compression.ts'
import { decodeFile } from '../../io/encoding.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { filesOfCompilation, siteWith } from './documents.ts'
import { renameEdited } from './hashes.ts'
import { errorWithoutStack } from './session.ts'
import { publisherFor } from './urls.ts'

export interface Edited {
  site: Site
  /** The files that the site has seen, by the names that they have now. */
  names: Set<string>
}

/**
 * Mentions the overrides in a rule that matches nothing, for stacks in a property like `--text`.
 */
function keepFacesEdit(document: Document, insertions: Insertion[]): Insertion[] {
  const added = insertions.map(({ text }) => text).join('')
  const names = new Set(added.match(/(?<=@font-face\{font-family:)"(?:[^"\\]|\\.)*"/g))
  const text = `\n:not(*){font-family:${[...names].join()}}`
  return names.size > 0 ? [{ at: document.text.length, text }] : []
}

function replaceAsset(compilation: Compilation, name: string, content: Uint8Array): void {
  const { RawSource } = compilation.compiler.webpack.sources
  // webpack looks for hashes to update only in sources that are text.
  const bytes = Buffer.from(content)
  compilation.updateAsset(name, new RawSource(isUtf8(bytes) ? bytes.toString() : bytes))
}

/** Those that another plugin has copied or made by now. */
function updateCopies(compilation: Compilation, name: string): void {
  const content = Buffer.from(compilation.getAsset(name)!.source.source())
  const exists = (copy: string): boolean => Boolean(compilation.getAsset(copy))
  for (const [copy, bytes] of compressedCopies(name, content, exists)) {
    if (bytes) replaceAsset(compilation, copy, bytes)
    else compilation.deleteAsset(copy)
  }
}

/** Text goes through webpack's sources, which keep the maps right. Bytes keep their encoding. */
function editAsset(
  compilation: Compilation,
  name: string,
  insertions: Insertion[],
  { options }: Session,
): void {
  const { RawSource, ReplaceSource } = compilation.compiler.webpack.sources
  const { source } = compilation.getAsset(name)!
  const content = source.source()
  if (typeof content !== 'string') {
    return replaceAsset(compilation, name, decodeFile(content).withInsertions(insertions))
  }
  const edited = new ReplaceSource(source)
  for (const { at, text } of insertions) edited.insert(at, text)
  const isMapped = options.sourcemap !== false
  compilation.updateAsset(name, isMapped ? edited : new RawSource(edited.source()))
}

function textOf({ content }: OutputFile): string {
  const given = content()
  return typeof given === 'string' ? given : decodeFile(given).text
}

/** Leaves out the documents whose encoding we cannot edit. */
function readableFiles(compilation: Compilation, warn?: (text: string) => void): OutputFile[] {
  return filesOfCompilation(compilation).filter(file => {
    try {
      if (PAGE.test(file.name) || PLAIN_CSS.test(file.name)) textOf(file)
      return true
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      const text = `${file.name} Left this file as it is: ${error.message}. ${error.remedy}`
      if (mayConcernFonts(String(file.content()))) warn?.(text)
      return false
    }
  })
}

/** The stylesheets, before they are minified, mapped or hashed for good. */
export async function editAssets(
  compilation: Compilation,
  modules: Document[],
  session: Session,
): Promise<Edited> {
  const faults = compilation[session.options.strict ? 'errors' : 'warnings']
  const files = readableFiles(compilation, text =>
    faults.push(errorWithoutStack(`${text} ${helpFor('stylesheet-unreadable')}`)),
  )
  const originOf = originsIn(files, session.build.facts.root)
  function documentsOf(kind: 'css' | 'html', pattern: RegExp): Document[] {
    return files
      .filter(({ name }) => pattern.test(name))
      .map(file => {
        const { name: id, isEntry } = file
        const publish = publisherFor(compilation, id)
        return { id, kind, text: textOf(file), origin: originOf(file), isEntry, publish }
      })
  }
  const stylesheets = documentsOf('css', PLAIN_CSS)
  const site = await siteWith([...stylesheets, ...modules, ...documentsOf('html', PAGE)], session)

  const edits = new Map<string, string>()
  for (const document of stylesheets) {
    const insertions = plan(site, document)
    if (session.framework.dropsUnusedFaces) insertions.push(...keepFacesEdit(document, insertions))
    if (insertions.length === 0) continue
    editAsset(compilation, document.id, insertions, session)
    updateCopies(compilation, document.id)
    edits.set(document.id, JSON.stringify(insertions))
  }
  const renamed = session.isServer ? [] : renameEdited(compilation, edits)
  return { site, names: new Set([...site.byDocument.keys(), ...renamed]) }
}

/** The pages, once HTML plugins have written them, and whatever else came late. */
export async function finishAssets(
  compilation: Compilation,
  edited: Edited,
  { build }: Session,
): Promise<Site[]> {
  const files = readableFiles(compilation)
  const isNew = ({ name }: OutputFile): boolean =>
    PAGE.test(name) || (PLAIN_CSS.test(name) && !edited.names.has(name))
  if (!files.some(isNew)) return []

  const { site, changes } = await finishOutput(files, {
    root: build.facts.root,
    siteOf: documents => build.index.siteOf(documents, restOfEdited(edited.site), 'finished'),
    publishFrom: (name, text) => publisherFor(compilation, name, text),
  })
  for (const [name, content] of changes) {
    replaceAsset(compilation, name, content)
    updateCopies(compilation, name)
  }
  return [site]
}
