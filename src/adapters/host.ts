import type { Build, BuildFacts, SitePass } from '../build/index.ts'
import type { Options } from '../options/types.ts'

export const NAME = 'steadyfont'

/** What a framework knows that its bundler's config does not say. */
export interface Framework {
  facts?: Partial<BuildFacts>
  /** The URL of the folder that the bundler's assets are served from. */
  assetsUrl?: string
  /** Its minifier deletes faces that no property with "font" in its name mentions. */
  dropsUnusedFaces?: boolean
  /** It runs several builds, and calls `conclude` on each once all are done. */
  onBuild?: (build: Build) => void
  /** `publicFiles` are the edited ones, for a framework that copies its public folder itself. */
  onFitted?: (pass: SitePass, publicFiles: Map<string, Uint8Array>) => void
}

/** What the factory gives to the code for each bundler. */
export interface Host {
  options: Options
  framework: Framework
  startBuild: (facts: BuildFacts) => Build
}
