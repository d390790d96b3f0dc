// The last edits to a page: the declared fonts in its head, and its content security policy.
import type { Insertion } from '../common/insertions.ts'
import type { Build, Document } from './index.ts'
import { posix } from 'node:path'
import { familyKey } from '../common/faces.ts'
import { policyEdits } from '../scan/html/hashes.ts'
import { printHead } from '../scan/html/head.ts'
import { readPage } from '../scan/html/page.ts'
import { readDocument } from '../core/documents.ts'
import { headOf } from '../core/homes.ts'
import { pathOfUrl } from '../io/locate.ts'
import { wantsScript } from './head-script.ts'

export interface PageFacts {
  isCopied?: boolean
  /** The site's finished stylesheets, any of which the page may load. */
  stylesheets?: { name: string; document: Document }[]
}

async function loadsDeclaredFonts(
  build: Build,
  html: string,
  { stylesheets = [] }: PageFacts,
): Promise<boolean> {
  const linked = stylesheets.filter(({ name }) => html.includes(posix.basename(pathOfUrl(name))))
  const read = await Promise.all(linked.map(({ document }) => readDocument(document)))
  const rules = read.flatMap(({ parts }) => parts).flatMap(({ sheet }) => sheet.faces)
  const declared = new Set(rules.map(({ face }) => familyKey(face.family)))
  return (await build.fonts().families()).every(({ name }) => declared.has(familyKey(name)))
}

async function headEdits(build: Build, page: Document, facts: PageFacts): Promise<Insertion[]> {
  const { options } = build
  if (build.facts.head !== 'build' || !options.fonts?.length || facts.isCopied) return []
  const hasRules = !options.inlineRules && (await loadsDeclaredFonts(build, page.text, facts))
  const head = await build.fonts().head(page.publish!, { hasRules })
  const { at, nonce } = await headOf(await readDocument(page))
  return [{ at, text: printHead(head, nonce) }]
}

async function scriptEdits(build: Build, { text }: Document): Promise<Insertion[]> {
  // A fragment of a page has no styles to wait for.
  if (!wantsScript(build.options) || !/<(?:!doctype|html|head|link|style)\b/i.test(text)) return []
  const script = await build.script()
  if (text.includes(script)) return []
  const { stylesEnd, nonce } = await readPage(text)
  return [{ at: stylesEnd, text: printHead({ links: [], css: '', script }, nonce) }]
}

/** Gives all of a page's edits, of which `insertions` are those that a pass made. */
export async function finishPage(
  build: Build,
  page: Document,
  insertions: Insertion[],
  facts: PageFacts = {},
): Promise<Insertion[]> {
  const head = await headEdits(build, page, facts)
  const edits = [...head, ...insertions, ...(await scriptEdits(build, page))].filter(
    ({ text }) => text,
  )
  if (edits.length === 0 || !/content-security-policy/i.test(page.text)) return edits
  return [...edits, ...policyEdits(page.text, await readPage(page.text), edits)]
}
