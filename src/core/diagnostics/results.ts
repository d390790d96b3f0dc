// What a build tells the user: each fault as soon as it is known, and the rest at the end.
import type { FittedFamily } from '../../families/fit-declared.ts'
import type { Head } from '../../scan/html/head.ts'
import type { Outline } from '../site/outline.ts'
import type { Site } from '../site/site.ts'
import type { Workspace } from '../site/workspace.ts'
import type { Logger } from './logger.ts'
import type { PendingDiagnostic } from './pending.ts'
import { wantsScript } from '../../families/names.ts'
import { isFile } from '../../io/files.ts'
import { faultsOf } from './faults.ts'
import { logDiagnostics, topicOf } from './logger.ts'
import { missingFonts } from './missing-fonts.ts'
import { adviceOnOptimize } from './omissions.ts'
import { fitsIn, overviewOf } from './overview.ts'
import { adviceOnLinks } from './pasted-links.ts'
import { formatFaceReport, formatLocked, formatNoSavings, formatSavings } from './savings.ts'
import { adviceOnStyles } from './style-advice.ts'
import { formatReport, formatSummary, withLoadedStandIns } from './summary.ts'
import { adviceOnStacks } from './unused-fonts.ts'
import { adviceOnUrls, adviceOnVersions } from './url-advice.ts'

export interface Results {
  sites: Site[]
  /** Part of the site has not been seen, so nothing is said that it could disprove. */
  isPartial?: boolean
  /** What the source files say of the part that has not been seen. */
  survey?: Outline
  /** A dev server looks at all it has, so a fault that comes back after a fix is logged again. */
  isDev?: boolean
  /** Those that only the site's author can put in its head. */
  linksToPaste?: Head['links']
  /** The adapter's and the drivers' own. */
  diagnostics: PendingDiagnostic[]
}

function watchFonts(sites: Site[], { watch }: Logger): void {
  const files = new Set(fitsIn(sites).flatMap(fit => fit.files))
  for (const file of watch ? files : []) watch!(file, isFile(file))
}

/** A new kind of advice on the whole site is one more function in this list. */
function adviceOn(results: Results, workspace: Workspace): PendingDiagnostic[] {
  const { sites, isPartial, survey } = results
  if (workspace.project.isAlone || workspace.project.isLibrary) return []
  const overview = overviewOf(sites, !isPartial, workspace, survey)
  return [
    ...sites.flatMap(adviceOnUrls),
    ...sites.flatMap(site => adviceOnVersions(site, workspace.ledger.hosted)),
    ...adviceOnStacks(overview, workspace),
    ...missingFonts(overview, workspace),
    ...adviceOnStyles(sites, overview),
  ]
}

export function logSiteFaults(site: Site, logger: Logger, workspace: Workspace): void {
  watchFonts([site], logger)
  logDiagnostics(faultsOf(site, workspace.source), logger, workspace)
}

/** In dev the next request may bring a stylesheet, for a font whose faces have no place yet. */
function withoutUnplaced(site: Site): Site {
  const families = site.families.filter(({ failures }) => failures[0]?.code !== 'no-stylesheet')
  return { ...site, families }
}

function summaryOf(fits: FittedFamily[], isExplained: boolean, workspace: Workspace): string {
  const { options, project, ledger, lock } = workspace
  const isOptimized = options.optimize && project.optimizes && fits.length > 0
  const sentences = [
    formatSummary(fits, isExplained),
    isOptimized && (formatSavings(ledger) || formatNoSavings(ledger, project.preloadsLater)),
    // `apply` is given the folder from where it runs.
    lock && formatLocked(lock, project.builtFiles ? process.cwd() : project.root),
  ]
  return sentences.filter(Boolean).join(' ')
}

/** The summary, the faults, the advice and the report. */
export function logResults(results: Results, logger: Logger, workspace: Workspace): void {
  const { options, source, logged, printed } = workspace
  const { isPartial, survey, isDev, linksToPaste } = results
  const sites = isDev ? results.sites.map(withoutUnplaced) : results.sites
  const onLinks = linksToPaste ? adviceOnLinks(linksToPaste, source) : []
  const arePasted = linksToPaste && onLinks.length === 0
  const loadsStandIns = wantsScript(options) || workspace.project.preloadsLater || arePasted
  const fits = loadsStandIns ? fitsIn(sites) : withLoadedStandIns(fitsIn(sites), sites)
  const advice = [
    ...results.diagnostics,
    ...onLinks,
    ...adviceOnOptimize(workspace),
    ...adviceOn({ ...results, sites }, workspace),
  ]
  const all = [...sites.flatMap(site => faultsOf(site, source)), ...advice]
  watchFonts(sites, logger)

  const isExplained = all.some(({ family, isForReportOnly }) => family && !isForReportOnly)
  const isSilent = options.quiet || (isPartial && fits.length === 0)
  const summary = isSilent ? printed.summary : summaryOf(fits, isExplained, workspace)
  if (summary !== printed.summary) logger.inform((printed.summary = summary!))
  logDiagnostics(all, logger, workspace)
  const standing = new Set(all.map(topicOf))
  for (const topic of isDev ? logged : []) if (!standing.has(topic)) logged.delete(topic)

  // A font that the source declares may be in a file that has yet to be seen.
  const hasSeenNothing = isDev && sites.every(({ uses }) => uses.length === 0)
  const isTooSoon = fits.length === 0 && (hasSeenNothing || Boolean(survey?.styles.families.size))
  const report =
    options.report && !isTooSoon
      ? formatReport(fits, advice) + formatFaceReport(workspace.ledger)
      : printed.report
  if (report !== printed.report) console.log((printed.report = report))
}
