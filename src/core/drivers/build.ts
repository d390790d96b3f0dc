// The one object that an adapter has for a build. The drivers keep in it what they have seen.
import type { Memory } from '../../families/context.ts'
import type { Options } from '../../options/types.ts'
import type { PendingDiagnostic } from '../diagnostics/pending.ts'
import type { DocumentIndex } from '../documents/document-index.ts'
import type { BuildProject } from '../documents/project.ts'
import type { Elsewhere } from '../site/elsewhere.ts'
import type { Outline } from '../site/outline.ts'
import type { Site } from '../site/site.ts'
import type { Workspace } from '../site/workspace.ts'
import { createMemory } from '../../families/context.ts'
import { createIndex } from '../documents/document-index.ts'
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

export interface Build {
  options: Options
  project: BuildProject
  workspace: () => Workspace
  /** Starts again, because files other than its documents may have changed. */
  refresh: () => void
  shared: Shared

  // The rest belongs to the drivers.
  index: DocumentIndex
  /** What each file that was fitted alone was planned by. A bundler's cache outlives a refresh. */
  fileSites: Map<string, Site>
  /** What has been worked out since the last refresh. */
  round: {
    head?: Promise<Site>
    survey?: Promise<Survey>
    whole?: Site
    outputs: Site[]
    /** From each hash of an edited stylesheet to its new one. */
    hashes: Map<string, string>
    diagnostics: PendingDiagnostic[]
  }
  /** The site imports `virtual:steadyfont`, and so can add the head script itself. */
  isModuleImported?: boolean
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
  const printed = {}
  const build: Build = {
    options,
    project,
    shared,
    index: createIndex(),
    fileSites: new Map(),
    round: { outputs: [], hashes: new Map(), diagnostics: [] },
    workspace: () => (current ??= createWorkspace(options, project, shared.memory, printed)),
    refresh() {
      current = undefined
      build.round = { outputs: [], hashes: new Map(), diagnostics: [] }
    },
  }
  return build
}

/** The sites that the build's modules were edited by. */
export function moduleSites({ round, fileSites }: Build): Site[] {
  return [...(round.whole ? [round.whole] : []), ...fileSites.values()]
}

export function sitesOf(build: Build): Site[] {
  return [...moduleSites(build), ...build.round.outputs]
}
