// The two rounds over a compilation's assets.
import type { Compilation } from 'webpack'
import type { Insertion } from '../../common/insertions.ts'
import type { Document } from '../../core/document.ts'
import type { OutputFile } from '../../core/output.ts'
import type { Site } from '../../core/site.ts'
import type { Session } from './session.ts'
import { isUtf8 } from 'node:buffer'
import { PAGE, PLAIN_CSS } from '../../common/file-kinds.ts'
import { finishOutput, originsIn } from '../../core/output.ts'
import { plan } from '../../core/plan.ts'
import { restOfEdited } from '../../core/site.ts'
import { filesOfCompilation, siteWith } from './documents.ts'
import { publisherFor } from './urls.ts'

/**
 * Mentions the overrides in a rule that matches nothing, for stacks in a property like `--text`.
 */
function keepFacesEdit(document: Document, insertions: Insertion[]): Insertion[] {
  const added = insertions.map(({ text }) => text).join('')
  const names = new Set(added.match(/(?<=@font-face\{font-family:)"(?:[^"\\]|\\.)*"/g))
  const text = `\n:not(*){font-family:${[...names].join()}}`
  return names.size > 0 ? [{ at: document.text.length, text }] : []
}

/** Through webpack's own sources, which keep the maps right. */
function editAsset(
  compilation: Compilation,
  { id, text }: Document,
  insertions: Insertion[],
  { options }: Session,
): void {
  const { RawSource, ReplaceSource } = compilation.compiler.webpack.sources
  const { source } = compilation.getAsset(id)!
  const edited = new ReplaceSource(
    typeof source.source() === 'string' ? source : new RawSource(text),
  )
  for (const { at, text: added } of insertions) edited.insert(at, added)
  compilation.updateAsset(id, options.sourcemap === false ? new RawSource(edited.source()) : edited)
}

/** The stylesheets, before they are minified, mapped or hashed for good. */
export async function editAssets(
  compilation: Compilation,
  modules: Document[],
  session: Session,
): Promise<Site> {
  const files = filesOfCompilation(compilation)
  const originOf = originsIn(files, session.build.facts.root)
  function documentsOf(kind: 'css' | 'html', pattern: RegExp): Document[] {
    return files
      .filter(({ name }) => pattern.test(name))
      .map(file => {
        const { name: id, isEntry, content } = file
        const text = Buffer.from(content()).toString()
        const publish = publisherFor(compilation, id)
        return { id, kind, text, origin: originOf(file), isEntry, publish }
      })
  }
  const stylesheets = documentsOf('css', PLAIN_CSS)
  const site = await siteWith([...stylesheets, ...modules, ...documentsOf('html', PAGE)], session)

  for (const document of stylesheets) {
    const insertions = plan(site, document)
    if (session.framework.dropsUnusedFaces) insertions.push(...keepFacesEdit(document, insertions))
    if (insertions.length > 0) editAsset(compilation, document, insertions, session)
  }
  return site
}

/** The pages, once HTML plugins have written them, and whatever else came late. */
export async function finishAssets(
  compilation: Compilation,
  edited: Site,
  { build }: Session,
): Promise<Site[]> {
  const files = filesOfCompilation(compilation)
  const isNew = ({ name }: OutputFile): boolean =>
    PAGE.test(name) || (PLAIN_CSS.test(name) && !edited.byDocument.has(name))
  if (!files.some(isNew)) return []

  const { site, changes } = await finishOutput(files, {
    root: build.facts.root,
    siteOf: documents => build.index.siteOf(documents, restOfEdited(edited), 'finished'),
    publishFrom: (name, text) => publisherFor(compilation, name, text),
  })
  const { RawSource } = compilation.compiler.webpack.sources
  for (const [name, content] of changes) {
    // webpack looks for hashes to update only in sources that are text.
    const bytes = Buffer.from(content)
    compilation.updateAsset(name, new RawSource(isUtf8(bytes) ? bytes.toString() : bytes))
  }
  return [site]
}
