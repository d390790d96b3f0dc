// The two rounds over a compilation's assets.
import type { Compilation } from 'webpack'
import type { Edit } from '../../common/edits.ts'
import type { Document } from '../../core/documents/document.ts'
import type { OutputFile } from '../../core/drivers/output-files.ts'
import type { Publish } from '../../io/assets.ts'
import type { Session } from './session.ts'
import { isUtf8 } from 'node:buffer'
import { inOrder } from '../../common/edits.ts'
import { PAGE, PLAIN_CSS } from '../../common/file-kinds.ts'
import { editFiles, fitOutput } from '../../core/drivers/finished-output.ts'
import { openFiles } from '../../core/drivers/output-files.ts'
import { compressedCopies } from '../../io/compression.ts'
import { decodeFile } from '../../io/encoding.ts'
import { filesOfCompilation, fitWithTemplates } from './documents.ts'
import { renameEdited } from './hashes.ts'
import { publisherFor } from './urls.ts'

/**
 * Mentions the overrides in a rule that matches nothing, for stacks in a property like `--text`.
 */
function keepFacesEdit(document: Document, edits: Edit[]): Edit[] {
  const added = edits.map(({ text }) => text).join('')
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
  edits: Edit[],
  { options }: Session,
): void {
  const { RawSource, ReplaceSource } = compilation.compiler.webpack.sources
  const { source } = compilation.getAsset(name)!
  const content = source.source()
  if (typeof content !== 'string') {
    return replaceAsset(compilation, name, decodeFile(content).withEdits(edits))
  }
  const edited = new ReplaceSource(source)
  for (const { at, end = at, text } of inOrder(edits)) {
    if (end === at) edited.insert(at, text)
    else edited.replace(at, end - 1, text)
  }
  const isMapped = options.sourcemap !== false
  compilation.updateAsset(name, isMapped ? edited : new RawSource(edited.source()))
}

/**
 * The stylesheets, before they are minified, mapped or hashed for good. Gives the names that the
 * files it has seen have now.
 */
export async function editAssets(
  compilation: Compilation,
  modules: Document[],
  session: Session,
): Promise<Set<string>> {
  const opened = openFiles(session.build, filesOfCompilation(compilation))
  const documents = opened.map(({ document }) => ({ ...document, isCopied: false }))
  const stylesheets = documents.filter(({ kind }) => kind === 'css')
  const pages = documents.filter(({ kind }) => kind === 'html')
  const { editsFor, served } = await fitWithTemplates(
    [...stylesheets, ...modules, ...pages],
    session,
  )
  const inPublic = await editFiles(session.build, served, editsFor, () => publisherFor(compilation))
  for (const file of inPublic) session.framework.publicFiles?.set(...file)

  const editsByName = new Map<string, string>()
  for (const document of stylesheets) {
    const edits = editsFor(document, publisherFor(compilation, document.id))
    if (session.framework.dropsUnusedFaces) edits.push(...keepFacesEdit(document, edits))
    if (edits.length === 0) continue
    editAsset(compilation, document.id, edits, session)
    updateCopies(compilation, document.id)
    editsByName.set(document.id, JSON.stringify(edits))
  }
  const renamed = session.isServer ? [] : renameEdited(compilation, editsByName)
  return new Set([...documents.map(({ id }) => id), ...renamed])
}

/** The pages, once HTML plugins have written them, and whatever else came late. */
export async function finishAssets(
  compilation: Compilation,
  seen: Set<string>,
  { build }: Session,
): Promise<void> {
  const files = filesOfCompilation(compilation)
  const isNew = ({ name }: OutputFile): boolean =>
    PAGE.test(name) || (PLAIN_CSS.test(name) && !seen.has(name))
  if (!files.some(isNew)) return

  const publishFrom = (name: string, text: string): Publish => publisherFor(compilation, name, text)
  for (const [name, content] of await fitOutput(build, files, { publishFrom })) {
    replaceAsset(compilation, name, content)
    updateCopies(compilation, name)
  }
}
