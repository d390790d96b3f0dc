// Puts the stand-ins for icon fonts in a site. A browser asks for none while the icon font is on
// its way, so each page preloads those that its stylesheets have.
import type { IconWords } from '../common/faces.ts'
import type { Insertion } from '../common/insertions.ts'
import type { Asset, Publish } from '../io/assets.ts'
import type { Document, Scanned } from './document.ts'
import type { Finding } from './finding.ts'
import type { LinkedSheet } from './linked-sheets.ts'
import type { RemoteSheet } from './links.ts'
import type { Outline, Rest } from './outline.ts'
import type { PlacedFamily } from './place-rules.ts'
import type { Place } from './places.ts'
import type { Site, Workspace } from './site.ts'
import { posix } from 'node:path'
import { groupBy, once, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { SCRIPT } from '../common/file-kinds.ts'
import { ICON_FONT } from '../families/fit-declared.ts'
import { overrideNameFor } from '../families/override-name.ts'
import { pathOfUrl } from '../io/locate.ts'
import { printHead } from '../scan/html/head.ts'
import { readPage } from '../scan/html/page.ts'
import { allowsOwnFonts } from '../scan/html/policy.ts'
import { findIconWords } from '../scan/icon-words.ts'
import { preloadLink } from '../self-host/render.ts'
import { wantsScript } from './head-script.ts'
import { pinsOwnStylesheet, sheetFinder, urlFromPage } from './linked-sheets.ts'

/** The maps go by a document's ID, and are empty if the site has no stand-in. */
export interface SiteStandIns {
  /** The keys of the overrides that are stand-ins. */
  overrides: Set<string>
  /** `later` are the stand-ins of the stylesheets that the page's scripts may load. */
  pages: Map<string, { place: Place; sheets: LinkedSheet[]; later: Asset[] }>
  remoteSheets: Map<string, RemoteSheet[]>
}

function forbidsOwnFonts({ document: { text }, page }: Scanned): boolean {
  return Boolean(page?.policies.some(({ start, end }) => !allowsOwnFonts(text.slice(start, end))))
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
  { facts, options }: Workspace,
): (family: string) => boolean {
  // A framework writes its head before the stylesheets are known, so only the script can load one.
  const isLoaded =
    facts.head === 'framework' ? wantsScript(options) : (facts.head ?? facts.builtFiles)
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

function standInsOf({ parts }: Scanned): { family: string; url: string }[] {
  const faces = parts.flatMap(({ sheet }) => sheet.faces.map(({ face }) => face))
  return faces.flatMap(({ family, standInUrl: url }) => (url ? [{ family, url }] : []))
}

/** The stand-ins that each of the site's stylesheets is to get, by its ID. */
export function standInsByStylesheet(families: PlacedFamily[]): Rest['standIns'] {
  const assets = new Map<string, Asset[]>()
  for (const { places, standIns = [] } of families) {
    const stylesheets = standIns.length > 0 ? places.filter(({ nonces }) => !nonces) : []
    for (const { document } of stylesheets.filter(each => each.document.kind === 'css')) {
      remember(assets, document.id, () => []).push(...standIns.map(({ asset }) => asset))
    }
  }
  return assets
}

/** A bundler ships only what something loads. A built site may hold stylesheets that none does. */
function isLoadedByScript(id: string, { facts, source }: Workspace): boolean {
  if (!facts.builtFiles) return true
  const name = posix.basename(pathOfUrl(id))
  // webpack keeps a chunk's hash apart from the rest of its name.
  const trace = /[\da-f]{8,}/.exec(name)?.[0] ?? name
  return source.find(new RegExp(trace.replace(/\W/g, '\\$&')), SCRIPT) !== undefined
}

export async function placeStandIns(
  { documents, remoteSheets }: Outline,
  families: PlacedFamily[],
  rest: Rest,
  workspace: Workspace,
): Promise<SiteStandIns> {
  const planned = families.filter(({ standIns }) => standIns?.length)
  const names = [
    ...planned.map(({ declared }) => overrideNameFor(declared.family, workspace.options)!),
    ...documents.flatMap(standInsOf).map(({ family }) => family),
  ]
  const overrides = new Set(names.map(familyKey))
  const pages: SiteStandIns['pages'] = new Map()
  if (overrides.size + rest.standIns.size === 0) {
    return { overrides, pages, remoteSheets: new Map() }
  }

  const findSheets = sheetFinder(documents.filter(({ document }) => !document.isEarly))
  const htmlPages = documents.filter(({ document }) => document.kind === 'html')
  for (const scanned of htmlPages) {
    const { document } = scanned
    const page = scanned.page ?? (await readPage(document.text))
    const place = { document, at: page.resourcesStart, nonces: page.nonces }
    pages.set(document.id, { place, sheets: await findSheets(scanned, page), later: [] })
  }

  const byStylesheet = new Map([...rest.standIns, ...standInsByStylesheet(families)])
  const linked = new Set(
    [...pages.values()].flatMap(({ sheets }) => sheets.map(each => each.scanned)),
  )
  const linkedFiles = new Set(
    [...linked].flatMap(scanned => [
      ...standInsOf(scanned).map(({ url }) => posix.basename(pathOfUrl(url))),
      ...(byStylesheet.get(scanned.document.id) ?? []).map(({ name }) => name),
    ]),
  )
  const unlinked = [...byStylesheet].flatMap(([id, assets]) => {
    const others = assets.filter(({ name }) => !linkedFiles.has(name))
    return others.length > 0 && isLoadedByScript(id, workspace) ? others : []
  })
  const byName = new Map([...byStylesheet].map(([id, assets]) => [posix.basename(id), assets]))
  for (const { document } of htmlPages.filter(each => !each.document.isCopied)) {
    const scripts = document.text.match(/<script\b[^]*?<\/script/gi)?.join() ?? ''
    const named = (scripts.match(/[\w.~@-]+\.css\b/g) ?? []).flatMap(name => byName.get(name) ?? [])
    pages.get(document.id)!.later = scripts ? [...named, ...unlinked] : []
  }
  return { overrides, pages, remoteSheets: groupBy(remoteSheets, ({ document }) => document.id) }
}

/** The names of the stand-ins that a site's pages load. */
export function loadedStandIns({
  standIns,
  byDocument,
  hosted,
  families,
  options,
}: Site): string[] {
  const plannedIn = (id: string): string[] =>
    byDocument
      .get(id)!
      .families.flatMap(each => each.standIns?.map(({ asset }) => asset.name) ?? [])
  const inPages = [...standIns.pages].flatMap(([id, { sheets, later }]) => [
    ...[byDocument.get(id)!.scanned, ...sheets.map(({ scanned }) => scanned)].flatMap(scanned => [
      ...standInsOf(scanned).map(({ url }) => posix.basename(pathOfUrl(url))),
      ...plannedIn(scanned.document.id),
    ]),
    ...later.map(({ name }) => name),
  ])
  const byScript = wantsScript(options) ? families.flatMap(each => each.standIns ?? []) : []
  const inHead = hosted.families.flatMap(({ served }) => served.standIns)
  return [...inPages, ...[...byScript.map(({ asset }) => asset), ...inHead].map(({ name }) => name)]
}

/** A stand-in needs its name in the linked stylesheet's stacks, which a release may change. */
export function adviceOnVersions({ families, facts, options }: Site): Finding[] {
  if (options.iconStandIns === false || !(facts.head === 'build' || facts.builtFiles)) return []
  return families.flatMap(({ declared, skipped, hasOverride }): Finding[] => {
    const { family, position, unpinnedUrl } = declared
    if (!unpinnedUrl || skipped !== ICON_FONT || hasOverride) return []
    const message =
      `The icons of "${family}" get no stand-in, since ${unpinnedUrl} follows the latest ` +
      'release, whose rules may change. Put a version in the URL.'
    return [{ code: 'version-not-pinned', level: 'advice', message, family, position }]
  })
}

/** As the document writes them: those that it has already, and those that it is to get. */
function standInUrls(id: string, { byDocument }: Site, publish?: Publish): string[] {
  const { scanned, families } = byDocument.get(id)!
  const planned = families.flatMap(({ standIns = [] }) => standIns)
  return [
    ...standInsOf(scanned).map(({ url }) => url),
    ...planned.flatMap(({ asset }) => publish?.(asset) ?? []),
  ]
}

export function preloadEdits(site: Site, { id, text, publish }: Document): Insertion[] {
  const page = site.standIns.pages.get(id)
  if (!page || site.options.iconStandIns === false) return []
  const inSheets = page.sheets.flatMap(({ scanned: { document }, href }) =>
    standInUrls(document.id, site, document.publish).map(url => urlFromPage(url, href)),
  )
  const later = page.later.flatMap(asset => publish?.(asset) ?? [])
  const all = [...later, ...standInUrls(id, site, publish), ...inSheets]
  const urls = new Map(all.map(url => [posix.basename(url), url])).values()

  // Those of self-hosted fonts come with the fonts' own preloads.
  const hosted = site.hosted.families.flatMap(({ served }) => served.standIns)
  const preloads = text.match(/<link\b[^<>]*>/gi)?.filter(link => link.includes('preload')) ?? []
  const taken = [...hosted.map(({ name }) => name), ...preloads].join()
  const missing = [...urls].filter(url => !taken.includes(posix.basename(url)))
  const links = missing.map(url => preloadLink(url, 'font/woff2'))
  const { at, nonces } = page.place
  return links.length > 0 ? [{ at, text: printHead({ links, css: '' }, nonces) }] : []
}
