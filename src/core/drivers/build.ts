// The one object that an adapter has for a build. The drivers keep in it what they have seen.
import type { Edit } from '../../common/edits.ts'
import type { Memory } from '../../families/context.ts'
import type { Publish } from '../../io/assets.ts'
import type { Options } from '../../options/types.ts'
import type { Logger } from '../diagnostics/logger.ts'
import type { PendingDiagnostic } from '../diagnostics/pending.ts'
import type { History, Results } from '../diagnostics/results.ts'
import type { DocumentIndex } from '../documents/document-index.ts'
import type { Document } from '../documents/document.ts'
import type { BuildProject } from '../documents/project.ts'
import type { Elsewhere, Scope } from '../site/elsewhere.ts'
import type { Outline } from '../site/outline.ts'
import type { Site } from '../site/site.ts'
import type { Workspace } from '../site/workspace.ts'
import { join } from 'node:path'
import { createMemory } from '../../families/context.ts'
import { wantsScript } from '../../families/names.ts'
import { policyEdits } from '../../scan/html/hashes.ts'
import { logResults, logSiteFaults } from '../diagnostics/results.ts'
import { createIndex } from '../documents/document-index.ts'
import { parseDocument } from '../documents/document.ts'
import { plan } from '../plan/plan.ts'
import { print } from '../plan/print.ts'
import { declaredAsExternal } from '../site/declarations.ts'
import { joinElsewhere, unknownStylesheets } from '../site/elsewhere.ts'
import { resolveSite } from '../site/site.ts'
import { createWorkspace } from '../site/workspace.ts'

/** What the builds of one plugin share, such as a server's and a browser's. */
export interface Shared {
  memory: Memory
  /** What each server's build has seen, by its name. */
  servers: Map<string, Site>
}

/** What the source says about a site that is shown a file at a time. */
export interface Survey {
  /** With one use of each kind, so that the advice on one file does not cost what the site does. */
  outline: Outline
  elsewhere: Partial<Elsewhere>
}

/** Adapters use the first four. */
export interface Build {
  options: Options
  project: BuildProject
  workspace: () => Workspace
  /** Starts again, because files other than its documents may have changed. */
  refresh: () => void
  shared: Shared
  index: DocumentIndex
  history: History
  /** What each file that was fitted alone was planned by. A bundler's cache outlives a refresh. */
  fileSites: Map<string, Site>
  /** What has been worked out since the last refresh. */
  round: {
    head?: Promise<Site>
    survey?: Promise<Survey>
    whole?: Site
    outputs: Site[]
    diagnostics: PendingDiagnostic[]
  }
  /** The site imports `virtual:steadyfont`, and so can add the head script itself. */
  isModuleImported?: boolean
}

/** Gives a document's edits. Without `publish`, they refer to no file of ours. */
export type EditsFor = (document: Document, publish?: Publish) => Edit[]

const CANNOT_ADD_SCRIPT: PendingDiagnostic = {
  code: 'head-script-missing',
  level: 'warning',
  message:
    'This build writes no pages, so it cannot add the script that loads the fallback faces in ' +
    'time. Put `script` from virtual:steadyfont, or the lines in docs/browsers.md, after your ' +
    'stylesheets, and set `headScript: false`.',
}

export function createShared(): Shared {
  return { memory: createMemory(), servers: new Map() }
}

export function createBuild(
  options: Options,
  project: BuildProject,
  shared: Shared = createShared(),
): Build {
  let current: Workspace | undefined
  const build: Build = {
    options,
    project,
    shared,
    index: createIndex(),
    history: { topics: new Set() },
    fileSites: new Map(),
    round: { outputs: [], diagnostics: [] },
    workspace: () => (current ??= createWorkspace(options, project, shared.memory)),
    refresh() {
      current = undefined
      build.history.topics.clear()
      build.round = { outputs: [], diagnostics: [] }
    },
  }
  return build
}

/** The fonts that a framework's config links to, or that its head holds. */
export function headSite(build: Build): Promise<Site> {
  async function resolveHead(workspace: Workspace): Promise<Site> {
    const { root, headLinks: links, externalInHead } = workspace.project
    const origin = { file: join(root, 'index.css') }
    const head = await parseDocument({ id: 'head', kind: 'css', text: '', origin, links })
    const external = externalInHead ? declaredAsExternal(workspace) : []
    const unplaced = external.map(declared => ({ ...declared, onlyIfNamed: false }))
    const elsewhere = joinElsewhere([{ unplaced }, unknownStylesheets()])
    return resolveSite([head], elsewhere, 'edited', workspace)
  }
  return (build.round.head ??= resolveHead(build.workspace()))
}

/** The step that all three drivers share: from documents to the site that they are planned by. */
export async function siteOf(
  build: Build,
  documents: Document[],
  scope: Scope,
  elsewhere: Partial<Elsewhere>[] = [],
): Promise<Site> {
  // Output has the names of the files that it was edited from, and must not displace them.
  const parsing = Promise.all(documents.map(scope === 'edited' ? parseDocument : build.index.parse))
  const [parsed, { families, overrides, styles, spent }] = await Promise.all([
    parsing,
    headSite(build),
  ])
  const done = new Set(families.map(({ declared }) => declared.id))
  const inHead = { done, overrides, spent, styles: [{ ...styles, text: () => ({}) }] }
  return resolveSite(parsed, joinElsewhere([inHead, ...elsewhere]), scope, build.workspace())
}

/** Plans a document, prints the plan, and lets a page's own policy pass the result. */
export function editsBy(site: Site): EditsFor {
  return ({ id, text }, publish) => {
    const planned = plan(site, id, publish !== undefined)
    const edits = publish ? print(planned, publish) : planned.edits
    const page = site.byDocument.get(id)?.parsed.page
    return page ? [...edits, ...policyEdits(text, page, edits)] : edits
  }
}

/** The sites that the build's modules were edited by. */
export function moduleSites({ round, fileSites }: Build): Site[] {
  return [...(round.whole ? [round.whole] : []), ...fileSites.values()]
}

export function sitesOf(build: Build): Site[] {
  return [...moduleSites(build), ...build.round.outputs]
}

/** For a build that has no more to say than its faults, such as a server's. */
export async function logFaults(build: Build, logger: Logger): Promise<void> {
  const head = build.project.serverName === undefined ? [await headSite(build)] : []
  for (const site of [...head, ...sitesOf(build)]) {
    logSiteFaults(site, build.workspace(), logger, build.history)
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
  logResults({ ...settings, sites, diagnostics }, build.workspace(), logger, build.history)
}
