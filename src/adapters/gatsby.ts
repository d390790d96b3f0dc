import type { Logger } from '../core/diagnostics/logger.ts'
import type { Options } from '../options/types.ts'
import type { Framework, Instance } from './instance.ts'
import { join } from 'node:path'
import { remember } from '../common/collections.ts'
import { createInstance, NAME } from './instance.ts'
import { finishRenderedSite } from './rendered-pages.ts'
import { webpackPlugin } from './webpack/plugin.ts'
import { FONT_FOLDER } from './webpack/urls.ts'

/** What Gatsby gives each of a plugin's hooks. */
export interface Gatsby {
  store?: object
  pathPrefix?: string
  reporter?: Record<'info' | 'warn', (text: string) => void>
}

export interface WebpackArguments extends Gatsby {
  stage: string
  actions: { setWebpackConfig: (config: object) => void }
}

// Gatsby calls a plugin's hooks apart, and its store is all that they have in common.
const lateFiles = new WeakMap<object, Framework>()

function loggerOf({ reporter }: Gatsby): Logger {
  return {
    inform: text => reporter?.info(`[${NAME}] ${text}`),
    warn: ({ text }) => reporter?.warn(`[${NAME}] ${text}`),
  }
}

function instanceFor(gatsby: Gatsby, options: Options, isBuild: boolean): Instance {
  const { inform } = loggerOf(gatsby)
  if (!isBuild || !gatsby.store) {
    return createInstance(options, { project: { head: 'framework' }, inform })
  }
  const late = remember(lateFiles, gatsby.store, () => ({
    publicFiles: new Map(),
    serverFiles: new Map(),
  }))
  const project: Framework['project'] = {
    head: 'framework',
    editableFolders: [join(process.cwd(), 'static')],
    outputFolders: [join(process.cwd(), 'public')],
  }
  return createInstance(options, { project, inform, preloadsLater: true, ...late })
}

export function addToWebpack(gatsby: WebpackArguments, options: Options): void {
  const instance = instanceFor(gatsby, options, gatsby.stage.startsWith('build'))
  gatsby.actions.setWebpackConfig({ plugins: [webpackPlugin(instance)] })
}

export function finishPages(gatsby: Gatsby, options: Options): Promise<void> {
  const root = process.cwd()
  const url = `${gatsby.pathPrefix ?? ''}/`
  const output = { folder: join(root, 'public'), url, assets: `${FONT_FOLDER}/` }
  const instance = instanceFor(gatsby, options, true)
  return finishRenderedSite(instance, { root }, { ...output, edits: 'links' }, loggerOf(gatsby))
}
