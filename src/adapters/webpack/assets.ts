// The two passes over a compilation's assets.
import type { AssetInfo, Compilation } from 'webpack'
import type { Document, SitePass } from '../../build/index.ts'
import type { OutputFile } from '../../build/output.ts'
import type { Renames } from '../../build/rehash.ts'
import type { Insertion } from '../../common/insertions.ts'
import type { ModuleNote } from './loader.ts'
import type { Session } from './session.ts'
import { isUtf8 } from 'node:buffer'
import { finishOutput, originsIn } from '../../build/output.ts'
import { mayReferToFiles, planRenames, renameEdits } from '../../build/rehash.ts'
import { once } from '../../common/collections.ts'
import { PAGE, PLAIN_CSS, SCRIPT } from '../../common/file-kinds.ts'
import { applyInsertions } from '../../common/insertions.ts'
import { filesOfCompilation, noteDocuments, templateDocuments } from './documents.ts'
import { channelOf } from './session.ts'
import { publisherFor } from './urls.ts'

type TextFile = OutputFile & { text: () => string }

function withText(file: OutputFile): TextFile {
  return { ...file, text: once(() => Buffer.from(file.content()).toString()) }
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

function renamed(text: string, renames: Renames): string {
  return applyInsertions(text, renameEdits(text, renames))
}

function rename(compilation: Compilation, from: string, to: string): void {
  if (from === to) return
  const follow = (hash: string): string => {
    const at = from.indexOf(hash)
    return at < 0 ? hash : to.slice(at, at + hash.length)
  }
  const { source, info } = compilation.getAsset(from)!
  const hashes: AssetInfo = {}
  for (const kind of ['contenthash', 'chunkhash', 'fullhash'] as const) {
    if (info[kind]) hashes[kind] = [info[kind]].flat().map(follow)
  }
  compilation.updateAsset(from, source, hashes)
  compilation.renameAsset(from, to)
}

/** Through webpack's own sources, which keep the maps right. */
function applyEdits(
  compilation: Compilation,
  files: TextFile[],
  edits: Map<string, Insertion[]>,
  { options }: Session,
): void {
  const { RawSource, ReplaceSource } = compilation.compiler.webpack.sources
  const renames = planRenames(files, edits)
  for (const { name, text } of files.filter(mayReferToFiles)) {
    const all = [
      ...(edits.get(name) ?? []),
      ...(renames.size > 0 ? renameEdits(text(), renames) : []),
    ]
    if (all.length > 0) {
      const { source } = compilation.getAsset(name)!
      const edited = new ReplaceSource(
        typeof source.source() === 'string' ? source : new RawSource(text()),
      )
      for (const { at, end, text: added } of all) {
        if (end === undefined) edited.insert(at, added)
        else edited.replace(at, end - 1, added)
      }
      const dropsMap = options.sourcemap === false && PLAIN_CSS.test(name)
      compilation.updateAsset(name, dropsMap ? new RawSource(edited.source()) : edited)
    }
    rename(compilation, name, renamed(name, renames))
  }
}

/** Before anything is minified, mapped or hashed for good. */
export async function fitAssets(
  compilation: Compilation,
  notes: ModuleNote[],
  session: Session,
): Promise<void> {
  const { build, options, framework, compiler } = session
  const files = filesOfCompilation(compilation).map(withText)
  const originOf = originsIn(files, build.facts.root)
  const stylesheets = new Map<string, Document>()
  for (const file of files.filter(({ name }) => PLAIN_CSS.test(name))) {
    const { name, isEntry } = file
    const publish = publisherFor(compilation, name)
    stylesheets.set(name, {
      kind: 'css',
      text: file.text(),
      origin: originOf(file),
      isEntry,
      publish,
    })
  }
  const copiedPages = files.filter(({ name }) => PAGE.test(name))
  const pages = copiedPages.map((file): Document => ({
    kind: 'html',
    text: file.text(),
    origin: originOf(file),
  }))
  const modules = noteDocuments(notes, compilation, options)
  const documents = [...stylesheets.values(), ...modules, ...pages, ...templateDocuments(compiler)]

  const edits = new Map<string, Insertion[]>()
  if (build.facts.side?.isServer && documents.every(({ kind }) => kind === 'script')) {
    build.noteScripts(documents)
  } else {
    const copied = new Set(documents.map(({ origin }) => origin.file))
    const served = build.publicFiles(documents).map(({ document }) => document)
    const others = served.filter(({ origin }) => !copied.has(origin.file))
    const { insertions } = await build.fitSite([...documents, ...others], channelOf(compilation))
    for (const [name, document] of stylesheets) {
      const own = insertions.get(document) ?? []
      edits.set(name, framework.dropsUnusedFaces ? [...own, ...keepFacesEdit(document, own)] : own)
    }
  }

  const mayHaveMarkers =
    notes.length > 0 ? files.filter(({ name }) => SCRIPT.test(name) || PLAIN_CSS.test(name)) : []
  for (const { name, text } of mayHaveMarkers) {
    edits.set(name, [...(edits.get(name) ?? []), ...(await build.replaceMarkers(text()))])
  }
  applyEdits(compilation, files, edits, session)
}

/** In development, for whatever the loader did not see. */
async function fitEach(
  documents: Document[],
  compilation: Compilation,
  session: Session,
): Promise<Pick<SitePass, 'insertions'>> {
  const insertions: SitePass['insertions'] = new Map()
  for (const document of documents) {
    const pass = await session.build.fitFile(document, channelOf(compilation))
    if (pass) session.passes.set(document.origin.file, pass)
    insertions.set(document, pass?.insertions.get(document) ?? [])
  }
  return { insertions }
}

/** Once HTML plugins have written their pages. `seen` are the assets that need no second look. */
export async function finishAssets(
  compilation: Compilation,
  seen: Set<string>,
  session: Session,
): Promise<void> {
  const { build, isDev } = session
  const all = filesOfCompilation(compilation)
  const isNew = ({ name }: OutputFile): boolean =>
    PAGE.test(name) || (PLAIN_CSS.test(name) && !seen.has(name))
  if (!all.some(isNew)) return

  const files = isDev
    ? all.filter(({ name }) => !seen.has(name)).map(file => ({ ...file, hash: undefined }))
    : all
  const changes = await finishOutput(build, files, {
    fit: documents =>
      isDev
        ? fitEach(documents, compilation, session)
        : build.fitFinished(documents, channelOf(compilation)),
    publishFrom: (name, text) => publisherFor(compilation, name, text),
  })
  const { RawSource } = compilation.compiler.webpack.sources
  for (const { file, name, content } of changes) {
    // webpack looks for hashes to update only in sources that are text.
    const bytes = Buffer.from(content)
    compilation.updateAsset(file.name, new RawSource(isUtf8(bytes) ? bytes.toString() : bytes))
    rename(compilation, file.name, name)
  }
}
