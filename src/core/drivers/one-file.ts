// The driver for a file that must be edited at once, before the rest of the site has been seen.
import type { Edit } from '../../common/edits.ts'
import type { Publish } from '../../io/assets.ts'
import type { Logger } from '../diagnostics/logger.ts'
import type { Document } from '../documents/document.ts'
import type { Elsewhere } from '../site/elsewhere.ts'
import type { Site } from '../site/site.ts'
import type { Build } from './build.ts'
import { SCRIPT } from '../../common/file-kinds.ts'
import { isFile } from '../../io/files.ts'
import { possibleStacks } from '../../scan/css/mentions.ts'
import { mayConcernFonts } from '../../scan/css/stylesheet.ts'
import { logSiteFaults } from '../diagnostics/results.ts'
import { isSameText } from '../documents/document-index.ts'
import { unknownStylesheets } from '../site/elsewhere.ts'
import { knownFrom } from '../site/site.ts'
import { finishBuild } from './finish.ts'
import { editsBy, siteOf } from './steps.ts'
import { kindOfUse, surveyOf } from './survey.ts'

export interface FittedFile {
  edits: Edit[]
  fontFiles: string[]
  /** The other source files that the edits depend on, and so a tool's cache must too. */
  dependencies: () => string[]
}

export interface FileSettings {
  publish?: Publish
  /** With one, the file's faults are logged and its fonts are watched. */
  logger?: Logger
  /** What is known of the site of a file that stands alone. */
  known?: Partial<Elsewhere>
}

const NOTHING: FittedFile = { edits: [], fontFiles: [], dependencies: () => [] }

/** Most of a site's stylesheets name no font, and need no survey. */
async function mayNeedEdits(document: Document, { options, index }: Build): Promise<boolean> {
  if (!mayConcernFonts(document.text)) return false
  // It may use a self-hosted font's variable.
  if (options.fonts) return true
  const { parts, problem } = await index.parse(document)
  return (
    problem !== undefined ||
    parts.some(({ sheet }) => sheet.faces.length + sheet.imports.length > 0) ||
    parts.some(({ sheet }) => possibleStacks(sheet).length > 0)
  )
}

/** The rest of the site is taken from the last whole site, if there is to be one, or a survey. */
async function siteFor(
  build: Build,
  document: Document,
  known: FileSettings['known'],
): Promise<Site | undefined> {
  if (document.standsAlone) {
    return siteOf(build, [document], 'part', [known ?? unknownStylesheets()])
  }
  if (build.project.showsWholeSite) {
    const { whole } = build.round
    if (isSameText(whole?.byDocument.get(document.id)?.parsed.document, document)) return whole
    return siteOf(build, [document], 'part', whole ? [knownFrom(whole)] : [])
  }
  if (!(await mayNeedEdits(document, build))) return undefined
  return siteOf(build, [document], 'part', [(await surveyOf(build)).elsewhere])
}

/** Those that declare its fonts, and scripts that write a page's head, which may gain a link. */
function dependenciesOf({ declared }: Site, { origin }: Document, build: Build): string[] {
  const templates = build.workspace().source.templates()
  const files = new Set([
    ...declared.flatMap(({ position }) => position?.file ?? []),
    ...templates.map(template => template.origin.file).filter(file => SCRIPT.test(file)),
  ])
  return [...files].filter(file => file !== origin.file && isFile(file))
}

export async function fitFile(
  build: Build,
  given: Document,
  { publish, logger, known }: FileSettings,
): Promise<FittedFile> {
  const document = { ...given, isEarly: true }
  const site = await siteFor(build, document, known)
  build.fileSites.delete(document.id)
  if (!site) return NOTHING
  if (logger) logSiteFaults(site, logger, build.workspace())
  // Not before, since `strict` may throw. Any other file is seen again with the whole site.
  if (document.standsAlone || !build.project.showsWholeSite) build.fileSites.set(document.id, site)
  const edits = editsBy(site)(document, publish)
  const fontFiles = site.families.flatMap(({ files }) => files)
  return { edits, fontFiles, dependencies: () => dependenciesOf(site, document, build) }
}

/** The end of a build that has shown only single files. */
export async function finishFiles(build: Build, logger: Logger): Promise<void> {
  const survey = build.fileSites.size > 0 ? (await surveyOf(build)).outline : undefined
  await finishBuild(build, logger, { isPartial: true, survey })
}

/** What the summary and the advice can take from a file. */
function pointsOf({ families, uses, documents }: Site): string[] {
  const trims = documents.flatMap(({ parts }) => parts).some(({ sheet }) => sheet.trims.length > 0)
  const fonts = families.map(({ declared, rules }) => declared.family + rules)
  return [...fonts, ...uses.map(kindOfUse), `trims: ${trims}`]
}

/**
 * For a tool that never says when a build ends: gives a function to call after each file. A file
 * that only repeats the others is forgotten, so that the cost stays linear.
 */
export function finishAsItGoes(build: Build): (id: string, logger: Logger) => Promise<void> {
  const known = new Set<string>()
  return async (id, logger) => {
    const site = build.fileSites.get(id)
    const news = site ? pointsOf(site).filter(point => !known.has(point)) : []
    for (const point of news) known.add(point)
    if (news.length > 0) await finishFiles(build, logger)
    else build.fileSites.delete(id)
  }
}

/** In watch mode, a file may have left the build. */
export function keepFiles({ fileSites }: Build, isKept: (id: string) => unknown): void {
  for (const id of fileSites.keys()) if (!isKept(id)) fileSites.delete(id)
}
