// One call of the plugin. Whatever it knows is here or in its builds, and nowhere else.
import type { Build } from '../core/build.ts'
import type { BuildFacts } from '../core/facts.ts'
import type { Rest } from '../core/outline.ts'
import type { Site } from '../core/site.ts'
import type { Options } from '../options/types.ts'
import { createBuild } from '../core/build.ts'
import { joinRest } from '../core/outline.ts'
import { restOf } from '../core/site.ts'
import { createMemory } from '../families/context.ts'

export const NAME = 'steadyfont'

/** What a framework knows that its bundler's config does not say. */
export interface Framework {
  facts?: Partial<BuildFacts>
  /** The URL of the folder that the bundler's assets are served from. */
  assetsUrl?: string
  /** Its minifier deletes faces that no property with "font" in its name mentions. */
  dropsUnusedFaces?: boolean
  /** It is the server's build, and not the browser's, whose stylesheets visitors get. */
  serverWritesStyles?: boolean
  /** Which of webpack's configs are a server's, besides those whose target says so. */
  serverNames?: string[]
  /** Prints a line, where the bundler's own log is hidden. */
  inform?: (text: string) => void
  /** It runs several builds, and concludes them itself once all are done. */
  onBuilt?: (build: Build, sites: Site[]) => void
  /** `publicFiles` are the edited ones, for a framework that copies its public folder itself. */
  onFitted?: (site: Site, publicFiles: Map<string, Uint8Array>) => void
}

export interface Instance {
  options: Options
  framework: Framework
  startBuild: (facts: BuildFacts) => Build
  /** What each server's build has seen, by its name. */
  serverSites: Map<string, Site>
}

export function createInstance(options: Options, framework: Framework = {}): Instance {
  const memory = createMemory()
  return {
    options,
    framework,
    startBuild: facts => createBuild(options, { ...facts, ...framework.facts }, memory),
    serverSites: new Map(),
  }
}

/** A link that only the server renders still needs its faces in the browser's stylesheets. */
export function restOfServers({ serverSites }: Instance): Rest {
  return joinRest(...[...serverSites.values()].map(restOf))
}
