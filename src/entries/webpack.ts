import type { WebpackPlugin } from '../adapters/webpack/plugin.ts'
import type { Options } from '../options/types.ts'
import { createInstance } from '../adapters/instance.ts'
import { webpackPlugin } from '../adapters/webpack/plugin.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): WebpackPlugin {
  return webpackPlugin(createInstance(checkOptions(options)))
}
