import type { Options } from '../options/types.ts'
import { webpackPlugin } from '../hosts/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'

interface WebpackArguments {
  stage: string
  actions: { setWebpackConfig: (config: object) => void }
}

/** Gatsby calls this when `steadyfont/gatsby` is in its `plugins`. */
export function onCreateWebpackConfig(
  { stage, actions }: WebpackArguments,
  options?: Options,
): void {
  // Gatsby adds `plugins` to every plugin's options.
  const plugin = webpackPlugin(checkOptions(options, { plugins: anything }), {
    writesHead: true,
    modulesOnly: stage.endsWith('html'),
  })
  actions.setWebpackConfig({ plugins: [plugin] })
}
