// What is added to the build of a framework that was told by its plugins: see frameworks.ts.
import type { Plugin } from 'vite'
import type { Logger } from '../../core/diagnostics/logger.ts'
import type { Setup } from './setup.ts'
import { once } from '../../common/collections.ts'
import { NAME } from '../instance.ts'
import { finishRenderedSite } from '../rendered-pages.ts'

export function serverPlugin(setup: Setup): Plugin {
  const { config, project, inform, found } = setup
  const { output, editServerModule, afterPrerendering } = found!
  const logger: Logger = { inform, warn: ({ text }) => config.logger.warn(`[${NAME}] ${text}`) }
  const finish = once(() =>
    finishRenderedSite(setup, project, { ...output, edits: 'preloads' }, logger),
  )
  afterPrerendering?.(finish)

  return {
    name: `${NAME}:server`,
    transform: {
      // After the links in its scripts have been self-hosted.
      order: 'post',
      handler(code, id, how) {
        const edited = how?.ssr ? editServerModule(code, id) : undefined
        return edited === undefined ? undefined : { code: edited, map: { mappings: '' } }
      },
    },
    closeBundle: {
      order: 'pre',
      sequential: true,
      handler: error => (config.build.ssr && !afterPrerendering && !error ? finish() : undefined),
    },
  }
}
