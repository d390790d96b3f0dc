import type { PreloadLink, UrlOf } from '../delivery/render.ts'
import type { Options } from '../options/types.ts'
import type { Project } from '../sources/locate.ts'
import { join } from 'node:path'
import { applyInsertions } from '../common/insertions.ts'
import { createPipeline } from '../pipeline/index.ts'
import { createJournal } from '../pipeline/journal.ts'
import { externalPlacements, servicePlacements } from '../pipeline/placements.ts'
import { externalFontsOf } from '../pipeline/stylesheet-pass.ts'
import { createFonts } from './fonts.ts'

export interface Head {
  links: PreloadLink[]
  css: string
  files: string[]
}

interface HeadRequest {
  /** The stylesheets that the framework's config links to. */
  hrefs: unknown[]
  withExternal?: boolean
  urlOf: UrlOf
}

/** What goes in the head of every page, for frameworks that build it from their config. */
export async function buildHead(
  options: Options,
  project: Project,
  { hrefs, withExternal, urlOf }: HeadRequest,
): Promise<Head> {
  const pipeline = createPipeline(options, project)
  const linked = [
    ...hrefs.flatMap(href =>
      typeof href === 'string' ? servicePlacements(href, { at: 0, cause: 0, conditions: [] }) : [],
    ),
    ...(withExternal ? externalPlacements(externalFontsOf(options), 0) : []),
  ]
  const outcome =
    linked.length > 0
      ? await pipeline.edit('', { file: join(project.root, 'index.css') }, { linked })
      : undefined
  const journal = createJournal()
  for (const { message } of outcome ? journal.record(outcome) : []) {
    if (options.strict) throw new Error(`[steadyfont] ${message}`)
    console.warn(`[steadyfont] ${message}`)
  }
  journal.printReport(options)

  const fonts = createFonts(pipeline)
  const declared = fonts.isUsed ? await fonts.load() : undefined
  return {
    links: declared?.renderLinks(declared.families, urlOf) ?? [],
    css:
      (declared?.renderCss(declared.families, urlOf) ?? '') +
      applyInsertions('', outcome?.insertions ?? []),
    files: [...(declared?.outcome.files ?? []), ...(outcome?.files ?? [])],
  }
}
