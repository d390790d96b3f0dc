// Puts the stand-ins for icon fonts in a site. A browser asks for none while the icon font is on
// its way, so each page preloads those that its stylesheets have.
import type { Insertion } from '../common/insertions.ts'
import type { Publish } from '../io/assets.ts'
import type { Document, Scanned } from './document.ts'
import type { LinkedSheet } from './linked-sheets.ts'
import type { RemoteSheet } from './links.ts'
import type { Outline } from './outline.ts'
import type { PlacedFamily } from './place-rules.ts'
import type { Place } from './places.ts'
import type { Site, Workspace } from './site.ts'
import { posix } from 'node:path'
import { groupBy, once, remember } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { overrideNameFor } from '../families/override-name.ts'
import { printHead } from '../scan/html/head.ts'
import { readPage } from '../scan/html/page.ts'
import { allowsOwnFonts } from '../scan/html/policy.ts'
import { preloadLink } from '../self-host/render.ts'
import { wantsScript } from './head-script.ts'
import { sheetFinder, urlFromPage } from './linked-sheets.ts'

/** The maps go by a document's ID, and are empty if the site has no stand-in. */
export interface SiteStandIns {
  /** The keys of the overrides that are stand-ins. */
  overrides: Set<string>
  pages: Map<string, { place: Place; sheets: LinkedSheet[] }>
  remoteSheets: Map<string, RemoteSheet[]>
}

function forbidsOwnFonts({ document: { text }, page }: Scanned): boolean {
  return Boolean(page?.policies.some(({ start, end }) => !allowsOwnFonts(text.slice(start, end))))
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

export async function placeStandIns(
  { documents, remoteSheets }: Outline,
  families: PlacedFamily[],
  { options }: Workspace,
): Promise<SiteStandIns> {
  const planned = families.filter(({ standIns }) => standIns?.length)
  const names = [
    ...planned.map(({ declared }) => overrideNameFor(declared.family, options)!),
    ...documents.flatMap(standInsOf).map(({ family }) => family),
  ]
  const overrides = new Set(names.map(familyKey))
  const pages: SiteStandIns['pages'] = new Map()
  if (overrides.size === 0) return { overrides, pages, remoteSheets: new Map() }

  const findSheets = sheetFinder(documents.filter(({ document }) => !document.isEarly))
  for (const scanned of documents.filter(({ document }) => document.kind === 'html')) {
    const { document } = scanned
    const page = scanned.page ?? (await readPage(document.text))
    const place = { document, at: page.resourcesStart, nonces: page.nonces }
    pages.set(document.id, { place, sheets: await findSheets(scanned, page) })
  }
  return { overrides, pages, remoteSheets: groupBy(remoteSheets, ({ document }) => document.id) }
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
  const urls = new Set([...standInUrls(id, site, publish), ...inSheets])

  // Those of self-hosted fonts come with the fonts' own preloads.
  const hosted = site.hosted.families.flatMap(({ served }) => served.standIns)
  const preloads = text.match(/<link\b[^<>]*>/gi)?.filter(link => link.includes('preload')) ?? []
  const taken = [...hosted.map(({ name }) => name), ...preloads].join()
  const missing = [...urls].filter(url => !taken.includes(posix.basename(url)))
  const links = missing.map(url => preloadLink(url, 'font/woff2'))
  const { at, nonces } = page.place
  return links.length > 0 ? [{ at, text: printHead({ links, css: '' }, nonces) }] : []
}
