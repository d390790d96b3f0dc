import type { WebpackPlugin } from '../adapters/webpack/plugin.ts'
import type { Options } from '../options/types.ts'
import { createPlugin } from '../adapters/factory.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): WebpackPlugin {
  return createPlugin().webpack(checkOptions(options)) as WebpackPlugin
}
