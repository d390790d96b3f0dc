import type { Site } from '../css/site.ts'
import type { Stylesheet } from '../css/stylesheet.ts'
import type { Options } from '../options/types.ts'
import type { Origin, Project } from '../sources/locate.ts'
import type { ProjectScan } from '../sources/project-scan.ts'
import type { Outcome, PassContext } from './stylesheet-pass.ts'
import { relative } from 'node:path'
import { describeSite, joinSites } from '../css/site.ts'
import { mayConcernFonts, parseStylesheet } from '../css/stylesheet.ts'
import { Problem } from '../common/problem.ts'
import { openCache } from '../sources/cache.ts'
import { scanProject } from '../sources/project-scan.ts'
import { editStylesheet, externalFontsOf, UNCHANGED } from './stylesheet-pass.ts'
import { warningAt } from '../common/warning.ts'

interface EditSettings extends Pick<PassContext, 'linked' | 'withoutExternal'> {
  /** What a host knows of the stylesheets that are built with this one. */
  site?: Site
  /** The stylesheet is all there is: nothing else is read or guessed at. */
  alone?: boolean
}

/** What every host calls. */
export interface Pipeline {
  options: Options
  project: Project
  edit: (css: string, origin: Origin, settings?: EditSettings) => Promise<Outcome>
  /** For a host that has all of a build's stylesheets at once. */
  editAll: (stylesheets: { css: string; origin: Origin }[]) => Promise<Outcome[]>
  scan: () => ProjectScan
  /** To be called when the project's files may have changed. */
  forgetScan: () => void
}

export function createPipeline(options: Options, project: Project): Pipeline {
  const cache = openCache(project.root)
  const namedInOptions = [
    ...externalFontsOf(options).map(({ family }) => family),
    ...(options.fonts?.map(({ family, as }) => as ?? family) ?? []),
  ]
  let scanned: ProjectScan | undefined
  const scan = (): ProjectScan => (scanned ??= scanProject(project))

  function parse(css: string, alone?: boolean): Stylesheet | Problem {
    try {
      return (alone ? undefined : scan().sheets.get(css)) ?? parseStylesheet(css)
    } catch (error) {
      if (error instanceof Problem) return error
      throw error
    }
  }

  async function editParsed(
    sheet: Stylesheet | Problem,
    origin: Origin,
    { site, alone, ...settings }: EditSettings,
  ): Promise<Outcome> {
    if (sheet instanceof Problem) {
      const message = `Left ${relative(project.root, origin.file)} as it is: ${sheet.message}. ${sheet.remedy}`
      return { ...UNCHANGED, warnings: [warningAt(message, undefined, origin.file, '', 0)] }
    }
    const inSight = site ?? describeSite([sheet], namedInOptions)
    return editStylesheet({
      ...settings,
      options,
      project,
      cache,
      sheet,
      origin,
      partial: !alone,
      site: alone ? inSight : joinSites(scan().site, inSight),
    })
  }

  return {
    options,
    project,
    scan,
    forgetScan: () => (scanned = undefined),
    edit: async (css, origin, settings = {}) =>
      settings.linked || mayConcernFonts(css)
        ? editParsed(parse(css, settings.alone), origin, settings)
        : UNCHANGED,
    async editAll(stylesheets) {
      const sheets = stylesheets.map(({ css }) => parse(css))
      const site = describeSite(
        sheets.filter((sheet): sheet is Stylesheet => !(sheet instanceof Problem)),
        namedInOptions,
      )
      return Promise.all(
        sheets.map((sheet, index) => editParsed(sheet, stylesheets[index].origin, { site })),
      )
    },
  }
}
