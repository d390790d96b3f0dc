// Edits a finished site: its stylesheets and pages, whoever made them. An edit here also reaches
// the file's source map, and the hashes that pages hold of it. No file is renamed.
import type { Insertion } from '../common/insertions.ts'
import type { Publish } from '../io/assets.ts'
import type { DecodedFile } from '../io/encoding.ts'
import type { Origin } from '../io/locate.ts'
import type { Document } from './document.ts'
import type { Finding } from './finding.ts'
import type { Site } from './site.ts'
import { join, posix } from 'node:path'
import { groupBy, once } from '../common/collections.ts'
import { PAGE, PLAIN_CSS } from '../common/file-kinds.ts'
import { applyInsertions } from '../common/insertions.ts'
import { extendMap, inlineMapEdit, inlineMapOf } from '../common/source-maps.ts'
import { decodeFile } from '../io/encoding.ts'
import { pathOfUrl } from '../io/locate.ts'
import { hashesOf, integrityEdits, successorHashes } from '../scan/html/hashes.ts'
import { readPage } from '../scan/html/page.ts'
import { positionIn } from './document.ts'
import { plan } from './plan.ts'

export interface OutputFile extends Pick<Document, 'isCopied' | 'isEntry'> {
  name: string
  content: () => string | Uint8Array
  /** The file that it was made from, from the project's root. */
  sourceName?: string
}

export interface Replaced {
  before: string | Uint8Array
  after: Uint8Array
}

export interface OutputSettings {
  root: string
  siteOf: (documents: Document[]) => Promise<Site>
  publishFrom: (name: string, text: string) => Publish
  /** Edits to files outside the output, whose hashes pages may hold. */
  replaced?: Replaced[]
}

export interface Finished {
  site: Site
  /** By name. Pages come first, which is the order that is safe to write them in. */
  changes: Map<string, Uint8Array>
}

interface OpenFile extends DecodedFile {
  file: OutputFile
  document: Document
}

const HOLDS_HASHES = /\.(?:[cm]?js|json)$/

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

function decode(content: string | Uint8Array): DecodedFile {
  if (typeof content !== 'string') return decodeFile(content)
  return { text: content, withInsertions: all => Buffer.from(applyInsertions(content, all)) }
}

const textOf = ({ content }: OutputFile): string => Buffer.from(content()).toString()

/** The stylesheets whose hash a script or a manifest holds, where we cannot add another. */
function pinnedAmong(stylesheets: OpenFile[], files: OutputFile[]): OpenFile[] {
  const data = stylesheets.length > 0 ? files.filter(({ name }) => HOLDS_HASHES.test(name)) : []
  const pins = new Set(data.flatMap(file => textOf(file).match(/sha\d{3}-[\w+/=]{40,}/g) ?? []))
  if (pins.size === 0) return []
  return stylesheets.filter(({ file }) => hashesOf(file.content()).some(hash => pins.has(hash)))
}

/** The stylesheet, and its source map if that is a file of its own. */
async function editStylesheet(
  { file, text, document, withInsertions }: OpenFile,
  insertions: Insertion[],
  maps: Map<string, OutputFile>,
  findings: Finding[],
): Promise<[string, Uint8Array][]> {
  const mapFile = maps.get(`${pathOfUrl(file.name)}.map`)
  const inline = inlineMapOf(text)
  const earlier = inline ?? (mapFile && textOf(mapFile))
  const map = earlier && (await extendMap(earlier, text, insertions, file.name).catch(() => {}))
  if (earlier && !map) {
    const message =
      'Its source map cannot be read, and was left as it is, so it does not count the added ' +
      'rules. Build the map again, or remove it.'
    const position = positionIn(document)
    findings.push({ code: 'source-map-unreadable', level: 'advice', message, position })
  }
  if (!map) return [[file.name, withInsertions(insertions)]]
  if (inline) return [[file.name, withInsertions([...insertions, inlineMapEdit(text, map)])]]
  return [
    [file.name, withInsertions(insertions)],
    [mapFile!.name, Buffer.from(JSON.stringify(map))],
  ]
}

function openDocuments(files: OutputFile[], { root, publishFrom }: OutputSettings): OpenFile[] {
  const originOf = originsIn(files, root)
  const readable = files.filter(({ name }) => PAGE.test(name) || PLAIN_CSS.test(name))
  return readable.map(file => {
    const { name: id, isEntry, isCopied } = file
    const decoded = decode(file.content())
    const { text } = decoded
    const kind = PAGE.test(id) ? 'html' : 'css'
    const publish = publishFrom(id, text)
    const document: Document = {
      id,
      kind,
      text,
      isEntry,
      isCopied,
      publish,
      origin: originOf(file),
    }
    return { ...decoded, file, document }
  })
}

export async function finishOutput(
  files: OutputFile[],
  settings: OutputSettings,
): Promise<Finished> {
  const opened = openDocuments(files, settings)
  const documents = opened.map(({ document }) => document)
  const stylesheets = opened.filter(({ document }) => document.kind === 'css')
  let site = await settings.siteOf(documents)

  const toEdit = stylesheets.filter(({ document }) => plan(site, document).length > 0)
  const pinned = pinnedAmong(toEdit, files)
  for (const { document } of pinned) document.readOnly = true
  if (pinned.length > 0) site = await settings.siteOf(documents)

  const mapped = site.options.sourcemap === false ? [] : files
  const maps = new Map(mapped.map(file => [pathOfUrl(file.name), file]))
  const edited = new Map<string, Uint8Array>()
  const replaced = [...(settings.replaced ?? [])]
  for (const stylesheet of stylesheets) {
    const { file, document } = stylesheet
    const insertions = plan(site, document)
    if (insertions.length === 0) continue
    const changes = await editStylesheet(stylesheet, insertions, maps, site.findings)
    for (const change of changes) edited.set(...change)
    replaced.push({ before: file.content(), after: edited.get(file.name)! })
  }

  const successors = once(
    () => new Map(replaced.flatMap(({ before, after }) => successorHashes(before, after))),
  )
  const pages = new Map<string, Uint8Array>()
  for (const { document, text, withInsertions } of opened) {
    if (document.kind !== 'html') continue
    const hasHashes = replaced.length > 0 && /integrity/i.test(text)
    const hashes = hasHashes ? integrityEdits(await readPage(text), successors()) : []
    const insertions = [...plan(site, document), ...hashes]
    if (insertions.length > 0) pages.set(document.id, withInsertions(insertions))
  }
  return { site, changes: new Map([...pages, ...edited]) }
}
