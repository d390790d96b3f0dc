import type { WebpackPlugin } from '../hosts/webpack/plugin.ts'
import type { Options } from '../options/types.ts'
import { webpackPlugin } from '../hosts/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'

export default function steadyfont(options?: Options): WebpackPlugin {
  return webpackPlugin(checkOptions(options))
}
