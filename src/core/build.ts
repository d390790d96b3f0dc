// The one object that an adapter has for a build: its index, and what it tells the user.
import type { Memory } from '../families/context.ts'
import type { Options } from '../options/types.ts'
import type { BuildFacts } from './facts.ts'
import type { Finding } from './finding.ts'
import type { Channel } from './messages.ts'
import type { Outline } from './outline.ts'
import type { SiteIndex } from './site-index.ts'
import type { Site, Workspace } from './site.ts'
import { createContext, createMemory } from '../families/context.ts'
import { adviceOnStacks } from './advice.ts'
import { gatherEvidence } from './evidence.ts'
import { faultsOf } from './faults.ts'
import { wantsScript } from './head-script.ts'
import { fitsIn, say, topicOf, watchFiles } from './messages.ts'
import { missingFonts } from './missing-fonts.ts'
import { formatReport, formatSummary, withLoadedStandIns } from './report.ts'
import { openSelfHosted } from './self-hosted.ts'
import { createIndex } from './site-index.ts'
import { openSource } from './source.ts'
import { adviceOnVersions, loadedStandIns } from './stand-ins.ts'
import { adviceOnStyles } from './style-advice.ts'
import { adviceOnUrls } from './url-advice.ts'

export interface Conclusion {
  /** Part of the site has not been shown, so nothing is said that the rest could disprove. */
  isPartial?: boolean
  /** What the source says of that part. */
  survey?: Outline
  /** A dev server looks at all it has, so a fault that comes back after a fix is news again. */
  isReview?: boolean
  /** The adapter's own. */
  findings?: Finding[]
}

export interface Build {
  options: Options
  facts: BuildFacts
  index: SiteIndex
  /** The site imports `virtual:steadyfont`, and so can add the script itself. */
  isModuleImported?: boolean
  workspace: () => Workspace
  /** Starts again, because files other than its documents may have changed. */
  refresh: () => void
  /** Gives the faults of a site, and has its font files watched. */
  tell: (site: Site, channel: Channel) => Promise<void>
  /** The same for all that the build has seen, with the summary, advice and the report. */
  conclude: (sites: Site[], channel: Channel, conclusion?: Conclusion) => Promise<void>
}

const CANNOT_ADD_SCRIPT: Finding = {
  code: 'head-script-missing',
  level: 'warning',
  message:
    'This build writes no pages, so it cannot add the script that loads the fallback faces in ' +
    'time. Put `script` from virtual:steadyfont, or the lines in docs/browsers.md, after your ' +
    'stylesheets, and set `headScript: false`.',
}

/** With `shared`, it has that build's view of the source, and only its messages are its own. */
export function createBuild(
  options: Options,
  facts: BuildFacts,
  memory: Memory = createMemory(),
  shared?: Build,
): Build {
  let current: Workspace | undefined
  const said = new Set<string>()
  const printed = { summary: '', report: '' }

  function workspace(): Workspace {
    if (shared) return shared.workspace()
    if (current) return current
    const plain = createContext(options, facts, memory)
    const source = openSource(plain, facts)
    const context = { ...plain, iconWords: source.iconWords }
    const selfHosted = openSelfHosted(context, facts)
    return (current = { ...context, facts, selfHosted, source })
  }

  function lastFindings(sites: Site[], { isPartial, survey }: Conclusion): Finding[] {
    const hasScript = facts.head ?? facts.builtFiles ?? build.isModuleImported
    const onScript = wantsScript(options) && !hasScript ? [CANNOT_ADD_SCRIPT] : []
    if (facts.isLibrary) return onScript
    const evidence = gatherEvidence(sites, !isPartial, workspace(), survey)
    const onFonts = [adviceOnStacks, missingFonts].flatMap(find => find(evidence, workspace()))
    const onUrls = adviceOnUrls(sites, workspace())
    return [
      ...onScript,
      ...onUrls,
      ...sites.flatMap(adviceOnVersions),
      ...onFonts,
      ...adviceOnStyles(sites, evidence),
    ]
  }

  async function conclude(given: Site[], channel: Channel, how: Conclusion = {}): Promise<void> {
    const sites = [await build.index.head(), ...given]
    const loaded = new Set(sites.flatMap(loadedStandIns))
    const fits = fitsIn(sites).map(fit => withLoadedStandIns(fit, loaded))
    const faults = sites.flatMap(site => faultsOf(site, workspace().source))
    const findings = [...(how.findings ?? []), ...(facts.isAlone ? [] : lastFindings(sites, how))]
    const all = [...faults, ...findings]
    const isExplained = all.some(({ family, isDoubtful }) => family && !isDoubtful)
    watchFiles(sites, channel)

    // A font that the source declares may be in a file that has yet to be shown.
    const isTooSoon = fits.length === 0 && Boolean(how.survey?.styles.families.size)
    const isSilent = options.quiet || (how.isPartial && fits.length === 0)
    const summary = isSilent ? printed.summary : formatSummary(fits, isExplained)
    if (summary !== printed.summary) channel.inform((printed.summary = summary))
    say(all, channel, said, workspace())
    const standing = new Set(all.map(topicOf))
    for (const topic of how.isReview ? said : []) if (!standing.has(topic)) said.delete(topic)

    const report = options.report && !isTooSoon ? formatReport(fits, findings) : printed.report
    if (report !== printed.report) console.log((printed.report = report))
  }

  const build: Build = {
    options,
    facts,
    workspace,
    conclude,
    index: createIndex(workspace),

    refresh() {
      current = undefined
      said.clear()
      build.index.refresh()
    },

    async tell(site, channel) {
      watchFiles([site], channel)
      say(faultsOf(site, workspace().source), channel, said, workspace())
    },
  }
  return build
}
