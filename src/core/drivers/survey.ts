// What the source says about the site, for tools that never show the whole of it. Each file is
// planned in this light, so that no edit depends on the order of the files.
import type { Use } from '../site/outline.ts'
import type { Build, Survey } from './build.ts'
import { groupBy } from '../../common/collections.ts'
import { familyKey } from '../../common/faces.ts'
import { loadingClassOf } from '../../scan/css/loading-class.ts'
import { parseDocument } from '../documents/document.ts'
import { joinElsewhere } from '../site/elsewhere.ts'
import { outlineOf } from '../site/outline.ts'
import { siteOf } from './steps.ts'

export function kindOfUse({ key, leadsStack, isEdited, document, inCss }: Use): string {
  const rule = inCss?.mention.declaration.rule
  const loadingClass = inCss && loadingClassOf(inCss.part.sheet.css, rule)
  return [key, leadsStack, isEdited, document.readOnly, Boolean(inCss), loadingClass].join()
}

async function takeSurvey(build: Build): Promise<Survey> {
  const workspace = build.workspace()
  const { readSource } = await import('../documents/source-documents.ts')
  const documents = await readSource(workspace, workspace.source)
  const parsed = await Promise.all(documents.map(parseDocument))
  const outline = await outlineOf(parsed, joinElsewhere([]), workspace)

  const inStylesheets = outline.declared.filter(({ place }) => place && !place.nonces)
  const placed = new Set(inStylesheets.map(({ family }) => familyKey(family)))
  const unplaced = outline.declared
    .filter(({ family, place }) => !place && !placed.has(familyKey(family)))
    .map(declared => ({ ...declared, onlyIfNamed: true }))
  const usedOutsideCss = new Set(outline.uses.filter(use => !use.inCss).map(({ key }) => key))
  // The copies share one budget, so the whole site decides who gets it.
  const isExact = build.options.fit === 'exact'
  const { spent, passages } = isExact ? await siteOf(build, documents, 'part') : {}

  const uses = [...groupBy(outline.uses, kindOfUse).values()].map(([first]) => first)
  const computing = parsed.filter(({ document }) => document.script?.computed.length)
  return {
    outline: { ...outline, uses, documents: computing },
    elsewhere: { styles: [outline.styles], unplaced, usedOutsideCss, spent, passages },
  }
}

/** It is taken once, until the build is refreshed. */
export function surveyOf(build: Build): Promise<Survey> {
  return (build.round.survey ??= takeSurvey(build))
}
