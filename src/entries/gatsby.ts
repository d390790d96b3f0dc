import type { Options } from '../options/types.ts'
import { createPlugin } from '../adapters/factory.ts'
import { checkOptions } from '../options/check.ts'
import { anything } from '../options/rules.ts'

export type { Options }

interface WebpackArguments {
  stage: string
  actions: { setWebpackConfig: (config: object) => void }
}

/** Gatsby calls this when `steadyfont/gatsby` is in its `plugins`. */
export function onCreateWebpackConfig({ actions }: WebpackArguments, given?: Options): void {
  // Gatsby adds `plugins` to every plugin's options.
  const options = checkOptions(given, { plugins: anything })
  const plugin = createPlugin({ facts: { head: 'framework' } }).webpack(options)
  actions.setWebpackConfig({ plugins: [plugin] })
}
