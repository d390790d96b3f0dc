// The end of a build, whichever drivers it has used.
import type { Logger } from '../diagnostics/logger.ts'
import type { PendingDiagnostic } from '../diagnostics/pending.ts'
import type { Results } from '../diagnostics/results.ts'
import type { Build } from './build.ts'
import { wantsScript } from '../../families/names.ts'
import { logDiagnostics } from '../diagnostics/logger.ts'
import { logResults, logSiteFaults } from '../diagnostics/results.ts'
import { formatSavings } from '../diagnostics/savings.ts'
import { sitesOf } from './build.ts'
import { headSite } from './steps.ts'

const CANNOT_ADD_SCRIPT: PendingDiagnostic = {
  code: 'head-script-missing',
  level: 'warning',
  message:
    'This build writes no pages, so it cannot add the script that loads the fallback faces in ' +
    'time. Put `script` from virtual:steadyfont, or the lines in docs/browsers.md, after your ' +
    'stylesheets, and set `headScript: false`.',
}

/** For a build that has no more to say than its faults, such as a server's. */
export async function logFaults(build: Build, logger: Logger): Promise<void> {
  const head = build.project.serverName === undefined ? [await headSite(build)] : []
  for (const site of [...head, ...sitesOf(build)]) {
    logSiteFaults(site, logger, build.workspace())
  }
}

/** Logs all that the build has found. `others` are further builds of the same site. */
export async function finishBuild(
  build: Build,
  logger: Logger,
  { others = [], ...settings }: Partial<Omit<Results, 'sites'>> & { others?: Build[] } = {},
): Promise<void> {
  const { options, project, shared, isModuleImported } = build
  const builds = [build, ...others]
  const seen = builds.flatMap(sitesOf)
  const sites = [...new Set([await headSite(build), ...seen, ...shared.servers.values()])]
  const canAddScript = project.head ?? project.builtFiles ?? project.isAlone ?? isModuleImported
  const diagnostics = [
    ...(settings.diagnostics ?? []),
    ...builds.flatMap(({ round }) => round.diagnostics),
    ...(wantsScript(options) && !canAddScript ? [CANNOT_ADD_SCRIPT] : []),
  ]
  logResults({ ...settings, sites, diagnostics }, logger, build.workspace())
}

/** For a build that has only added to the pages of a site which is already fitted. */
export function logPages(build: Build, logger: Logger): void {
  const workspace = build.workspace()
  const savings = build.options.optimize && !build.options.quiet && formatSavings(workspace.ledger)
  if (savings) logger.inform(savings)
  logDiagnostics(build.round.diagnostics, logger, workspace)
}
