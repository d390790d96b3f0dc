// One call of the plugin. Whatever it knows is here or in its builds, and nowhere else.
import type { BuildProject } from '../core/documents/project.ts'
import type { Build } from '../core/drivers/build.ts'
import type { Asset } from '../io/assets.ts'
import type { Options } from '../options/types.ts'
import type { Head } from '../scan/html/head.ts'
import { createBuild, createShared } from '../core/drivers/build.ts'

export const NAME = 'steadyfont'

/** What a framework knows that its bundler's config does not say. */
export interface Framework {
  project?: Partial<BuildProject>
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
  /** It runs several builds, and finishes them itself once all are done. */
  onBuilt?: (build: Build) => void
  /** Those of its own, for a dev server to report on with the site's. */
  otherBuilds?: () => Promise<Build[]>
  /** Takes the edited public files, for a framework that copies its public folder itself. */
  publicFiles?: Map<string, Uint8Array>
  /** Takes the files that a server's build adds, which would otherwise reach no visitor. */
  serverFiles?: Map<string, Asset>
  /** It has its pages preload files, once the stylesheets are known. */
  preloadsLater?: boolean
  /** Takes the links for the pages that are rendered on demand. */
  takeLinks?: (links: Head['links']) => void
  /**
   * Under webpack: runs once the browser's files are written, before the summary. `ids` has each
   * stylesheet's ID as a document, by its final name.
   */
  afterEmit?: (build: Build, ids: Map<string, string>) => Promise<void>
}

export interface Instance {
  options: Options
  framework: Framework
  startBuild: (project: BuildProject) => Build
}

export function createInstance(options: Options, framework: Framework = {}): Instance {
  const shared = createShared()
  function startBuild(own: BuildProject): Build {
    // A server's build must not take the browser's output for source, or their cuts would differ.
    const outputFolders = [own, framework.project].flatMap(each => each?.outputFolders ?? [])
    return createBuild(options, { ...own, ...framework.project, outputFolders }, shared)
  }
  return { options, framework, startBuild }
}
