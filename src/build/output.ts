// Judges a finished site: its stylesheets and pages, whoever made them. An edit here also reaches
// the file's source map, its name, and the hashes that pages hold of it.
import type { Insertion } from '../common/insertions.ts'
import type { Publish } from '../io/assets.ts'
import type { DecodedFile } from '../io/encoding.ts'
import type { Origin } from '../io/locate.ts'
import type { Build, Document, SitePass } from './index.ts'
import type { NamedFile } from './rehash.ts'
import { join, posix } from 'node:path'
import { groupBy, once } from '../common/collections.ts'
import { PAGE, PLAIN_CSS } from '../common/file-kinds.ts'
import { applyInsertions } from '../common/insertions.ts'
import { extendMap, inlineMapEdit, inlineMapOf } from '../common/source-maps.ts'
import { hashesOf, integrityEdits, successorHashes } from '../scan/html/hashes.ts'
import { readPage } from '../scan/html/page.ts'
import { decodeFile } from '../io/encoding.ts'
import { pathOfUrl } from '../io/locate.ts'
import { finishPage } from './pages.ts'
import { mayReferToFiles, planRenames, renameEdits } from './rehash.ts'

export interface OutputFile {
  name: string
  content: () => string | Uint8Array
  /** The part of the name that stands for the content. */
  hash?: string
  /** The file that it was made from, from the project's root. */
  sourceName?: string
  /** It was copied as it is, and so is not one of the pages that get the declared fonts. */
  isCopied?: boolean
  isEntry?: boolean
}

export interface Change {
  file: OutputFile
  name: string
  content: Uint8Array
}

export interface Replaced {
  before: string | Uint8Array
  after: Uint8Array
}

export interface OutputSettings {
  fit: (documents: Document[]) => Promise<Pick<SitePass, 'insertions'>>
  /** Edits to files outside the output, whose hashes pages may hold. */
  replaced?: Replaced[]
  publishFrom: (name: string, text: string) => Publish
}

interface OpenFile extends OutputFile, NamedFile {
  file: OutputFile
  decoded: () => DecodedFile
}

const bytesOf = (content: string | Uint8Array): Uint8Array =>
  typeof content === 'string' ? Buffer.from(content) : content

/** Finds the file that a URL in another means, whatever public path stands before its name. */
export function originsIn(files: OutputFile[], root: string): (file: OutputFile) => Origin {
  const byName = once(() => groupBy(files, ({ name }) => posix.basename(pathOfUrl(name))))
  return ({ name, sourceName }) => ({
    file: join(root, pathOfUrl(sourceName ?? name)),
    locate(url) {
      const path = pathOfUrl(url)
      const namesakes = byName().get(posix.basename(path)) ?? []
      const beside = posix.join(posix.dirname(name), path)
      const longestFirst = namesakes.toSorted((a, b) => b.name.length - a.name.length)
      const found =
        namesakes.find(file => pathOfUrl(file.name) === beside) ??
        longestFirst.find(file => `/${path}`.endsWith(`/${pathOfUrl(file.name)}`))
      return (
        found && {
          name: pathOfUrl(found.sourceName ?? found.name),
          bytes: bytesOf(found.content()),
        }
      )
    },
  })
}

function open(file: OutputFile): OpenFile {
  const decoded = once((): DecodedFile => {
    const content = file.content()
    const isDocument = PAGE.test(file.name) || PLAIN_CSS.test(file.name)
    if (typeof content !== 'string' && isDocument) return decodeFile(content)
    const text = Buffer.from(content).toString()
    return { text, withInsertions: insertions => Buffer.from(applyInsertions(text, insertions)) }
  })
  return { ...file, file, decoded, text: () => decoded().text }
}

/** Whether a script or a manifest holds the stylesheet's hash, where we cannot add another. */
function pinFinder(files: OpenFile[]): (stylesheet: OpenFile) => boolean {
  const pins = once(() => {
    const data = files.filter(({ name }) => /\.(?:[cm]?js|json)$/.test(name))
    return new Set(data.flatMap(file => file.text().match(/sha\d{3}-[\w+/=]{40,}/g) ?? []))
  })
  return ({ content }) => pins().size > 0 && hashesOf(content()).some(hash => pins().has(hash))
}

async function mapEdits(
  stylesheet: OpenFile,
  files: OpenFile[],
  edits: Map<string, Insertion[]>,
): Promise<void> {
  const css = stylesheet.text()
  const insertions = edits.get(stylesheet.name)!
  const mapName = `${pathOfUrl(stylesheet.name)}.map`
  const mapFile = files.find(({ name }) => pathOfUrl(name) === mapName)
  const earlier = inlineMapOf(css) ?? mapFile?.text()
  // A map that cannot be read was of no use before, and is left as it is.
  const map =
    earlier && (await extendMap(earlier, css, insertions, stylesheet.name).catch(() => {}))
  if (!map) return
  if (inlineMapOf(css)) insertions.push(inlineMapEdit(css, map))
  else edits.set(mapFile!.name, [{ at: 0, end: earlier.length, text: JSON.stringify(map) }])
}

async function applyEdits(
  files: OpenFile[],
  edits: Map<string, Insertion[]>,
  outside: Replaced[],
): Promise<Change[]> {
  const renames = planRenames(files, edits)
  function changeOf({ file, name, text, decoded }: OpenFile, more: Insertion[] = []): Change[] {
    const own = [...(edits.get(name) ?? []), ...more]
    const isReplaced = ({ at }: Insertion): boolean =>
      own.some(edit => edit.at <= at && at < (edit.end ?? 0))
    const references = renames.size > 0 && mayReferToFiles(file) ? renameEdits(text(), renames) : []
    const all = [...own, ...references.filter(edit => !isReplaced(edit))]
    const newName = applyInsertions(name, renameEdits(name, renames))
    if (all.length === 0 && newName === name) return []
    return [
      {
        file,
        name: newName,
        content: all.length > 0 ? decoded().withInsertions(all) : bytesOf(file.content()),
      },
    ]
  }

  const others = files.filter(({ name }) => !PAGE.test(name)).flatMap(file => changeOf(file))
  const replaced = [
    ...outside,
    ...others.map(({ file, content }) => ({ before: file.content(), after: content })),
  ]
  const successors = once(
    () => new Map(replaced.flatMap(({ before, after }) => successorHashes(before, after))),
  )
  const pages: Change[] = []
  for (const page of files.filter(({ name }) => PAGE.test(name))) {
    const hasHashes = replaced.length > 0 && /integrity/i.test(page.text())
    pages.push(
      ...changeOf(page, hasHashes ? integrityEdits(await readPage(page.text()), successors()) : []),
    )
  }
  return [...pages, ...others]
}

/** Pages come first, which is the order that is safe to write them in. */
export async function finishOutput(
  build: Build,
  given: OutputFile[],
  { fit, publishFrom, replaced = [] }: OutputSettings,
): Promise<Change[]> {
  const files = given.map(open)
  const originOf = originsIn(given, build.facts.root)
  const isPinned = pinFinder(files)
  const documents = new Map<OpenFile, Document>()
  for (const file of files.filter(({ name }) => PAGE.test(name) || PLAIN_CSS.test(name))) {
    const kind = PAGE.test(file.name) ? 'html' : 'css'
    documents.set(file, {
      kind,
      text: file.text(),
      origin: originOf(file),
      isEntry: file.isEntry,
      readOnly: kind === 'css' && isPinned(file),
      publish: publishFrom(file.name, file.text()),
    })
  }

  const { insertions } = await fit([...documents.values()])
  const stylesheets = [...documents].filter(([, { kind }]) => kind === 'css')
  const named = stylesheets.map(([{ name }, document]) => ({ name, document }))
  const edits = new Map<string, Insertion[]>()
  for (const [file, document] of documents) {
    const own = insertions.get(document) ?? []
    if (document.kind === 'html') {
      edits.set(file.name, await finishPage(build, document, own, { ...file, stylesheets: named }))
    } else if (own.length > 0) {
      edits.set(file.name, [...own])
      if (build.options.sourcemap !== false) await mapEdits(file, files, edits)
    }
  }
  return applyEdits(files, edits, replaced)
}
