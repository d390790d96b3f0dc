// Decides which icon fonts get a stand-in, and which pages preload it. A browser asks for no
// stand-in while the icon font is on its way, so one that is not preloaded does nothing.
import type { IconWords } from '../../common/faces.ts'
import type { Asset } from '../../io/assets.ts'
import type { ParsedDocument } from '../documents/document.ts'
import type { Elsewhere } from './elsewhere.ts'
import type { Outline } from './outline.ts'
import type { PlacedFamily } from './place-rules.ts'
import type { Workspace } from './workspace.ts'
import { posix } from 'node:path'
import { escapeRegExp } from '../../common/patterns.ts'
import { once, remember } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { SCRIPT } from '../../common/file-kinds.ts'
import { wantsScript } from '../../families/names.ts'
import { pathOfUrl } from '../../io/locate.ts'
import { allowsOwn } from '../../scan/html/policy.ts'
import { findIconWords } from '../../scan/icon-words.ts'
import { facesIn } from '../documents/document.ts'
import { pinsOwnStylesheet, sheetFinder, urlFromPage } from '../documents/linked-sheets.ts'

/** A stand-in that is yet to be added, or the URL by which a page reaches one that is there. */
export type StandInFile = Asset | string

export function nameOfStandIn(file: StandInFile): string {
  return typeof file === 'string' ? posix.basename(pathOfUrl(file)) : file.name
}

function forbidsOwnFonts({ document: { text }, page }: ParsedDocument): boolean {
  return Boolean(
    page?.policies.some(({ start, end }) => !allowsOwn('font', text.slice(start, end))),
  )
}

/** Stylesheets spell icons too, in `content`, and those of packages are no part of the source. */
export function iconWordsOf({ documents }: Outline, { iconWords }: Workspace): IconWords {
  const sheets = documents.flatMap(({ parts }) => parts.map(({ sheet }) => sheet.css))
  const { others } = findIconWords(sheets.flatMap(css => css.match(/content\s*:[^;}]*/g) ?? []))
  if (pinsOwnStylesheet(documents, documents)) return { inIcons: [], others }
  return { ...iconWords(), others: [...new Set([...others, ...iconWords().others])] }
}

/** Gives whether an icon font is to have a stand-in. One that nothing loads would not help. */
export function standInChooser(
  { documents, uses, remoteSheets }: Outline,
  isPartial: boolean,
  { project, options }: Workspace,
): (family: string) => boolean {
  // In dev a framework writes its head before the stylesheets are known, which leaves the script.
  const inHead = project.head === 'framework' ? wantsScript(options) : project.head
  const isLoaded = project.preloadsLater || project.preloadsByHand || inHead || project.builtFiles
  const canHelp = once(() => isLoaded && !documents.some(forbidsOwnFonts))
  const answers = new Map<string, boolean>()

  function isNamed(key: string): boolean {
    const repeaters = new Set(remoteSheets.flatMap(({ repeat }) => repeat?.stacks ?? []))
    const onlyThis = (name: string): string | undefined =>
      familyKey(name) === key ? name : undefined
    return (
      uses.some(use => use.key === key && use.inCss && !use.document.readOnly) ||
      [...repeaters].some(repeater => repeater()(onlyThis) !== '')
    )
  }
  return family =>
    remember(answers, family, () => Boolean(canHelp()) && (isPartial || isNamed(familyKey(family))))
}

/** The stand-ins that each document is to get, by its ID. */
export function standInsByDocument(families: PlacedFamily[]): Elsewhere['standIns'] {
  const assets = new Map<string, Asset[]>()
  for (const { places, standIns = [] } of families) {
    for (const { document } of standIns.length > 0 ? places : []) {
      remember(assets, document.id, () => []).push(...standIns.map(({ asset }) => asset))
    }
  }
  return assets
}

/** A bundler ships only what something loads. A built site may hold stylesheets that none does. */
function isLoadedByScript(id: string, { project, source }: Workspace): boolean {
  if (!project.builtFiles) return true
  const name = posix.basename(pathOfUrl(id))
  // webpack keeps a chunk's hash apart from the rest of its name.
  const trace = /[\da-f]{8,}/.exec(name)?.[0] ?? name
  return source.find(new RegExp(escapeRegExp(trace)), SCRIPT) !== undefined
}

/** The stand-ins that each page needs, by its ID. `planned` are those of each document. */
export async function standInsOfPages(
  documents: ParsedDocument[],
  planned: Elsewhere['standIns'],
  workspace: Workspace,
): Promise<Map<string, StandInFile[]>> {
  const urlsIn = (parsed: ParsedDocument): string[] =>
    facesIn(parsed).flatMap(({ standInUrl }) => standInUrl ?? [])
  const byPage = new Map<string, StandInFile[]>()
  if (planned.size === 0 && documents.flatMap(urlsIn).length === 0) return byPage

  const findSheets = sheetFinder(documents.filter(({ document }) => !document.isEarly))
  const pages = documents.filter(({ document }) => document.kind === 'html')
  for (const page of pages) {
    const own = [...urlsIn(page), ...(planned.get(page.document.id) ?? [])]
    const inSheets = (await findSheets(page)).flatMap(({ parsed, href }) => [
      ...urlsIn(parsed).map(url => urlFromPage(url, href)),
      ...(planned.get(parsed.document.id) ?? []),
    ])
    byPage.set(page.document.id, [...own, ...inSheets])
  }

  // A script may load a stylesheet: one that it names, or one that no page links to.
  const linked = new Set([...byPage.values()].flat().map(nameOfStandIn))
  const unlinked = [...planned].flatMap(([id, assets]) => {
    const others = assets.filter(({ name }) => !linked.has(name))
    return others.length > 0 && isLoadedByScript(id, workspace) ? others : []
  })
  const byName = new Map([...planned].map(([id, assets]) => [posix.basename(id), assets]))
  for (const { document } of pages.filter(page => !page.document.isCopied)) {
    const scripts = document.text.match(/<script\b[^]*?<\/script/gi)?.join()
    const named = scripts?.match(/[\w.~@-]+\.css\b/g)?.flatMap(name => byName.get(name) ?? [])
    if (scripts) byPage.get(document.id)!.push(...(named ?? []), ...unlinked)
  }
  return byPage
}
