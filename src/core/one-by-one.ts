// For the tools that show one stylesheet at a time, and never the whole site. Each is planned in
// the light of a survey of the source, so that no edit depends on the order of the files.
import type { Build } from './build.ts'
import type { Document } from './document.ts'
import type { Channel } from './messages.ts'
import type { Outline, Rest, Use } from './outline.ts'
import type { Site } from './site.ts'
import { groupBy } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { SCRIPT } from '../common/file-kinds.ts'
import { isFile } from '../io/files.ts'
import { loadingClassOf } from '../scan/css/loading-class.ts'
import { possibleStacks } from '../scan/css/mentions.ts'
import { mayConcernFonts } from '../scan/css/stylesheet.ts'
import { parseDocument, scanDocument } from './document.ts'
import { joinRest, outlineOf } from './outline.ts'

export interface Survey {
  outline: Outline
  rest: Partial<Rest>
}

/** With one use of each kind, so that the advice on one file does not cost what the site does. */
function inBrief(outline: Outline): Outline {
  const uses = [...groupBy(outline.uses, kindOfUse).values()].map(([first]) => first)
  const documents = outline.documents.filter(({ document }) => document.script?.computed.length)
  return { ...outline, uses, documents }
}

export function kindOfUse({ key, leadsStack, isEdited, document, inCss }: Use): string {
  const rule = inCss?.mention.declaration.rule
  const loadingClass = inCss && loadingClassOf(inCss.part.sheet.css, rule)
  return [key, leadsStack, isEdited, document.readOnly, Boolean(inCss), loadingClass].join()
}

async function takeSurvey(build: Build): Promise<Survey> {
  const workspace = build.workspace()
  const documents = await (await import('./survey.ts')).surveySource(workspace)
  const scanned = await Promise.all(documents.map(scanDocument))
  const outline = await outlineOf(scanned, joinRest(), workspace)

  const inStylesheets = outline.declared.filter(({ place }) => place && !place.nonces)
  const housed = new Set(inStylesheets.map(({ family }) => familyKey(family)))
  const homeless = outline.declared
    .filter(({ family, place }) => !place && !housed.has(familyKey(family)))
    .map(declared => ({ ...declared, onlyIfNamed: true }))
  const inScripts = outline.uses.filter(use => !use.inCss)
  const namedOutOfReach = new Set(inScripts.map(({ key }) => key))
  // The copies share one budget, so the whole site decides who gets it.
  const isExact = build.options.fit === 'exact'
  const { spent, passages } = isExact ? await build.index.siteOf(documents, {}, 'part') : {}
  return {
    outline: inBrief(outline),
    rest: { styles: [outline.styles], homeless, namedOutOfReach, spent, passages },
  }
}

/** It is taken once, until the build is refreshed. */
export function surveyOf(build: Build): Promise<Survey> {
  return (build.workspace().survey ??= takeSurvey(build))
}

/** Most of a site's stylesheets name no font, and need no survey. */
async function mayNeedEdits(document: Document, { options }: Build): Promise<boolean> {
  if (!mayConcernFonts(document.text)) return false
  // It may use a self-hosted font's variable.
  if (options.fonts) return true
  const { parts, problem } = await parseDocument(document)
  return (
    problem !== undefined ||
    parts.some(({ sheet }) => sheet.faces.length + sheet.imports.length > 0) ||
    parts.some(({ sheet }) => possibleStacks(sheet).length > 0)
  )
}

export async function siteFromSurvey(build: Build, document: Document): Promise<Site | undefined> {
  if (!(await mayNeedEdits(document, build))) return undefined
  return build.index.siteOf([document], (await surveyOf(build)).rest, 'part')
}

/**
 * The other files that a stylesheet's edits depend on, and so a tool's cache must too: those that
 * declare its fonts, and the scripts that write a page's head, where a link may yet be added.
 */
export function dependenciesOf({ declared, documents }: Site, build: Build): string[] {
  const templates = build.workspace().source.templates()
  const files = new Set([
    ...declared.flatMap(({ position }) => position?.file ?? []),
    ...templates.map(({ origin }) => origin.file).filter(file => SCRIPT.test(file)),
  ])
  for (const { document } of documents) files.delete(document.origin.file)
  return [...files].filter(isFile)
}

export async function concludeOneByOne(
  build: Build,
  sites: Site[],
  channel: Channel,
): Promise<void> {
  const survey = sites.length > 0 ? (await surveyOf(build)).outline : undefined
  await build.conclude(sites, channel, { isPartial: true, survey })
}
