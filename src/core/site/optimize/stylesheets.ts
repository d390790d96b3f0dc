// Optimizes the faces that one document declares, and self-hosts what it links to or imports.
import type { Edit } from '../../../common/edits.ts'
import type { HostedSheet, LoadedSheet } from '../../../optimize/host-stylesheet.ts'
import type { SiteOptimizer } from '../../../optimize/index.ts'
import type { Steps } from '../../../optimize/serve-face.ts'
import type { Stylesheet } from '../../../scan/css/stylesheet.ts'
import type { LinkElement } from '../../../scan/html/page.ts'
import type { Document, ParsedDocument, Part } from '../../documents/document.ts'
import type { RemoteSheet } from '../links.ts'
import type { Omission, OptimizedDocument } from './types.ts'
import { moveEdits } from '../../../common/edits.ts'
import { Problem } from '../../../common/problem.ts'
import { isRemote } from '../../../io/locate.ts'
import { importOf } from '../../../optimize/host-stylesheet.ts'
import { mayBeSelfHosted } from '../../../scan/css/font-service.ts'
import { mediaConditions } from '../../../scan/css/links.ts'
import { positionIn } from '../../documents/document.ts'

export interface DocumentContext {
  optimizer: SiteOptimizer
  /** There are none if the document is only to be read. */
  steps?: Steps
  remoteSheets: RemoteSheet[]
  /** Whether the site has faces of this family from anywhere but this URL. */
  isDeclaredApart: (family: string, url: string) => boolean
  omissions: Omission[]
}

// A CDN has other stylesheets too, and one that cannot be read may hold no font.
const NAMED_FOR_FONTS = /font|icon|typeface/i

function isStylesheetLink({ attributes }: LinkElement): boolean {
  const { rel = '', as, href } = attributes
  return (
    Boolean(href) && (/stylesheet/i.test(rel) || (/preload|prefetch/i.test(rel) && as === 'style'))
  )
}

async function host(
  url: string,
  document: Document,
  at: number,
  { optimizer, steps, omissions, remoteSheets }: DocumentContext,
): Promise<HostedSheet | undefined> {
  if (!steps?.selfHost || !mayBeSelfHosted(url)) return undefined
  try {
    return await optimizer.host(url, steps)
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem
    const wasRead = remoteSheets.some(each => each.url === url)
    if (!wasRead && !NAMED_FOR_FONTS.test(url)) return undefined
    omissions.push({ kind: 'download', url, problem, position: positionIn(document, at) })
  }
}

/** What a page gets from a link or an import. One that stays still has rules that set fonts. */
function sheetsBehind(
  { url, conditions }: { url: string; conditions: string[] },
  hosted: HostedSheet | undefined,
  { remoteSheets }: DocumentContext,
): LoadedSheet[] {
  const remote = remoteSheets.filter(each => each.url === url).slice(0, 1)
  const sheets = hosted?.sheets ?? remote.map(({ sheet }) => ({ sheet, faces: [], conditions: [] }))
  return sheets.map(each => ({ ...each, conditions: [...conditions, ...each.conditions] }))
}

/** An import holds up the first paint for a round trip, so plain faces take its place. */
function importEdits(
  sheet: Stylesheet,
  rule: Stylesheet['imports'][0],
  hosted: HostedSheet,
  { isDeclaredApart }: DocumentContext,
): Edit[] {
  const { css, preambleEnd } = sheet
  const { url, start, end, conditions, isLayered } = rule
  const { asset, faceRules, sheets } = hosted
  // The faces move behind any later import, which matters only where another has the same name.
  const hasRival = sheets[0].faces.some(({ face }) => isDeclaredApart(face.family, url))
  const isPlain = conditions.length === 0 && !isLayered && preambleEnd <= css.length
  if (!faceRules || !isPlain || hasRival) return [importOf(asset, css, start, end)]
  return [
    { at: start, end: end + 1, text: '' },
    { at: preambleEnd, text: faceRules },
  ]
}

async function addPart(
  result: OptimizedDocument,
  document: Document,
  { sheet, offset }: Part,
  context: DocumentContext,
): Promise<void> {
  const { optimizer, steps, omissions } = context
  for (const rule of sheet.imports.filter(({ url }) => isRemote(url.trim()))) {
    // style-loader wraps such an import in a block, where it is void. A copy would come to life.
    if (document.isUncompiled && (rule.conditions.length > 0 || rule.isLayered)) {
      const position = positionIn(document, offset + rule.start)
      const isWanted = steps?.selfHost && mayBeSelfHosted(rule.url)
      if (isWanted) omissions.push({ kind: 'void-import', url: rule.url, position })
      continue
    }
    const hosted = await host(rule.url, document, offset + rule.start, context)
    result.sheets.push(...sheetsBehind(rule, hosted, context))
    if (!hosted) continue
    result.edits.push(...moveEdits(importEdits(sheet, rule, hosted, context), offset))
    result.assets.push(hosted.asset, ...hosted.assets)
  }

  const origin = { ...document.origin, isUncompiled: document.isUncompiled }
  const { edits, assets, faces, failures } = await optimizer.rewrite(sheet, origin, steps)
  result.edits.push(...moveEdits(edits, offset))
  result.assets.push(...assets)
  result.sheets.push({ sheet, faces, conditions: [] })
  for (const { url, problem, at } of failures.slice(0, 1)) {
    omissions.push({ kind: 'download', url, problem, position: positionIn(document, offset + at) })
  }
}

export async function optimizeDocument(
  { document, parts, page }: ParsedDocument,
  context: DocumentContext,
): Promise<OptimizedDocument> {
  const links = { hostedLinks: [], movedPreloads: [], removedLinks: [], preloads: [] }
  const result: OptimizedDocument = { edits: [], assets: [], sheets: [], ...links }
  for (const link of page?.linkElements.filter(isStylesheetLink) ?? []) {
    const url = link.attributes.href!
    if (!isRemote(url.trim())) continue
    const hosted = await host(url, document, link.start, context)
    const applying = page!.links.find(({ start, isPlain }) => start === link.start && isPlain)
    const conditions = mediaConditions(applying?.media)
    if (applying) result.sheets.push(...sheetsBehind({ url, conditions }, hosted, context))
    if (!hosted) continue
    result.hostedLinks.push({ link, asset: hosted.asset })
    result.assets.push(...hosted.assets)
  }
  for (const part of parts.filter(({ isAttribute }) => !isAttribute)) {
    await addPart(result, document, part, context)
  }
  return result
}
