// What only a page gets: self-hosted fonts in its head, the script, and hashes in its policy.
import type { Insertion } from '../common/insertions.ts'
import type { Page } from '../scan/html/page.ts'
import type { Document } from './document.ts'
import type { Site } from './site.ts'
import { familyKey } from '../common/faces.ts'
import { policyEdits } from '../scan/html/hashes.ts'
import { printHead } from '../scan/html/head.ts'
import { renderHead } from '../self-host/render.ts'
import { scriptFor, wantsScript } from './head-script.ts'
import { stylesheetsNamedIn } from './linked-sheets.ts'

// A fragment of a page has no styles to wait for.
const WHOLE_PAGE = /<(?:!doctype|html|head|link|style)\b/i

/** The keys of the families that the page's own stylesheets declare. */
function familiesLoadedBy(html: string, site: Site): Set<string> {
  const linked = stylesheetsNamedIn(html, site)
  const rules = linked.flatMap(({ parts }) => parts).flatMap(({ sheet }) => sheet.faces)
  return new Set(rules.map(({ face }) => familyKey(face.family)))
}

function headEdits(site: Site, { text, publish, isCopied }: Document, page: Page): Insertion[] {
  const { facts, options, hosted, scope } = site
  const families = hosted.families.filter(each => each.isInOption).map(({ served }) => served)
  if (facts.head !== 'build' || families.length === 0 || isCopied || !publish) return []
  const loaded = scope === 'finished' ? familiesLoadedBy(text, site) : new Set()
  const hasRules = !options.inlineRules && families.every(({ name }) => loaded.has(familyKey(name)))
  const head = renderHead(families, publish, { hasRules, isInline: options.inlineRules })
  return [{ at: page.resourcesStart, text: printHead(head, page.nonces) }]
}

function scriptEdits({ options, overrides }: Site, { text }: Document, page: Page): Insertion[] {
  if (!wantsScript(options) || !WHOLE_PAGE.test(text)) return []
  const script = scriptFor(options, [...overrides.values()])
  if (text.includes(script)) return []
  return [{ at: page.stylesEnd, text: printHead({ links: [], css: '', script }, page.nonces) }]
}

export function withPageEdits(
  insertions: Insertion[],
  site: Site,
  document: Document,
  page: Page,
): Insertion[] {
  const all = [
    ...headEdits(site, document, page),
    ...insertions,
    ...scriptEdits(site, document, page),
  ]
  const edits = all.filter(({ text }) => text)
  return [...edits, ...policyEdits(document.text, page, edits)]
}
