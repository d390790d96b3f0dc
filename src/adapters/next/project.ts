// What Turbopack's loader and the step after its build must agree on.
import type { BuildProject } from '../../core/documents/project.ts'
import { withScheme } from '../../io/locate.ts'

export const TURBOPACK_FOLDER = 'static/media'

/** `distUrl` is what the build's folder is served as. */
export function turbopackProject(root: string, distUrl: string): BuildProject {
  const assetsHost = URL.parse(withScheme(distUrl))?.host
  return { root, assetsHost, optimizes: true, preloadsLater: true }
}
