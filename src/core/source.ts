// What a build may ask about the project's source. Nothing is read until it does.
import type { Context } from './context.ts'
import type { Document } from './documents.ts'
import type { PartMention } from './homes.ts'
import type { Knowledge } from './knowledge.ts'
import type { Declared } from './placements.ts'
import type { Survey } from './survey.ts'
import { once } from '../common/collections.ts'
import { familyKey } from '../common/faces.ts'
import { findMentions } from '../scan/css/mentions.ts'
import { describeSite } from '../scan/css/site.ts'
import { listSourceFiles } from '../io/source-files.ts'
import { readDocument } from './documents.ts'
import { declaredIn } from './placements.ts'
import { readTemplates, templateDocument } from './templates.ts'

export interface SourceFacts extends Survey, Pick<Knowledge, 'site' | 'homeless'> {
  mentions: PartMention[]
  unread: string[]
}

export interface Source {
  templates: (hasPages: boolean) => Document[]
  declaredByTemplates: (hasPages: boolean) => Promise<Declared>
  facts: () => Promise<SourceFacts>
}

/** What some documents say about fonts, without reading any font. */
export async function describeDocuments(
  documents: Document[],
  context: Context,
): Promise<Omit<SourceFacts, keyof Survey>> {
  const read = await Promise.all(documents.map(readDocument))
  const parts = read.flatMap(document => document.parts)
  const { placements, unread } = await declaredIn(read, context)
  const sheets = parts.map(({ sheet }) => sheet)
  const site = describeSite(
    sheets,
    placements.map(({ family }) => family),
  )
  const mentions = parts.flatMap(part =>
    findMentions(part.sheet, site).map(mention => ({ ...mention, part })),
  )

  const inStylesheets = placements.filter(({ slot }) => slot && !slot.isInMarkup)
  const housed = new Set(inStylesheets.map(({ family }) => familyKey(family)))
  const homeless = placements
    .filter(({ family, slot }) => !slot && !housed.has(familyKey(family)))
    .map(placement => ({ ...placement, onlyIfNamed: true }))
  return { site, homeless, mentions, unread }
}

export function openSource(context: Context): Source {
  const { project } = context
  const files = once(() => listSourceFiles(project))
  const withPages = once(() => readTemplates(files(), project, false))
  const withoutPages = once(() => readTemplates(files(), project, true))
  const templates = (hasPages: boolean): Document[] =>
    (hasPages ? withoutPages() : withPages()).map(templateDocument)

  return {
    templates,
    async declaredByTemplates(hasPages) {
      return declaredIn(await Promise.all(templates(hasPages).map(readDocument)), context)
    },
    facts: once(async () => {
      const { surveySource } = await import('./survey.ts')
      const survey = await surveySource(files(), withPages(), context)
      return { ...survey, ...(await describeDocuments(survey.documents, context)) }
    }),
  }
}
