// The driver for a finished site: its stylesheets and pages, whoever made them. An edit here also
// reaches the file's source map, and the hashes that pages hold of it. No file is renamed.
import type { Edit } from '../../common/edits.ts'
import type { Publish } from '../../io/assets.ts'
import type { Document } from '../documents/document.ts'
import type { OpenFile } from '../documents/public-files.ts'
import type { Elsewhere } from '../site/elsewhere.ts'
import type { Site } from '../site/site.ts'
import type { Build } from './build.ts'
import type { OutputFile } from './output-files.ts'
import type { EditsFor } from './steps.ts'
import { applyEdits } from '../../common/edits.ts'
import { PAGE } from '../../common/file-kinds.ts'
import { nearestFirst, PAGES_FOR_TEXT } from '../../common/main-pages.ts'
import { inlineMapEdits, mapFileEdits } from '../../common/source-maps.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { hashesOf, integrityEdits, successorHashes } from '../../scan/html/hashes.ts'
import { readPage } from '../../scan/html/page.ts'
import { adviceOnMap } from '../diagnostics/faults.ts'
import { omissionsIn } from '../diagnostics/omissions.ts'
import { plan } from '../plan/plan.ts'
import { knownAfterEditing } from '../site/site.ts'
import { moduleSites, sitesOf } from './build.ts'
import { mapBeside, openFiles } from './output-files.ts'
import { editsBy, siteOf } from './steps.ts'

export interface OutputSettings {
  publishFrom: (name: string, text: string) => Publish
  /** For a bundler that has not shown the whole site before: adds what the output lacks. */
  complete?: (documents: Document[]) => Document[]
  /** Other builds, whose edited stylesheets are in this output. */
  after?: Build[]
  /** The files are like others that were fitted, so the build need not remember them. */
  isRepeat?: boolean
}

const HOLDS_HASHES = /\.(?:[cm]?js|json)$/

const textOf = ({ content }: OutputFile): string => Buffer.from(content()).toString()

/** The stylesheets whose hash a script or a manifest holds, where we cannot add another. */
function pinnedAmong(stylesheets: OpenFile[], files: OutputFile[]): OpenFile[] {
  const data = stylesheets.length > 0 ? files.filter(({ name }) => HOLDS_HASHES.test(name)) : []
  const pins = new Set(data.flatMap(file => textOf(file).match(/sha\d{3}-[\w+/=]{40,}/g) ?? []))
  if (pins.size === 0) return []
  return stylesheets.filter(({ withEdits }) => hashesOf(withEdits([])).some(hash => pins.has(hash)))
}

/** The stylesheet, and its source map if that is a file of its own. */
function editStylesheet(
  { name, text, document, withEdits }: OpenFile,
  edits: Edit[],
  map: OutputFile | undefined,
  { options, round }: Build,
): [string, Uint8Array][] {
  if (options.sourcemap === false) return [[name, withEdits(edits)]]
  const inline = inlineMapEdits(text, edits)
  const inFile = map && !inline?.length ? mapFileEdits(textOf(map), text, edits) : []
  if (!inline || !inFile) round.diagnostics.push(adviceOnMap(document.origin.file))

  const stylesheet: [string, Uint8Array] = [name, withEdits([...edits, ...(inline ?? [])])]
  if (!inFile?.length) return [stylesheet]
  return [stylesheet, [map!.name, Buffer.from(applyEdits(textOf(map!), inFile))]]
}

/** Gives the changed files by name. Pages come first, which is the safe order to write them in. */
export async function editFiles(
  build: Build,
  files: OpenFile[],
  editsFor: EditsFor,
  publishFrom: OutputSettings['publishFrom'],
  mapOf: (file: OpenFile) => OutputFile | undefined = mapBeside,
): Promise<Map<string, Uint8Array>> {
  const { hashes } = build.round
  const edited = new Map<string, Uint8Array>()
  for (const file of files.filter(({ document }) => document.kind === 'css')) {
    const edits = editsFor(file.document, publishFrom(file.name, file.text))
    if (edits.length === 0) continue
    for (const change of editStylesheet(file, edits, mapOf(file), build)) edited.set(...change)
    const pairs = successorHashes(file.withEdits([]), edited.get(file.name)!)
    for (const pair of pairs) hashes.set(...pair)
  }

  const pages = new Map<string, Uint8Array>()
  for (const page of files.filter(({ document }) => document.kind === 'html')) {
    const hasHashes = hashes.size > 0 && /integrity/i.test(page.text)
    const inLinks = hasHashes ? integrityEdits(await readPage(page.text), hashes) : []
    const edits = [...editsFor(page.document, publishFrom(page.name, page.text)), ...inLinks]
    if (edits.length > 0) pages.set(page.name, page.withEdits(edits))
  }
  return new Map([...pages, ...edited])
}

function siteOfOutput(
  build: Build,
  opened: OpenFile[],
  settings: Pick<OutputSettings, 'complete' | 'after'>,
): Promise<Site> {
  const { complete, after = [] } = settings
  const documents = opened.map(({ document }) => document)
  if (complete) return siteOf(build, complete(documents), 'whole')
  const edited = [...moduleSites(build), ...after.flatMap(sitesOf)]
  return siteOf(build, documents, 'edited', edited.map(knownAfterEditing))
}

export async function fitOutput(
  build: Build,
  files: OutputFile[],
  settings: OutputSettings,
): Promise<Map<string, Uint8Array>> {
  const opened = openFiles(build, files)
  const stylesheets = opened.filter(({ document }) => document.kind === 'css')
  let site = await siteOfOutput(build, opened, settings)

  const toEdit = stylesheets.filter(({ document }) => plan(site, document.id).edits.length > 0)
  const pinned = pinnedAmong(toEdit, files)
  for (const { document } of pinned) document.readOnly = true
  if (pinned.length > 0) site = await siteOfOutput(build, opened, settings)
  if (settings.isRepeat) build.round.diagnostics.push(...omissionsIn(site))
  else build.round.outputs.push(site)
  const byName = new Map(files.map(file => [pathOfUrl(file.name), file]))
  const mapOf = ({ name }: OpenFile): OutputFile | undefined => byName.get(`${pathOfUrl(name)}.map`)
  return editFiles(build, opened, editsBy(site), settings.publishFrom, mapOf)
}

/** What the main pages and the stylesheets say of how fonts are used. Nothing is edited. */
export async function learnFromOutput(
  build: Build,
  files: OutputFile[],
): Promise<Partial<Elsewhere>> {
  const pages = files.map(({ name }) => name).filter(name => PAGE.test(name))
  const mainPages = new Set(nearestFirst(pages).slice(0, PAGES_FOR_TEXT))
  const wanted = files.filter(({ name }) => mainPages.has(name) || !PAGE.test(name))
  const opened = openFiles(
    build,
    wanted.map(file => ({ ...file, isFitted: !PAGE.test(file.name) })),
  )
  const { styles, passages } = await siteOfOutput(build, opened, {})
  return { styles: [styles], passages }
}

/** For public files whose documents `complete` has added to the last output. */
export function editServedFiles(
  build: Build,
  files: OpenFile[],
  publish: Publish,
): Promise<Map<string, Uint8Array>> {
  return editFiles(build, files, editsBy(build.round.outputs.at(-1)!), () => publish)
}
