import type { Plugin } from 'rollup'
import type { Options } from '../options/types.ts'
import { createInstance } from '../adapters/instance.ts'
import { rollupPlugin } from '../adapters/rollup/plugin.ts'
import { checkOptions } from '../options/check.ts'

export type { Options }

export default function steadyfont(options?: Options): Plugin {
  return rollupPlugin(createInstance(checkOptions(options)))
}
