// What Turbopack's loader and the step after its build must agree on.
import type { BuildProject } from '../../core/documents/project.ts'
import { resolve } from 'node:path'
import { hostOf } from '../../io/locate.ts'

export const TURBOPACK_FOLDER = 'static/media'

/** Where a build's files are, and how they are reached. */
export interface Serving {
  /** What the build's folder is served as. */
  distUrl: string
  /** It names the deployment, where there is a `deploymentId`. */
  assetQuery: string
  /** The folder that the config names for the build, or for its export. */
  distDir: string
}

export interface ServingConfig {
  assetPrefix?: string
  basePath?: string
  deploymentId?: string
  distDir?: string
}

export function servingOf(config: ServingConfig): Serving {
  const { assetPrefix, basePath = '', deploymentId, distDir = '.next' } = config
  const id = process.env.NEXT_DEPLOYMENT_ID || deploymentId
  const distUrl = `${(assetPrefix || basePath).replace(/\/$/, '')}/_next/`
  return { distUrl, distDir, assetQuery: id ? `?dpl=${id}` : '' }
}

export function turbopackProject(root: string, serving: Serving): BuildProject {
  return {
    root,
    outputFolders: [resolve(root, serving.distDir)],
    assetsHost: hostOf(serving.distUrl),
    assetQuery: serving.assetQuery,
    optimizes: true,
    preloadsLater: true,
  }
}
