import type { Plugin } from 'rollup'
import type { Options } from '../options/types.ts'
import { rollupPlugin } from '../hosts/rollup/plugin.ts'
import { checkOptions } from '../options/check.ts'

export default function steadyfont(options?: Options): Plugin {
  return rollupPlugin(checkOptions(options))
}
