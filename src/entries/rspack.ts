import type { WebpackPlugin } from '../hosts/webpack/plugin.ts'
import type { Options } from '../options/types.ts'
import { createPlugin } from '../hosts/factory.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): WebpackPlugin {
  return createPlugin().rspack(checkOptions(options)) as WebpackPlugin
}
