import type { Options } from '../options/types.ts'
import { createInstance } from '../adapters/instance.ts'
import { webpackPlugin } from '../adapters/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'

export type { Options }

interface WebpackArguments {
  stage: string
  actions: { setWebpackConfig: (config: object) => void }
  reporter?: { info: (text: string) => void }
}

/** Gatsby calls this when `steadyfont/gatsby` is in its `plugins`. */
export function onCreateWebpackConfig(gatsby: WebpackArguments, given?: Options): void {
  // Gatsby adds `plugins` to every plugin's options.
  const options = checkOptions(given, { plugins: anything })
  const inform = (text: string): void => gatsby.reporter?.info(`[steadyfont] ${text}`)
  const instance = createInstance(options, { project: { head: 'framework' }, inform })
  gatsby.actions.setWebpackConfig({ plugins: [webpackPlugin(instance)] })
}
