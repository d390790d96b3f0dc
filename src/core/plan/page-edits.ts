// What only a page gets: self-hosted fonts and preloads in its head, and the head script.
import type { Edit } from '../../common/edits.ts'
import type { UrlOf } from '../../self-host/render.ts'
import type { ParsedDocument } from '../documents/document.ts'
import type { DocumentInSite, Site } from '../site/site.ts'
import { groupBy } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { wantsScript } from '../../families/names.ts'
import { printHead } from '../../scan/html/head.ts'
import { renderHead } from '../../self-host/render.ts'
import { facesIn } from '../documents/document.ts'
import { stylesheetsNamedIn } from '../documents/linked-sheets.ts'
import { nameOfStandIn } from '../site/stand-ins.ts'
import { scriptFor } from './head-script.ts'
import { linkFor } from './preload-link.ts'

// A fragment of a page has no styles to wait for.
const WHOLE_PAGE = /<(?:!doctype|html|head|link|style)\b/i

/** For the `fonts` option. A page whose stylesheets have the rules gets only preloads. */
export function fontLinkEdits(site: Site, { parsed }: DocumentInSite, refer: UrlOf): Edit[] {
  const { project, options, selfHosted, scope, stylesheetsByName } = site
  const { document, page } = parsed
  const families = selfHosted.families.filter(each => each.isInOption).map(({ served }) => served)
  if (!page || project.head !== 'build' || families.length === 0 || document.isCopied) return []

  const linked = scope === 'edited' ? stylesheetsNamedIn(document.text, stylesheetsByName) : []
  const loaded = new Set(linked.flatMap(facesIn).map(({ family }) => familyKey(family)))
  const hasRules = !options.inlineRules && families.every(({ name }) => loaded.has(familyKey(name)))
  const head = renderHead(families, refer, { hasRules, isInline: options.inlineRules })
  return [{ at: page.resourcesStart, text: printHead(head, page.nonces) }]
}

/**
 * A script that hydrates a head knows its elements by their order, so ours go after them all. A
 * framework's preloads of modules are not among those, and would hold up a font behind them.
 */
export function placeInHead({ document, page }: ParsedDocument, usual: number): number {
  if (!document.readOnly) return usual
  const { headEnd = usual, linkElements } = page!
  const module = linkElements.find(({ attributes }) => attributes.rel === 'modulepreload')
  return Math.min(headEnd, module?.start ?? headEnd)
}

export function preloadEdits(site: Site, own: DocumentInSite, refer: UrlOf): Edit[] {
  const { parsed, standIns } = own
  const { document, page } = parsed
  if (standIns.length === 0 || site.options.iconStandIns === false) return []

  // Those of self-hosted fonts come with the fonts' own preloads.
  const served = site.project.head
    ? site.selfHosted.families.flatMap(each => each.served.standIns)
    : []
  const written = document.text.match(/<link\b[^<>]*>/gi)?.filter(link => link.includes('preload'))
  const taken = [...served.map(({ name }) => name), ...(written ?? [])].join()
  const missing = [...groupBy(standIns, nameOfStandIn)].filter(([name]) => !taken.includes(name))
  const links = missing.map(([, [file]]) => linkFor({ file, type: 'font/woff2' }, refer))
  const at = placeInHead(parsed, page!.resourcesStart)
  return [{ at, text: printHead({ links, css: '' }, page!.nonces) }]
}

export function headScriptEdits({ options, overrides }: Site, { parsed }: DocumentInSite): Edit[] {
  const { document, page } = parsed
  if (!page || !wantsScript(options) || !WHOLE_PAGE.test(document.text)) return []
  const script = scriptFor(options, [...overrides.values()])
  if (document.text.includes(script)) return []
  return [{ at: page.stylesEnd, text: printHead({ links: [], css: '', script }, page.nonces) }]
}
